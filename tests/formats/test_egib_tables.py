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
