import io

import pytest

from formats.egib.from_gml import read_gml
from formats.egib.model import Building, LandUse, Parcel
from formats.messages import Refusal
from tests import gml


def read(*features):
    return read_gml(io.BytesIO(gml.collection(*features)), "x.gml")


def notes(register):
    return " ".join(note.text() for note in register.notes)


def test_the_2021_model():
    square = gml.rectangle()
    register = read(
        gml.building("b", "B", square, 100, ["#p_0", "p_1", "gone"]),
        gml.parcel("p", "1", square, "9", version="0", koniecWersjaObiekt="2020"),
        gml.parcel("p", "1", square, "0.0029", [("Br", "R", "V", "0.0029")]),
        gml.use_contour("u", square, "Br"),
        gml.class_contour("k", square, "R", "V"),
        gml.feature("egb:EGB_OsobaFizyczna", "o", pierwszyCzlonNazwiska="Kowalski"),
    )
    assert register.parcels == [Parcel("1", 29, 1, (LandUse("Br", "R", "V", 29),))]
    assert register.buildings == [Building("B", 100, ("1",))]
    assert [shape.geometry.bounds[:2] for shape in register.parcel_shapes] == [
        (gml.EAST, gml.NORTH)
    ]
    assert register.use_contours[0].use == LandUse("Br")
    assert register.class_contours[0].use == LandUse("", "R", "V")
    assert register.system == "2000/18"
    assert "left out: 1." in notes(register)
    assert "not in the file: B." in notes(register)
    assert "Kowalski" not in repr(register)


def test_joined_links_and_links_to_versions_not_exported():
    register = read(
        gml.parcel("p", "1"),
        gml.parcel("q", "2"),
        gml.building("b", "B", hrefs=["p_1|PL.X_q_2022-04-29T13-11-44"]),
    )
    assert register.buildings == [Building("B", None, ("1", "2"))]


def test_linked_uses_of_2015_count_only_if_all_are_there():
    def parcel(key, *uses):
        links = [
            gml.link("egb15:klasouzytekWGranicachDzialki", f"urn:pzgik:id:PL.X:{u}") for u in uses
        ]
        values = {"powierzchniaEwidencyjna": "1.50", "informacjaODokladnReprezentacjiPola": 2}
        return gml.feature(
            "egb15:EGB_DzialkaEwidencyjna", key, "".join(links), idDzialki=key, **values
        )

    use = gml.feature(
        "egb15:EGB_Klasouzytek",
        "u",
        oznaczenieKlasouzytku=gml.tags(
            "egb15", EGB_OznaczenieKlasouzytku=gml.tags("egb15", OFU="dr")
        ),
        powierzchniaEwidencyjnaKlasouzytku="1.50",
    )
    register = read(parcel("a", "u"), parcel("b", "u", "gone"), use)
    assert register.parcels == [
        Parcel("a", 15_000, 100, (LandUse("dr", area=15_000),)),
        Parcel("b", 15_000, 100),
    ]
    assert "not all in the file: b." in notes(register)


def test_a_missing_side_is_left_out_and_a_broken_shape_is_kept():
    register = read(
        gml.parcel("a", "1", gml.rectangle()),
        gml.parcel("b", "2", None, "1"),
        gml.parcel("c", "3", "<gml:Polygon/>"),
    )
    assert [parcel.id for parcel in register.parcels] == ["2"]
    assert [shape.id for shape in register.parcel_shapes] == ["1", "3"]
    assert register.parcel_shapes[1].fault.text().startswith("x.gml, line 5: a polygon")


@pytest.mark.parametrize(
    ("features", "cause"),
    [
        ([gml.parcel("a", "1", None, "dużo")], "line 3: poleEwidencyjne is not an area"),
        ([gml.feature("ot:A", "a")], "no EGiB objects"),
        ([gml.parcel("a", "1", gml.rectangle(epsg=4326))], "none of 2000"),
        ([gml.parcel("a", "1", gml.rectangle(epsg=e)) for e in (2177, 2178)], "line 4: .*2000/21"),
    ],
)
def test_refusals(features, cause):
    with pytest.raises(Refusal, match=cause):
        read(*features)


def test_every_sample_reads(shared):
    counts = {}
    for path in (shared / "formats/samples").rglob("*.gml"):
        with path.open("rb") as file:
            if "BDOT" in path.name or "GESUT" in path.name:
                with pytest.raises(Refusal, match="no EGiB objects"):
                    read_gml(file, path.name)
                continue
            register = read_gml(file, path.name)
        assert register.system.startswith("2000/")
        assert all(shape.geometry.is_valid for shape in register.parcel_shapes)
        assert "link to parcels" not in notes(register)
        counts[path.name] = len(register.parcels)
    assert counts["egib_zsk.gml"] == 14
    assert len(counts) == 18
    assert all(counts.values())


def test_legacy_codes_are_normalised():
    register = read(gml.class_contour("k", gml.rectangle(), "L", "iv"))
    assert register.class_contours[0].use == LandUse("", "Ł", "IV")
