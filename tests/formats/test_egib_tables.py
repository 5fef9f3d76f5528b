import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.egib.codes import is_legal, label, land_use, parse_label
from formats.egib.from_listing import read_listing
from formats.egib.from_table import read_register_table
from formats.egib.ids import complete, obreb_of, short_number
from formats.egib.model import Building, LandUse
from formats.exports import to_xlsx
from formats.messages import Refusal

USES = (LandUse("Ł", "Ł", "IV", 1201), LandUse("Br", "R", "IVb", 300))
LISTING = "Rozliczenie [m^2]\n\n7-1/2   1501\n  LIV  1201\n  B/RIVb  300\n"


@pytest.mark.parametrize(
    "text",
    [
        "Id działki;Powierzchnia [ha];Klasoużytek;Pow. klasoużytku [ha]\n7-1/2;0,1501;ŁIV;0,1201\n;;Br-RIVb;0,03\nRazem;0,1501",
        "Obręb,Nr działki,OFU,OZU,OZK,Pole\n7,1/2,L,L,IV,1201\n7,1/2,Br,R,IVB,300",
        "ID_DZIALKI\tPOLE_EWIDENCYJNE\tKLASOUZYTKI_EGIB\n7-1/2\t0.1501\tŁIV 0.1201, B/RIVb 0.0300",
    ],
)
def test_layouts_of_a_table_read_alike(text):
    [parcel] = read_register_table(text.encode(), "t.csv").parcels
    assert (obreb_of(parcel.id), short_number(parcel.id)) == ("0007", "1/2")
    assert (parcel.area, parcel.uses) == (1501, USES)


def test_buildings_from_a_workbook():
    data = to_xlsx(["Id budynku", "Pow. zabudowy", "Numery działek"], [["0007.5", 99.5, "1/2, 3"]])
    assert read_register_table(data, "b.xlsx").buildings == [
        Building("0007.5_BUD", 99.5, ("0007.1/2", "0007.3"))
    ]


def test_bad_rows_are_named_but_not_quoted():
    with pytest.raises(Refusal) as refused:
        read_register_table(b"Nr dzialki;Pole\nKowalski;1\n2;Kowalski\n", "t.csv")
    assert [line[:13] for line in refused.value.lines()] == ["t.csv, line 2", "t.csv, line 3"]
    assert "Kowalski" not in str(refused.value)


def test_a_listing_reads_whole_or_is_refused():
    assert read_listing(LISTING, "r.txt").parcels[0].uses == USES
    with pytest.raises(Refusal, match="line 3.*cut short"):
        read_listing(LISTING[:-2], "r.txt")


def test_short_ids_are_completed_only_beyond_doubt():
    full = ["041301_5.0001.AR_1.5", "041301_5.0001.AR_2.5", "041301_5.0001.AR_2.6"]
    ids = complete([*full, "1-2.5", "1-5", "6"])
    assert (ids["1-2.5"], ids["1-5"], ids["6"]) == (full[1], "041301_5.0001.5", full[2])
    assert complete(["19-1/1"], "180404_2") == {"19-1/1": "180404_2.0019.1/1"}


@given(
    st.sampled_from(["S", "Br", "Wsr", "W", "Lzr"]),
    st.sampled_from(["R", "Ł", "Ps"]),
    st.sampled_from(["I", "II", "V", "VI"]),
)
def test_a_label_reads_back(ofu, ozu, ozk):
    use = land_use(ofu, ozu, ozk)
    assert parse_label(label(use).upper()) == use
    assert is_legal(use)


@pytest.mark.parametrize("codes", [("R", "R", "IV"), ("dr", "R", "V"), ("Ps", "Ł", "V"), ("Q",)])
def test_illegal_combinations(codes):
    assert not is_legal(land_use(*codes))


def table(text):
    return read_register_table(text.encode(), "t.csv")


def notes(register):
    return " ".join(note.text() for note in register.notes)


def test_an_owner_named_like_a_total_loses_no_parcel():
    text = "Właściciel;Nr działki;Pole\nSumara Jan;1;500\nTotal SA;2;600\nRazem obręb;;1100\nSuma:;2;1100"
    assert [(parcel.id, parcel.area) for parcel in table(text).parcels] == [("1", 500), ("2", 600)]


@pytest.mark.parametrize("uses", ["ŁIV 0,1201, Br-RIVb 0,0300", "ŁIV 1201, Br-RIVb 300"])
def test_areas_written_only_beside_the_uses_get_their_own_unit(uses):
    [parcel] = table(f"Nr działki;Klasoużytki\n1;{uses}").parcels
    assert (parcel.area, parcel.uses) == (1501, USES)


def test_an_area_split_by_its_decimal_comma_is_refused():
    with pytest.raises(Refusal, match="line 2: commas both"):
        table("Nr działki,Pole\n1,0,1501\n2,1,2034\n")
    assert table("Nr działki,Pole\n1,1501,uwaga\n").parcels[0].area == 1501


def test_a_merged_cell_of_the_obreb_serves_its_rows():
    register = table("Obręb;Nr działki;Pole\n7;1;500\n;2;600\n8;1;700\n;2;100\n;9-3;100")
    ids = [parcel.id for parcel in register.parcels]
    assert ids == ["0007.1", "0007.2", "0008.1", "0008.2", "9-3"]
    assert "take the one above: 3, 5." in notes(register)


def test_a_table_read_without_areas_says_so():
    assert "no column is recognised" in notes(table("Nr działki;Wielkość\n1;15,01"))


def test_ares_are_read_and_other_units_refused():
    assert table("Nr działki;Powierzchnia [a]\n1;15,01").parcels[0].area == 1501
    with pytest.raises(
        Refusal, match="line 1: areas must be in m², ares or hectares, not in “morgi”"
    ):
        table("Nr działki;Powierzchnia [morgi]\n1;15,01")


def test_a_listings_damaged_first_parcel_is_no_title():
    with pytest.raises(Refusal, match="line 4: the klasoużytek has no parcel"):
        read_listing(LISTING.replace("1501", "15O1") + "7-2 300\n dr 300\n", "r.txt")
