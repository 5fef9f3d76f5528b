"""A made-up village as GML of the 2021 model: EGiB, GESUT, and BDOT500 in three states.

`layout` lays out its streets and plots; `homes`, `commons`, `roads`, `networks` and `land` fill
them; `editing` makes room for labels; `history` gives the objects sources and versions;
`writer` writes the files.
"""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from shapely import Geometry

from config.demo.village import editing, history, land, layout
from config.demo.village.history import Flaws
from config.demo.village.site import FIRST, ISSUED, SECOND
from config.demo.village.writer import BASES, Writer

__all__ = ["Flaws", "Village", "made_up_hamlet", "made_up_village"]


@dataclass(frozen=True)
class Village:
    egib: bytes
    gesut: bytes
    #: BDOT500 as the county issued it, and as delivered in each of two rounds.
    issued: bytes
    first_round: bytes
    second_round: bytes
    flaws: Flaws


def made_up_village(
    centre: complex,
    *,
    teryt: str,
    name: str,
    boundary: Geometry,
    operaty: Mapping[str, Sequence[str]],
    today: datetime.date,
    seed: int = 7,
) -> Village:
    """`centre` is east + north·j in PL-2000 zone 8, in the obręb that the next three describe.

    Each base cites every one of its `operaty`.
    """
    site = layout.village(centre, seed)
    land.register(site, teryt, name, boundary)
    editing.label_contours(site)
    for base in BASES:
        history.cite(site, base, operaty.get(base, ()))
    flaws = history.two_rounds(site)
    bdot500, gesut, egib = (Writer(base, teryt, today) for base in BASES)
    issued, first, second = (bdot500.file(site.things, state) for state in (ISSUED, FIRST, SECOND))
    return Village(
        egib.file(site.things, ISSUED),
        gesut.file(site.things, ISSUED),
        issued,
        first,
        second,
        flaws,
    )


def made_up_hamlet(
    centre: complex,
    *,
    seed: int,
    operaty: Sequence[str],
    today: datetime.date,
    faulty: bool = False,
) -> bytes:
    """BDOT500 of a street of ten houses."""
    site = layout.hamlet(centre, seed)
    history.cite(site, "BDOT500", operaty)
    if faulty:
        history.spoil(site)
    return Writer("BDOT500", f"hamlet-{seed}", today).file(site.things, FIRST)
