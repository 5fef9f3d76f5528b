"""The source of the release that PSIP stays compatible with, taken from the repository's history."""

import shutil
import subprocess

import pytest

from tests.servers import ROOT

RELEASED_COMMIT = "9dba7ea"


@pytest.fixture(scope="session")
def released_source(tmp_path_factory):
    """A folder that holds the released commit's files."""
    command = ["git", "-C", ROOT, "archive", RELEASED_COMMIT]
    packed = shutil.which("git") and subprocess.run(command, capture_output=True).stdout
    if not packed:
        pytest.skip(f"needs git, and a clone whose history holds commit {RELEASED_COMMIT}")
    folder = tmp_path_factory.mktemp("released")
    subprocess.run(["tar", "-x", "-C", folder], input=packed, check=True)
    return folder
