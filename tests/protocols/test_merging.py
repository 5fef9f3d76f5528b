"""A comparison marks a discrepancy removed only if it looked for it and did not find it."""

from dataclasses import replace

import pytest
from shapely import Polygon, box

from core.services import jobs
from formats.egib.model import Contour, LandUse, Parcel, Register, Shape
from protocols.comparison.run import compare
from protocols.models import Comparison, Finding
from protocols.services.merging import merge

SQUARES = {n + 1: box(n % 3 * 20, n // 3 * 20, n % 3 * 20 + 20, n // 3 * 20 + 20) for n in range(9)}
BOW = Polygon([(20, 20), (40, 40), (40, 20), (20, 40)])
ROAD = [Contour("a", LandUse("dr"), box(0, 0, 60, 60))]


def register(outline=SQUARES[5], without=(), **description):
    """Nine parcels of road. The one in the middle, number 5, is as given."""
    outlines = {n: shape for n, shape in (SQUARES | {5: outline}).items() if n not in without}
    sound = Parcel("", 400, 1, (LandUse("dr", area=400),))
    return Register(
        parcels=[replace(sound, id=str(n), **(description if n == 5 else {})) for n in outlines],
        parcel_shapes=[Shape(str(n), shape) for n, shape in outlines.items() if shape],
        use_contours=ROAD,
    )


WASTE = {"uses": (LandUse("N", area=400),)}
LARGE = {"area": 500, "uses": (LandUse("dr", area=500),)}
TWICE = register()
TWICE.parcel_shapes.append(TWICE.parcel_shapes[4])
WIDE, NARROW = box(20, 20, 40.5, 40), box(20, 20, 39.5, 40)
UNDESCRIBED = replace(register(), parcels=register(without=[5]).parcels)

#: The rule, a register that breaks it, and one that cannot tell whether it is mended.
CASES = [
    ("land-use-set", register(**WASTE), register(BOW, **WASTE)),
    ("land-use-set", register(**WASTE), register(None, **WASTE)),
    ("area", register(**LARGE), register(BOW, **LARGE)),
    ("area", register(**LARGE), register(area=None)),
    ("use-sum", register(uses=LARGE["uses"]), UNDESCRIBED),
    ("illegal-use", register(uses=(LandUse("R", "R", "IV", 400),)), register(uses=())),
    ("invalid-geometry", register(BOW), register(None)),
    ("repeated-id", TWICE, replace(TWICE, parcel_shapes=[])),
    ("overlap", register(WIDE), register(WIDE, without=[3, 6, 9])),
    ("overlap", register(WIDE), register(BOW)),
    ("gap", register(NARROW), register(NARROW, without=[3, 6, 9])),
]


@pytest.mark.parametrize(("rule", "faulty", "silent"), CASES, ids=[case[0] for case in CASES])
def test_what_could_not_be_examined_stays_open(world, rule, faulty, silent):
    def states_after(given):
        comparison = Comparison.objects.create(
            project=world.project,
            contractor=world.firm,
            created_by=world.contractor,
            job=jobs.enqueue(kind="comparison", user=world.contractor),
            sliver=1,
            point_error=0.1,
        )
        merge(comparison, compare(given), 1)
        return set(Finding.objects.filter(rule=rule).values_list("state", flat=True))

    assert states_after(faulty) == {"open"}
    assert states_after(silent) == {"open"}
    assert states_after(register()) == {"removed"}
