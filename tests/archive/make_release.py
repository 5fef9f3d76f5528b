"""Makes the stored data set of a release: `python -m tests.archive.make_release FILE`.

Add one for each release, and keep the earlier ones as they are: they prove that old backups open.
A list of the messages that the release can store is written beside it.
"""

import io
import json
import os
import sys
from pathlib import Path
from unittest.mock import patch

import django
import polib
from django.core.management import call_command
from PIL import Image


def main(path):
    os.environ.pop("PSIP_TEST_DATABASE_URL", None)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"  # A data folder of its own.
    django.setup()
    from archive.backup.writing import write_backup
    from core.catalogue import LOCALE_DIR
    from core.management.commands.makemessages import STORED
    from core.models import Installation
    from tests.filled import fill_world
    from tests.world import build_world

    call_command("migrate", verbosity=0)
    Installation.objects.create(pk=1, is_demo=False)
    blank = io.BytesIO()
    Image.new("RGB", (40, 30), "white").save(blank, "PNG")
    # The report's sketches would take a megabyte, and the export would hold every file again.
    with (
        patch("transforms.annex5.sketch._Sketch.png", return_value=blank.getvalue()),
        patch("archive.export.package.folders_of", return_value=[]),
    ):
        fill_world(build_world())
    write_backup(path, demo=False)
    catalogue = polib.pofile(LOCALE_DIR / "pl/LC_MESSAGES/django.po")
    texts = sorted(entry.msgid for entry in catalogue if STORED in entry.comment)
    listed = json.dumps(texts, ensure_ascii=False, indent=0)
    path.with_suffix(".messages.json").write_text(f"{listed}\n", "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
