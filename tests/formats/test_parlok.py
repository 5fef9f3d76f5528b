import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.messages import Refusal
from formats.parlok import read_parlok
from tests.samples import PARLOK


@pytest.mark.parametrize(
    "data",
    [
        PARLOK.encode(),
        PARLOK.replace("\n", "\r\n\r\n").encode("cp1250"),
        PARLOK.replace(".", ",").encode("utf-16"),
    ],
)
def test_reads(data):
    read = read_parlok(data, "par.lok")
    assert (read.name, read.zone, read.centre_local) == ("ZMYŚLONY", 1, 50_000 + 50_000j)
    assert (read.to_1965.scale, read.to_1965.coefficients) == (5e-5, (0, 16_000 - 12_000j))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("1 = strefa", "7 = strefa", "line 2: the 1965 zone must be"),
        ("1 = stopień", "2 = stopień", "line 9: expected the coefficients a2 and b2"),
        ("16000.0 12000.0", "16000.0 12O00.0", "line 8: expected the coefficients a1 and b1"),
        ("16000.0 -12000.0\n", "", "the file ends before the coefficients a1"),
        ("16000.0 -12000.0\n", "16000.0 -12000.0\n1 2\n", "line 12: there are more figures"),
        ("0.5E-04", "0", "line 6: the normalising scale must"),
    ],
)
def test_refusals(old, new, expected):
    with pytest.raises(Refusal, match=expected):
        read_parlok(PARLOK.replace(old, new).encode(), "par.lok")


@given(st.integers(0, len(PARLOK)), st.text("0123456789e.- \n=x", max_size=4))
def test_damage_gives_a_system_or_a_refusal(at, text):
    try:
        assert 1 <= read_parlok((PARLOK[:at] + text + PARLOK[at + 3 :]).encode(), "p").zone <= 5
    except Refusal as refusal:
        assert str(refusal).startswith("p")
