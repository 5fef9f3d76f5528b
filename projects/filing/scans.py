"""The scan of a hand signature as pictures to print. It is decoded in the confined process."""

import base64
import io
from dataclasses import dataclass

from PIL import Image

from core.models import StoredFile
from core.services import files
from formats.images import count_pages, page_as_jpeg
from formats.messages import Refusal

#: Of a longer scan the first page is shown, and the last ones, where the signatures are.
MAX_PAGES = 12


@dataclass(frozen=True)
class Picture:
    page: int
    #: In Base64.
    jpeg: str
    landscape: bool


@dataclass(frozen=True)
class Scan:
    page_count: int
    pictures: list[Picture]

    @property
    def whole(self) -> bool:
        return 0 < self.page_count == len(self.pictures)


def drawn(stored: StoredFile) -> Scan:
    """Drawing stops at a page that cannot be drawn, since the next may take as long to fail."""
    pictures = []
    with files.open_stored(stored) as file:
        count = count_pages(file)
        for page in [1, *range(max(2, count - MAX_PAGES + 2), count + 1)]:
            try:
                jpeg = page_as_jpeg(file, page)
            except Refusal:
                break
            width, height = Image.open(io.BytesIO(jpeg)).size
            pictures.append(Picture(page, base64.b64encode(jpeg).decode(), width > height))
    return Scan(count, pictures)
