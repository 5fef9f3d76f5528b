"""The generated files agree with their sources."""

import gettext
import io
import re
import shutil
import subprocess
import sys
import tomllib

import polib
import pytest
from django.core.management import call_command
from packaging.requirements import Requirement

from core.catalogue import LOCALE_DIR
from tests.servers import ROOT, environment

CATALOGUE = LOCALE_DIR / "pl/LC_MESSAGES/django.po"
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def test_every_message_is_translated_and_compiled():
    with CATALOGUE.with_suffix(".mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    for entry in polib.pofile(CATALOGUE):
        assert entry.translated(), entry.msgid
        key = f"{entry.msgctxt}\x04{entry.msgid}" if entry.msgctxt else entry.msgid
        if entry.msgid_plural:  # Polish has a form for one, for a few and for many.
            found = [compiled.ngettext(key, entry.msgid_plural, count) for count in (1, 2, 5)]
            written = [entry.msgstr_plural[form] for form in range(3)]
        else:
            found, written = [compiled.gettext(key)], [entry.msgstr]
        assert found == written, "run manage.py compilemessages --ignore .venv"
        for text in written:
            assert set(re.findall(r"%\(\w+\)", entry.msgid)) == set(re.findall(r"%\(\w+\)", text))


@pytest.mark.skipif(not shutil.which("xgettext"), reason="GNU gettext is not installed")
def test_the_catalogue_holds_every_message_of_the_source(tmp_path):
    copy = tmp_path / "copy"
    for name in PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"]:
        shutil.copytree(ROOT / name, copy / name)
    shutil.copy(ROOT / "manage.py", copy)
    with environment(tmp_path) as variables:
        subprocess.run(
            [sys.executable, "manage.py", "makemessages"], cwd=copy, env=variables, check=True
        )
    found, kept = (
        {entry.msgid for entry in polib.pofile(path)}
        for path in (copy / CATALOGUE.relative_to(ROOT), CATALOGUE)
    )
    assert found == kept, "run manage.py makemessages"


def test_models_and_migrations_agree(db):
    output = io.StringIO()
    call_command("makemigrations", "--dry-run", stdout=output)
    assert "No changes detected" in output.getvalue()


def test_the_openapi_schema_is_valid_and_whole():
    output = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=output)
    assert "/api/v1/projects/{project_id}/transformations/:" in output.getvalue()


@pytest.mark.parametrize(
    ("file", "wanted"),
    [
        ("requirements.txt", PYPROJECT["project"]["dependencies"]),
        ("requirements-dev.txt", PYPROJECT["project"]["optional-dependencies"]["dev"]),
    ],
)
def test_the_pins_satisfy_pyproject(file, wanted):
    pins = dict(re.findall(r"^([\w.-]+)==(\S+)$", (ROOT / file).read_text(), re.MULTILINE))
    for requirement in map(Requirement, wanted):
        assert pins[requirement.name] in requirement.specifier
