import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.job_numbers import job_number_key, join_job_numbers, split_job_numbers


@pytest.mark.parametrize(
    "separator", [";", " ; ", ",", ", ", "\n", ",\n", " i ", " oraz ", " ", "|"]
)
def test_two_numbers_in_one_text(separator):
    numbers = ["15/2012", "GG.6640.12.2014"]
    assert split_job_numbers(separator.join(numbers)) == numbers


@pytest.mark.parametrize("text", ["KERG 100-7/2011", "12,13/87", "471,5", "GN 6640 12/2014", "471"])
def test_one_number_stays_whole(text):
    assert split_job_numbers(text) == [text]


def test_other_spellings_of_a_number_are_not_repeated():
    assert join_job_numbers("KERG 15/2012, KERG 19/2012", "15 / 2012", "471, 472") == (
        "KERG 15/2012; KERG 19/2012; 471; 472"
    )
    assert job_number_key("Kerg nr GN.1/87") == "gn.1/87"


@given(st.lists(st.sampled_from(["1", "15/2012", "7/80", "KERG", " ", ",", ";", " i ", "\n", "a"])))
def test_a_joined_text_reads_back(pieces):
    text = "".join(pieces)
    assert split_job_numbers(join_job_numbers(text)) == split_job_numbers(text)
