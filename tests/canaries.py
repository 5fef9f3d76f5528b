"""Canaries: words planted in the filled world's records, which show where a record gets out."""

import io
import sqlite3
import zipfile
from contextlib import closing

import pypdfium2

from tests.roles import AUTHOR, CONFIRMED, FIRM, FIRMS, ROLES
from tests.world import SECRETS

#: The keys, in what `tests.filled.fill_world` returns, of the records that carry a canary.
LISTED = (
    *("material", "analysis", "document", "protocol", "finding", "deliverable"),
    *("round", "defect", "calculation", "point", "system", "run", "draft", "trial"),
)


def canary(kind):
    return f"Kanarek{kind.title()}"


def readers(world, records):
    """For each canary, the roles that may read it: as a rule, those whose list shows its record."""

    def listing(record):
        rows = type(record).objects.filter(pk=record.pk)
        return {
            role for role in ROLES if role in world.users and rows.visible_to(world.users[role])
        }

    return {
        **{canary(kind): listing(records[kind]) for kind in LISTED},
        # An import has no list: its page is its uploader's, and the county's archive keeps its file.
        canary("import"): CONFIRMED,
        canary("scan"): CONFIRMED | FIRMS,
        canary("photo"): CONFIRMED | FIRM,
        **dict.fromkeys(SECRETS, CONFIRMED | AUTHOR),
    }


def found_in(content, canaries):
    """The canaries in a response's content. A word that a PDF has broken across lines counts."""
    text = "".join(text_of(content).split())
    return {word for word in canaries if word in text}


def text_of(content):
    """All the text of a page or file, with ZIP, XLSX, PDF and GeoPackage unpacked."""
    if content.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return " ".join(f"{name} {text_of(archive.read(name))}" for name in archive.namelist())
    if content.startswith(b"%PDF"):
        with closing(pypdfium2.PdfDocument(content)) as pdf:
            return " ".join(page.get_textpage().get_text_bounded() for page in pdf)
    if content.startswith(b"SQLite format 3"):
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize(content)
            return " ".join(database.iterdump())
    return content.decode(errors="replace")
