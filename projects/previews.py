"""A document's pages, as its preview lists them."""

from functools import lru_cache
from typing import BinaryIO, NamedTuple, cast

from core.models import StoredFile
from core.services.files import DamagedFile, open_stored
from projects.models import Document


class PageSize(NamedTuple):
    """In points. With it a browser keeps the page's place, and fetches only the pages in view."""

    width: int
    height: int


def pages_of(document: Document) -> tuple[PageSize, ...]:
    """Empty while there is no PDF, or if it is damaged, which its download reports.

    They are read from the file that PSIP itself printed. Signatures add no page to it.
    """
    digest = document.file_id and (document.original_id or document.file_id)
    try:
        return _sizes(digest) if digest else ()
    except DamagedFile:
        return ()


@lru_cache(maxsize=32)
def _sizes(digest: str) -> tuple[PageSize, ...]:
    import pikepdf  # Slow to import, and few pages need it.

    with (
        open_stored(StoredFile.objects.get(pk=digest)) as file,
        pikepdf.open(cast(BinaryIO, file)) as pdf,
    ):
        boxes = [pikepdf.Rectangle(pikepdf.Array(page.mediabox)) for page in pdf.pages]
    return tuple(PageSize(round(box.width), round(box.height)) for box in boxes)
