"""A program written against the release keeps working: its imports, commands, links and API calls."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.promises import breaks
from tests.servers import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def described(released_source):
    """What describe.py says of the release, and of today's code."""

    def describe(source):
        variables = {"PYTHONPATH": str(source), "DJANGO_SETTINGS_MODULE": "tests.settings"}
        script = Path(__file__).with_name("describe.py")
        found = json.loads(
            subprocess.check_output([sys.executable, script], env=os.environ | variables)
        )
        assert Path(found["source"]).is_relative_to(source)
        return found

    return describe(released_source), describe(ROOT)


def test_every_public_name_and_signature_stays(released_source):
    project = tomllib.loads((released_source / "pyproject.toml").read_text())
    packages = project["tool"]["importlinter"]["root_packages"]
    found = sorted(set(breaks.python_breaks(released_source, ROOT, packages)))
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("part", "compare", "known"),
    [
        ("commands", breaks.command_breaks, '"psip check-gml"'),
        ("routes", breaks.route_breaks, '"login at /login/"'),
        ("openapi", breaks.openapi_breaks, '"/api/v1/projects/"'),
    ],
    ids=["commands", "routes", "openapi"],
)
def test_every_command_route_and_api_field_stays(described, part, compare, known):
    old, new = (each[part] for each in described)
    assert known in json.dumps(old)
    found = sorted(set(compare(old, new)))
    assert not found, "\n".join(found)
