import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.exports import to_csv
from formats.messages import Refusal
from formats.tables import read_table

WORDS = {"id": "id", "name": "nazwa"}


@given(
    st.lists(
        st.tuples(
            st.from_regex(r"[a-z]\d", fullmatch=True),
            st.text('abż;,"|\n ', max_size=8).map(str.strip),
        ),
        min_size=1,
        max_size=6,
    )
)
def test_an_exported_table_reads_back(rows):
    table = read_table(to_csv(["id", "nazwa"], rows), "t", WORDS)
    assert [tuple(row.cells) for row in table.rows] == rows


def test_rows_keep_the_lines_of_the_file():
    table = read_table(
        'Tytuł\n\nid;nazwa;x\n1;2;3\na;"dwie\nlinie"\n\nid;nazwa;x\nb;c\n'.encode(), "t", WORDS
    )
    assert (table.header_line, [row.line for row in table.rows]) == (3, [5, 9])


def test_an_unclosed_quote_swallows_no_rows():
    with pytest.raises(Refusal, match="t, line 2: a quotation mark"):
        read_table(b'id;nazwa\na;"b\nc;d\n', "t", WORDS)


@given(st.binary(max_size=40) | st.text('id;,"\n\tnazwa', max_size=40).map(str.encode))
def test_any_bytes_give_a_rectangle_or_a_refusal(data):
    try:
        table = read_table(data, "t", WORDS)
    except Refusal as refusal:
        assert str(refusal).startswith("t")
    else:
        assert all(len(row.cells) == len(table.headings) for row in table.rows)
