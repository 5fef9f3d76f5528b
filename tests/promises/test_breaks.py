"""Each check of compatibility finds the breaks of its kind, and lets additions pass."""

import argparse
import json

import pytest
from django.urls import include, path

from tests.promises import breaks
from tests.promises.describe import commands_of, routes_of

MODULE = """
from dataclasses import dataclass
LIMIT = 5
def convert(points, zone=1): ...
def _helper(): ...
@dataclass
class Point:
    x: float
    y: float = 0
class Form:
    fields = ["a"]
    def save(self): ...
"""


@pytest.mark.parametrize(
    ("old", "new", "broken"),
    [
        ("LIMIT = 5", "LIMIT = 6", None),
        ('["a"]', '["a", "b"]', None),
        ("zone=1", "zone=1, *, strict=False", None),
        ("def _helper(): ...", "", None),
        ("def convert(points, zone=1): ...", "from lower.moved import convert", None),
        ("def convert(points, zone=1): ...", "from lower.moved import other as convert", "zone"),
        ("LIMIT = 5", "", "LIMIT"),
        ("def save", "def store", "Form.save"),
        ("points, zone", "rows, zone", "points"),
        ("zone=1", "zone", "zone"),
        ("zone=1", "zone=2", "zone"),
        ("zone=1", "strict=False, zone=1", "zone"),
        ("x: float", "x: float\n    h: float", "Point.__init__(h)"),
    ],
)
def test_python(tmp_path, old, new, broken):
    for version, text in (("old", MODULE), ("new", MODULE.replace(old, new))):
        for name, content in {
            "upper/__init__.py": "",
            "upper/tools.py": text,
            "lower/__init__.py": "",
            "lower/moved.py": "def convert(points, zone=1): ...\ndef other(points): ...",
        }.items():
            (file := tmp_path / version / name).parent.mkdir(parents=True, exist_ok=True)
            file.write_text(content)
    found = "\n".join(breaks.python_breaks(tmp_path / "old", tmp_path / "new", ["upper", "lower"]))
    assert broken in found if broken else not found


def commands(name="convert", flags=("-o", "--out"), count=None, added=None, **option):
    parser = argparse.ArgumentParser()
    command = parser.add_subparsers().add_parser(name)
    command.add_argument("file", nargs=count)
    command.add_argument(*flags, **{"choices": ["txt", "csv"]} | option)
    if added:
        command.add_argument(added)
    return commands_of(parser)


@pytest.mark.parametrize(
    ("change", "found"),
    [
        ({"added": "--sheet", "count": "+", "choices": ["txt", "csv", "dxf"]}, []),
        ({"name": "change"}, ["psip convert: removed"]),
        ({"flags": ["--out"]}, ["psip convert -o: removed"]),
        ({"added": "target"}, ["psip convert argument 2: now required"]),
        ({"count": 2}, ["psip convert argument 1: takes another number of values"]),
        ({"required": True}, [f"psip convert {f}: now required" for f in ("-o", "--out")]),
        ({"choices": ["txt"]}, [f"psip convert {f}: value 'csv' removed" for f in ("-o", "--out")]),
    ],
)
def test_commands(change, found):
    assert list(breaks.command_breaks(commands(), commands(**change))) == found


@pytest.mark.parametrize(
    ("address", "name", "is_broken"),
    [("<id:pk>/", "scan", False), ("<int:pk>/file/", "scan", True), ("<int:pk>/", "file", True)],
)
def test_routes(address, name, is_broken):
    def routes(address, name):
        return list(routes_of([path("scans/", include([path(address, print, name=name)]))]))

    found = list(breaks.route_breaks(routes("<int:pk>/", "scan"), routes(address, name)))
    assert found == ["scan at /scans/<pk>/: removed"] * is_broken


SCHEMA = """{
"paths": {"/points/": {"post": {
  "parameters": [{"in": "query", "name": "q", "schema": {"type": "string"}}],
  "requestBody": {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/In"}}}},
  "responses": {"201": {"content": {"text/json": {"schema":
    {"type": "array", "items": {"allOf": [{"$ref": "#/components/schemas/Out"}]}}}}}}}}},
"components": {"schemas": {
  "In": {"type": "object", "required": ["x"], "properties": {
    "x": {"type": "number"}, "h": {"nullable": true}, "class": {"enum": ["I", "II"]}}},
  "Out": {"type": "object", "properties": {
    "id": {"type": "integer"}, "day": {"type": "string", "format": "date"},
    "state": {"oneOf": [{"type": "string", "enum": ["new", "old"]}, {"type": "boolean"}]},
    "parent": {"$ref": "#/components/schemas/Out"}}}}}}"""


@pytest.mark.parametrize(
    ("old", "new", "broken"),
    [
        ("Out", "Renamed", None),
        ('"id": {', '"added": {}, "id": {', None),
        ('"x": {', '"added": {}, "x": {', None),
        ('"II"]', '"II", "III"]', None),
        ('["x"]', "[]", None),
        ("/points/", "/marks/", "POST /points/: removed"),
        ('"post"', '"put"', "POST /points/: removed"),
        ('"201"', '"202"', "201: removed"),
        ('"q"', '"search"', "query:q: removed"),
        ('"q",', '"q", "required": true,', "query:q: now required"),
        ('"requestBody": {', '"requestBody": {"required": true, ', "body: now required"),
        ("application/json", "multipart/form-data", "application/json: removed"),
        ('["x"]', '["x", "h"]', "body h: now required"),
        ('"h"', '"height"', "body h: removed"),
        ('"nullable": true', "", "body h: no longer takes null"),
        ('"number"', '"number", "enum": [1]', "body x: now limited to a list of values"),
        ('"I", ', "", "body class: value 'I' removed"),
        ('"id"', '"pk"', "201[] id: removed"),
        ('"integer"', '"string"', "201[] id: type changed from integer to string"),
        ('"integer"', '"integer", "nullable": true', "201[] id: may now be null"),
        ('"date"', '"date-time"', "201[] day: format changed from date to date-time"),
        (
            '{"type": "boolean"}',
            '{"type": "string"}',
            "state: one of its forms was removed or changed",
        ),
    ],
)
def test_openapi(old, new, broken):
    assert old in SCHEMA
    found = list(breaks.openapi_breaks(json.loads(SCHEMA), json.loads(SCHEMA.replace(old, new))))
    assert [line.endswith(broken) for line in found] == [True] * bool(broken), found
