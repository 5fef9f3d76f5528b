"""Makes each PDF, Word report and sketch once in a run.

Hundreds of tests make the very same report on their way to something else. The first to ask gets it
from the real code, and the others get a copy of those bytes, in whichever worker they run.
PSIP_TEST_PRINTED names a folder in which runs of the same code share the copies.
"""

import hashlib
import os
import pickle
import pkgutil
from pathlib import Path

import pytest
from django.core.management.color import no_style
from django.db import connection

from transforms.models import Calculation, Transformation

#: Functions whose bytes follow from their arguments alone, named where they are called.
PRINTERS = (
    "core.pdf.forms.print_html",
    "core.pdf.registers.print_html",
    "transforms.annex5.package.to_docx",
    "transforms.annex5.report.draw_sketch",
)


def remembered(function, folder):
    """The function, with each result kept in the folder under a digest of the arguments."""

    def recall(*args, **kwargs):
        call = pickle.dumps((function.__qualname__, args, kwargs))
        path = folder / hashlib.sha256(call).hexdigest()
        if not path.exists():
            draft = path.with_suffix(f".{os.urandom(8).hex()}")  # Others must not read half of it.
            draft.write_bytes(function(*args, **kwargs))
            draft.replace(path)
        return path.read_bytes()

    return recall


@pytest.fixture(scope="session", autouse=True)
def each_page_printed_once(request, tmp_path_factory):
    own = tmp_path_factory.getbasetemp()
    of_run = own.parent if hasattr(request.config, "workerinput") else own
    folder = Path(os.environ.get("PSIP_TEST_PRINTED") or of_run / "printed")
    folder.mkdir(exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        for name in PRINTERS:
            patch.setattr(name, remembered(pkgutil.resolve_name(name), folder))
        yield


@pytest.fixture(autouse=True)
def reports_numbered_alike(request):
    """A report bears its run's id, and PostgreSQL does not take ids back when a test is rolled back.
    The other tables count on, which shows up code that takes one record's id for another's."""
    if connection.vendor == "postgresql" and "db" in request.fixturenames:
        request.getfixturevalue("db")
        with connection.cursor() as cursor:
            for sql in connection.ops.sequence_reset_sql(no_style(), [Calculation, Transformation]):
                cursor.execute(sql)
