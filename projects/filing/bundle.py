"""The ZIP for filing a document."""

import hashlib
import io
import shutil
import zipfile
from dataclasses import dataclass
from pathlib import PurePath

from django.utils import timezone, translation

from core.models import StoredFile
from core.pdf.forms import Stamp, render_pdf
from core.services import files
from core.signature_process import confined
from formats.confined import Failed
from formats.signatures.xades import named_digests
from projects.filing import sheet
from projects.filing.scans import Scan, drawn
from projects.models import Document, Signature
from projects.services.documents import field_name
from projects.signatures.turns import file_before

#: Whatever a scan was called, it does not unpack as something that a click would run.
_SCAN_SUFFIXES = {".pdf", ".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".gif", ".webp"}


@dataclass(frozen=True)
class Original:
    """A stored file that goes into the ZIP as it is."""

    path: str
    #: For the sheet, in Polish.
    description: str
    file: StoredFile


def bundle_name(document: Document) -> str:
    return f"{_stem(document)}-do-akt.zip"


def bundle(document: Document) -> bytes:
    """Of an issued document, with the signatures accepted so far. The caller checks access."""
    with translation.override("pl"):
        turns = sheet.turns_of(document)
        originals = _originals(document, turns)
        copy = _reading_copy(document, turns, originals)
    buffer, now = io.BytesIO(), timezone.localtime().timetuple()[:6]
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo(f"{_stem(document)}-kopia-do-akt.pdf", now), copy)
        for original in originals:
            entry = zipfile.ZipInfo(original.path, now)
            with files.open_stored(original.file) as source, archive.open(entry, "w") as target:
                shutil.copyfileobj(source, target)
    return buffer.getvalue()


def _stem(document: Document) -> str:
    return document.file_name.removesuffix(".pdf")


def _originals(document: Document, turns: list[sheet.Turn]) -> list[Original]:
    assert document.file
    signed = document.file_id != document.original_id
    described = "Dokument z podpisami elektronicznymi" if signed else "Dokument w wydanej postaci"
    originals = [Original(f"oryginaly/{document.file_name}", described, document.file)]
    for turn in turns:
        if turn.signature is None:
            continue
        stem, stored = f"oryginaly/podpis-{turn.number}", turn.signature.file
        if turn.signature.method == Signature.Method.SCAN:
            path = f"{stem}-skan{_scan_suffix(turn.signature.name)}"
            originals.append(Original(path, f"Skan: {turn.role}", stored))
        elif turn.signature.method == Signature.Method.XADES:
            # A detached signature is checked against the file beside it.
            path, version = f"{stem}/{document.file_name}", _signed_version(turn.signature)
            originals.append(Original(f"{path}.xades", f"Podpis XAdES: {turn.role}", stored))
            originals.append(Original(path, "Wersja objęta tym podpisem", version))
    return originals


def _signed_version(xades: Signature) -> StoredFile:
    """It signs the PDF with the earlier parties' signatures, or else the PDF as issued."""
    issued, latest = xades.document.original, file_before(xades.document, xades.role)
    if issued is None or issued == latest:
        return latest
    try:
        named = confined(named_digests, files.read_stored(xades.file))
    except Failed:
        return latest
    algorithms = {algorithm for algorithm, _ in named}
    for version in (latest, issued):
        pdf = files.read_stored(version)
        if any((one, hashlib.new(one, pdf).hexdigest()) in named for one in algorithms):
            return version
    return latest


def _scan_suffix(name: str) -> str:
    suffix = PurePath(name).suffix.lower()
    return suffix if suffix in _SCAN_SUFFIXES else ".bin"


def _reading_copy(document: Document, turns: list[sheet.Turn], originals: list[Original]) -> bytes:
    """Made from the PDF as issued: no signer's file is parsed here, and none of it is copied."""
    from formats.pdf.copies import reading_copy

    assert document.original
    scans: list[tuple[sheet.Turn, Scan]] = [
        (turn, drawn(turn.signature.file))
        for turn in turns
        if turn.signature and turn.signature.method == Signature.Method.SCAN
    ]
    context = sheet.context(document, turns) | {"originals": originals, "scans": scans}
    return reading_copy(
        files.read_stored(document.original),
        title=f"Kopia do akt dokumentu nr {document.number}",
        banner=sheet.banner(document),
        boxes={field_name(turn.number - 1): sheet.box_lines(turn) for turn in turns},
        appendix=render_pdf("projects/documents/sheet.html", context, Stamp(document.number)),
    )
