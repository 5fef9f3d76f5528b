"""A record keeps its message's English text, so each text ever released must stay translated.

Beside each release's data, `VERSION.messages.json` lists the texts that it could store.
"""

import gettext
import json
import re
import shutil
import subprocess
import zipfile

import polib
import pytest
from django.core.management import call_command

from core.catalogue import translator
from core.management.commands.makemessages import RETIRED, STORED
from formats.messages import Message
from tests.servers import ROOT

RELEASES = sorted((ROOT / "tests/archive/releases").glob("*.zip"))


def messages_in(value):
    """A backup keeps a JSON column as text inside its row."""
    if isinstance(value, str) and '"template"' in value:
        yield from messages_in(json.loads(value))
    elif isinstance(value, dict | list):
        if isinstance(value, dict) and value.keys() == {"template", "values"}:
            yield Message.from_json(value)
        for part in value.values() if isinstance(value, dict) else value:
            yield from messages_in(part)


def stored_in(release):
    with zipfile.ZipFile(release) as backup:
        tables = [name for name in backup.namelist() if name.endswith(".jsonl")]
        rows = [json.loads(line) for name in tables for line in backup.read(name).splitlines()]
    return list(messages_in(rows))


def untranslated(templates):
    compiled = translator("pl").__self__._catalog
    return sorted(set(templates) - compiled.keys())


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_what_a_release_stored_or_could_have_is_still_translated(release):
    possible = json.loads(release.with_suffix(".messages.json").read_text("utf-8"))
    stored = stored_in(release)
    assert len(stored) > 50
    assert {message.template for message in stored} <= set(possible)
    assert untranslated(possible) == []
    assert all(message.text(translator("pl")) for message in stored)  # Each place has its value.


@pytest.mark.skipif(not shutil.which("xgettext"), reason="GNU gettext is not installed")
def test_a_reworded_message_is_retired_and_old_records_stay_polish(tmp_path, settings, monkeypatch):
    record = next(m for m in stored_in(RELEASES[0]) if re.search(r"[a-z]+ [a-z]+ %\(", m.template))
    catalogue = tmp_path / "locale/pl/LC_MESSAGES/django.po"
    settings.LOCALE_PATHS = [tmp_path / "locale"]
    monkeypatch.chdir(tmp_path)

    def extract(*calls):
        (tmp_path / "source.py").write_text("\n".join(calls), "utf-8")
        call_command("makemessages", verbosity=0)
        entries = polib.pofile(catalogue)
        for entry in entries.untranslated_entries():
            entry.msgstr = translator("pl")(entry.msgid)
        entries.save()
        return {e.msgid: (STORED in e.comment, RETIRED in e.comment) for e in entries}

    old = f"({record.template!r})"
    first = extract(f"msg{old}", "gettext_noop('Label')", "_('Heading')")
    assert first == {
        record.template: (True, False),
        "Label": (True, False),
        "Heading": (False,) * 2,
    }
    assert extract(f"_{old}")[record.template] == (True, False)
    for _ in range(2):
        assert extract("msg('New')") == {
            record.template: (True, True),
            "Label": (True, True),
            "New": (True, False),
        }
    subprocess.run(["msgfmt", catalogue, "-o", catalogue.with_suffix(".mo")], check=True)
    later = gettext.translation("django", tmp_path / "locale", ["pl"]).gettext
    assert later(record.template) == translator("pl")(record.template) != record.template
