import io
import json
import zipfile
from dataclasses import replace

import pytest
from shapely import Polygon, box

from config.demo.cadastre import MENDED, OBREB, SEEDS, made_up_cadastre, seeded_cadastre
from formats.egib.ids import short_number
from formats.egib.model import Contour, LandUse, Parcel, Register, Shape
from formats.messages import Refusal
from protocols.comparison.run import Source, compare, compare_files, was_compared


def source(data, name="a.swd", side=""):
    return Source(name, lambda: io.BytesIO(data), side)


def found(comparison):
    return {(f.subject, short_number(f.id), f.rule) for f in comparison.findings}


@pytest.mark.parametrize("seeds", [[], *([seed] for seed in SEEDS)])
def test_a_seeded_discrepancy_is_found_alone(seeds):
    comparison = compare_files([source(seeded_cadastre(seeds))])
    assert found(comparison) == {SEEDS[seed] for seed in seeds}
    assert all(f.evidence and (f.sketch or f.code == 1) for f in comparison.findings)
    assert "ZMYSLONY" not in repr(comparison)


def test_mending_removes_its_findings():
    comparison = compare_files([source(made_up_cadastre(mended=True))])
    assert found(comparison) == {SEEDS[seed] for seed in SEEDS.keys() - MENDED}


def test_a_split_export_in_a_zip_is_joined():
    def half(side, body):
        return f"SWDE.w.2.00.(C) GUGiK 2000;\nSO;\nRO,,G5{side}_DZE,1,1,11;\nD,G5IDD,D,{OBREB}.1\n{body}\nX;\nSX;\nSWDEX;"

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("o.swd", half("O", "D,G5PEW,D,70"))
        archive.writestr("g.swd", half("G", "GL;\nP,G,0,0,;\nP,G,0,10,;\nP,G,10,0,;\nPZ;\nGX;"))
        archive.writestr("pismo.pdf", "%PDF")
    assert found(compare_files([source(buffer.getvalue(), "a.zip")])) == {("parcel", "1", "area")}


@pytest.mark.parametrize("side", ["description", "map"])
def test_a_missing_side_is_a_note(side):
    comparison = compare_files([source(seeded_cadastre([]), side=side)])
    assert not comparison.findings
    assert not was_compared(comparison)
    assert any("not compared" in note.text() for note in comparison.notes)


def test_two_tables_need_their_sides():
    one, two = b"Id dzialki;Pole\n7-1;500\n7-2;501", b"Id dzialki;Pole\n7-1;500"
    with pytest.raises(Refusal, match="description or the map"):
        compare_files([source(one, "a.csv"), source(two, "b.csv")])
    comparison = compare_files([source(one, "a.csv"), source(two, "b.csv", "map")], unit="180404_2")
    assert [(f.id, f.rule) for f in comparison.findings] == [("180404_2.0007.2", "no-geometry")]


def around(centre, uses=None):
    """Nine parcels of 20 by 20 m. Number 5 is in the middle, with the given outline."""
    outlines = {
        str(n + 1): box(n % 3 * 20, n // 3 * 20, n % 3 * 20 + 20, n // 3 * 20 + 20)
        for n in range(9)
    }
    outlines["5"] = centre
    shapes = [Shape(id_, outline) for id_, outline in outlines.items() if outline]
    parcels = [
        Parcel(s.id, s.geometry.area, 1, (LandUse("dr", area=s.geometry.area),)) for s in shapes
    ]
    if uses:
        parcels[4] = replace(parcels[4], uses=uses)
    return Register(parcels=parcels, parcel_shapes=shapes)


@pytest.mark.parametrize(
    ("centre", "expected"),
    [
        (box(20, 20, 40, 40), set()),
        (None, set()),
        (box(20, 20, 40.04, 40), set()),
        (box(20, 20, 39.96, 40), set()),
        (box(20, 20, 40.5, 40), {("5", "overlap"), ("6", "overlap")}),
        (box(20, 20, 39.5, 40), {("5", "gap")}),
        (Polygon([(20, 20), (40, 40), (40, 20), (20, 40)]), {("5", "invalid-geometry")}),
    ],
)
def test_outlines(centre, expected):
    assert {(f.id, f.rule) for f in compare(around(centre)).findings} == expected


def test_a_repeated_id_is_not_also_an_overlap():
    register = around(box(20, 20, 40, 40))
    register.parcel_shapes.append(register.parcel_shapes[4])
    assert found(compare(register)) == {("parcel", "5", "repeated-id")}


def test_an_illegal_combination():
    register = around(box(20, 20, 40, 40), (LandUse("R", "R", "IV", 400),))
    assert found(compare(register)) == {("parcel", "5", "illegal-use")}


def test_areas_of_land_uses():
    register = around(box(20, 20, 40, 40), (LandUse("dr", area=350), LandUse("N", area=50)))
    waste = box(20, 20, 30, 30)
    register.use_contours = [
        Contour("a", LandUse("N"), waste),
        Contour("b", LandUse("dr"), box(0, 0, 99, 99) - waste),
    ]
    assert found(compare(register)) == {("parcel", "5", "land-use-area")}


def of_samples(shared, *names):
    return compare_files([source((shared / "formats/samples" / n).read_bytes(), n) for n in names])


@pytest.mark.parametrize("name", ["stare.swd", "nowe.swd"])
def test_the_real_obreb(shared, name):
    findings = of_samples(shared, f"swde/{name}").findings
    expected = json.loads((shared / "formats/samples/swde/expected.json").read_text())[name]
    for rule, ids in expected.items():
        assert {f.id for f in findings if f.rule == rule} == set(ids)


def test_the_real_extract_has_no_false_land_use(shared):
    comparison = of_samples(shared, "gml2021/egib_zsk.gml")
    assert "land-use-set" in comparison.rules_run["parcel"] - {f.rule for f in comparison.findings}


def test_the_real_description_meets_its_listing(shared):
    comparison = of_samples(shared, "swde/Opis.swd", "lists/rozliczenie_Scal.txt")
    unpaired = {short_number(f.id): f.code for f in comparison.findings if f.code < 3}
    assert unpaired == {"124": 2, "124/1": 1, "124/2": 1}
