"""What every kind of import tells `projects.services.imports`."""

from collections.abc import Callable, Set
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from django import forms
from django.core.files import File
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import StoredFile
from core.services import files
from formats.messages import Message
from projects.access import Access
from projects.forms import UploadForm
from projects.importing.rows import Place
from projects.importing.sheets import Column
from projects.models import Import, Project
from projects.roles import Right

Read = TypeVar("Read")

SAMPLE_ROWS = 6


class Layout(NamedTuple):
    """What was made of the columns of the sheets that have the same headings."""

    #: Empty where it holds for the whole file.
    sheets: list[str]
    #: Which column became each field.
    used: list[Message]
    #: Names the columns that are not used, if there are any.
    unused: list[Message]


@dataclass
class Plan:
    """What an import would do. `write` does it."""

    write: Callable[[], object] = lambda: None
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    #: Where and why: a line, a `Place` if there are several sheets, or None for the whole file.
    #: With any of these nothing is written.
    faults: list[tuple[Place | int | None, Message]] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    #: The first rows as they will be saved, by field, and the headings of the fields to show.
    sample: list[dict[str, str]] = field(default_factory=list)
    labels: dict[str, StrOrPromise] = field(default_factory=dict)
    #: How the file was understood.
    description: list[Message] = field(default_factory=list)
    #: For `Import.meanings`.
    meanings: dict[str, str] = field(default_factory=dict)
    #: The workbook's sheets in order, and whether each was read. The user chooses among them.
    sheets: dict[str, bool] = field(default_factory=dict)
    #: What the reader decided, such as which sheets and rows it passed over, and why.
    reading: list[Message] = field(default_factory=list)
    #: Each row that the reader passed over, with its text.
    passed_over: list[tuple[Place, str]] = field(default_factory=list)
    layouts: list[Layout] = field(default_factory=list)
    #: The file's own kinds of record, each with the standard kind that it becomes, or "".
    own_kinds: dict[str, str] = field(default_factory=dict)
    #: A sketch of what the file holds, as `projects.outline.territory_drawing` gives it.
    drawing: dict[str, Any] | None = None


class ImportKind(Generic[Read]):
    key: ClassVar[str]
    title: ClassVar[StrOrPromise]
    lead: ClassVar[StrOrPromise]
    #: The URL name of the page that it fills.
    section: ClassVar[str]
    max_bytes: ClassVar[int]
    #: Stands above `Plan.sample`.
    sample_heading: ClassVar[StrOrPromise] = _("The first rows, as they will be saved")
    #: Asks for the file, and for those of `Import.options` that are needed from the start.
    upload_form: ClassVar[type[UploadForm]] = UploadForm
    #: Asks for `Import.reading_options`, beside the preview. To let the user choose among
    #: `Plan.sheets`, give it a `projects.forms.imports.SheetsField` named `sheets`.
    options_form: ClassVar[type[forms.Form]]
    #: The fields that the user can match with the file's columns.
    columns: ClassVar[dict[str, Column]] = {}
    #: Whether the user may skip bad rows. A kind that says so implements `without`.
    can_skip: ClassVar[bool] = False
    #: What the user can turn `Plan.own_kinds` into.
    standard_kinds: ClassVar[tuple[str, ...]] = ()

    @property
    def rights(self) -> tuple[Right, ...]:
        """Any one of these allows it."""
        raise NotImplementedError

    def keep(self, project: Project, upload: "File[Any]") -> tuple[str, StoredFile]:
        """Store what `read` will find in `Import.file`, and return the upload's name with it.

        That is the file itself, unless it holds something that must not be kept.
        """
        return files.store_upload(upload, self.max_bytes)

    def read(self, batch: Import) -> Read:
        """The slow part, which runs under no lock. Raises `Refusal` if the file cannot be read."""
        raise NotImplementedError

    def without(self, read: Read, rows: Set[Place]) -> Read:
        """What `read` returned, less these rows and their faults. `examine` gets the result.

        The rows are some that `Plan.faults` has named. Line 7 is given as `Place("", 7)`.
        """
        raise NotImplementedError

    def examine(self, access: Access, read: Read, revision: int) -> Plan:
        """Read the database, and change nothing in it. `revision` is for the records written."""
        raise NotImplementedError


IMPORTERS: dict[str, ImportKind[Any]] = {}

Kind = TypeVar("Kind", bound=ImportKind[Any])


def register(importer: type[Kind]) -> type[Kind]:
    IMPORTERS[importer.key] = importer()
    return importer
