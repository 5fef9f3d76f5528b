"""Peak memory of reading the heaviest spreadsheets and of showing the largest scans.

    python -m benchmarks.memory [--folder DIR] [NAME...]

Each file is made up, then read by a process that has loaded Django, as the web server has. The
figure is the peak of that process or of its decoder, whichever is larger.
"""

import argparse
import sys
import tempfile
import time
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.measure import Scorecard, run_for_peak_mb

LIMIT_MB, SIDE = 500, 13_000

_READ = """
import os, sys, django
os.environ.update(DJANGO_SETTINGS_MODULE="config.settings", PSIP_DATA_DIR=sys.argv[1] + ".data")
django.setup()
import config.urls
from formats import images, messages, workbooks
with open(sys.argv[1], "rb") as file:
    try:
        if workbooks.is_workbook(file.read(1000)):
            file.seek(0)
            sheets = workbooks.read_sheets(file.read(), "file")
            print("read", sum(len(sheet.rows) for sheet in sheets), "rows")
        else:
            jpeg = images.page_as_jpeg(file, max(images.count_pages(file), 1))
            open(sys.argv[1] + ".shown.jpg", "wb").write(jpeg)
            print("shown")
    except messages.Refusal as refusal:
        print("refused:", str(refusal)[:60])
"""


def _zip(path: Path, parts: dict[str, Iterable[str]]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, pieces in parts.items():
            with archive.open(name, "w") as part:
                part.writelines(piece.encode() for piece in pieces)


def xlsx(path: Path, row: Callable[[int], str], rows: int, shared: str = "Łąka trwała") -> None:
    def sheet() -> Iterable[str]:
        yield "<worksheet><sheetData>"
        yield from (f"<row>{row(number)}</row>" for number in range(rows))
        yield "</sheetData></worksheet>"

    link = '<Relationships><Relationship Id="a" Target="sheet.xml"/></Relationships>'
    parts: dict[str, Iterable[str]] = {
        "xl/workbook.xml": ['<workbook><sheets><sheet name="A" id="a"/></sheets></workbook>'],
        "xl/_rels/workbook.xml.rels": [link],
        "xl/sharedStrings.xml": [f"<sst><si><t>{shared}</t></si></sst>"],
        "xl/sheet.xml": sheet(),
    }
    _zip(path, parts)


SHARED, NUMBER = '<c t="s"><v>0</v></c>', "<c><v>5400200.56</v></c>"


def _texts(row: int, count: int) -> str:
    return "".join(f"<c><is><t>Działka {row}/{n}</t></is></c>" for n in range(count))


def _repeated_ods(path: Path) -> None:
    cell = '<table:table-cell table:number-columns-repeated="1000" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    sheet = f"<office:spreadsheet><table:table>{row}</table:table></office:spreadsheet>"
    _zip(path, {"content.xml": [sheet]})


def _html(path: Path) -> None:
    rows = (f"<tr><td>Działka {row}</td>{'<td>0007</td>' * 9}</tr>" for row in range(200_000))
    path.write_text(f"<table>{''.join(rows)}</table>")


def _drawing(bands: int) -> Any:
    """Dark diagonal stripes on light paper."""
    import pyvips

    place = pyvips.Image.xyz(SIDE, SIDE)
    stripes = (place[0] + place[1]) % 1300 < 200
    image = stripes.ifthenelse([20, 40, 160, 255][:bands], [250, 245, 220, 255][:bands])
    return image.cast("uchar").copy(interpretation="srgb" if bands > 1 else "b-w")


def _picture(path: Path, bands: int = 3, **options: object) -> None:
    _drawing(bands).write_to_file(str(path), **options)


def _in_pillow(path: Path, mode: str, pages: int = 1, **options: Any) -> None:
    from PIL import Image

    grey = Image.frombytes("L", (SIDE, SIDE), _drawing(1).write_to_memory())
    picture = grey.convert(mode, dither=Image.Dither.NONE)
    if pages > 1:
        options |= {"save_all": True, "append_images": [picture] * (pages - 1)}
    picture.save(path, **options)


def _pdf(path: Path, jpeg: bool, **options: object) -> None:
    import pikepdf

    image = _drawing(3)
    data = image.jpegsave_buffer(**options) if jpeg else zlib.compress(image.write_to_memory(), 1)
    with pikepdf.new() as pdf:
        name, page = pikepdf.Name, pdf.add_blank_page(page_size=(900, 900))
        stream = pdf.make_stream(data, Subtype=name.Image, Width=SIDE, Height=SIDE)
        stream.ColorSpace, stream.BitsPerComponent = name.DeviceRGB, 8
        stream.Filter = name.DCTDecode if jpeg else name.FlateDecode
        page.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(Scan=stream))
        page.Contents = pdf.make_stream(b"900 0 0 900 0 0 cm /Scan Do")
        pdf.save(path)


FILES: dict[str, Callable[[Path], None]] = {
    "register-200000x25.xlsx": partial(
        xlsx, row=lambda n: _texts(n, 4) + NUMBER * 6 + SHARED * 15, rows=200_000
    ),
    "points-650000x4.xlsx": partial(xlsx, row=lambda n: NUMBER * 4, rows=650_000),
    "distinct-texts.xlsx": partial(xlsx, row=lambda n: _texts(n, 20), rows=150_000),
    "too-many-cells.xlsx": partial(xlsx, row=lambda n: NUMBER * 50, rows=200_000),
    "one-long-text.xlsx": partial(xlsx, row=lambda n: SHARED, rows=100_000, shared="x" * 32_000),
    "repeated.ods": _repeated_ods,
    "register-200000x10.html": _html,
    "rgba.png": partial(_picture, bands=4, compression=1),
    "rgba-interlaced.png": partial(_picture, bands=4, compression=1, interlace=True),
    "baseline.jpg": _picture,
    "progressive.jpg": partial(_picture, interlace=True, subsample_mode="off"),
    "lzw.tif": partial(_picture, compression="lzw"),
    "one-strip.tif": partial(_in_pillow, mode="RGB", compression="tiff_lzw", strip_size=2**30),
    "group4-3-pages.tif": partial(_in_pillow, mode="1", pages=3, compression="group4"),
    "palette.bmp": partial(_in_pillow, mode="P"),
    "group4.pdf": partial(_in_pillow, mode="1"),
    "flate.pdf": partial(_pdf, jpeg=False),
    "jpeg.pdf": partial(_pdf, jpeg=True),
    "progressive.pdf": partial(_pdf, jpeg=True, interlace=True),
}


def main(files: Mapping[str, Callable[[Path], None]] = FILES, script: str = _READ) -> int:
    parser = argparse.ArgumentParser(description="Peak memory on heavy spreadsheets and scans.")
    parser.add_argument("names", nargs="*", default=list(files))
    parser.add_argument("--folder", type=Path, help="keep the files here, and use those it has")
    arguments, card = parser.parse_args(), Scorecard()
    with tempfile.TemporaryDirectory() as scratch:
        folder, said = arguments.folder or Path(scratch), Path(scratch, "said")
        for name in arguments.names:
            if not (folder / name).exists():
                files[name](folder / name)
            start = time.perf_counter()
            peak = run_for_peak_mb([sys.executable, "-c", script, folder / name], said)
            outcome = said.read_text().strip()
            if not outcome:
                raise RuntimeError(f"{name} was neither read nor refused")
            took = time.perf_counter() - start
            card.at_most(f"{name} ({outcome}; {took:.0f} s), MB", peak, LIMIT_MB)
    return card.status


if __name__ == "__main__":
    sys.exit(main())
