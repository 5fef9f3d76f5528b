"""A slice of `benchmarks.fuzz`, and what longer runs of it have found."""

import re
import sqlite3
from contextlib import closing

import pytest

from benchmarks import fuzz
from formats.messages import Refusal


def test_damaged_files_are_read_or_refused():
    for name, reader in fuzz.readers().items():
        for seed in reader.seeds:
            reader.read(seed)
        for number in range(10):
            fuzz.attempt(name, number)


def test_a_geopackage_whose_table_name_is_no_text():
    reader = fuzz.readers()["geopackage"]
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as db:
        db.deserialize(reader.seeds[0])
        db.execute("DELETE FROM gpkg_contents")
        db.execute("UPDATE gpkg_geometry_columns SET table_name = x'ff'")
        with pytest.raises(Refusal, match="not valid GeoPackage"):
            reader.read(db.serialize())


def test_a_geopackage_whose_index_disagrees_with_its_table():
    reader = fuzz.readers()["geopackage"]
    (data,) = reader.seeds
    refusals = []
    for place in re.finditer(b"warstwa", data):
        try:
            reader.read(data[: place.start()] + b"x" + data[place.start() + 1 :])
        except Refusal as refusal:
            refusals.append(str(refusal))
    assert refusals
    assert all("not valid GeoPackage" in refusal for refusal in refusals)
