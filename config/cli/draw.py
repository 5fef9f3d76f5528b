"""`psip draw`: GML or SWDE files as a base map, or as layers for QGIS."""

import argparse
import os
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from config.cli.files import open_input, output_file
from config.cli.terminal import OK, AddParser, warn
from formats.messages import MAX_LISTED, Refusal, excerpt, listing, located, msg
from formats.numbers import parse_decimal

if TYPE_CHECKING:
    from maps.drawing.objects import Box
    from maps.drawing.picture import Picture
    from maps.index import MapIndex

EXTENSIONS = (".png", ".svg", ".pdf", ".dxf", ".gpkg")
#: Millimetres of paper around the data, so that the outermost symbols and labels are whole.
_MARGIN = 10
#: Metres. No coordinate on Earth is larger.
_FARTHEST = 100_000_000
#: The index's note on strays. The command says for itself what becomes of them.
_ABOUT_THE_SCREEN = msg("Some objects lie far from the others, outside the first view.")


def register(add_parser: AddParser) -> None:
    parser = add_parser("draw", help="draw GML or SWDE as a base map")
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="GML or SWDE, or a ZIP of them")
    add(
        "--bbox",
        nargs=4,
        type=_number(-_FARTHEST, _FARTHEST),
        metavar=("XMIN", "YMIN", "XMAX", "YMAX"),
        help="the area to draw; X is north and Y is east (default: all the data)",
    )
    add("--scale", type=_scale, default=500, metavar="N", help="1:N (default: 500)")
    add("--dpi", type=_number(10, 2400), default=200, metavar="N", help="of a PNG (default: 200)")
    add("-o", "--output", required=True, metavar="OUT", help=f"a {', '.join(EXTENSIONS)} file")
    parser.set_defaults(run=run)


def _number(least: int, most: int) -> Callable[[str], float]:
    def read(text: str) -> float:
        number = parse_decimal(text.strip())
        if number is None or not least <= number <= most:
            raise argparse.ArgumentTypeError(f"{text!r} is not a number from {least} to {most}")
        return number

    return read


def _scale(text: str) -> float:
    return _number(10, 10_000_000)(text.removeprefix("1:"))


def run(arguments: argparse.Namespace) -> int:
    from maps.index import MapIndex, build_index

    extension = _check_output(arguments.output, arguments.files)
    asked = _asked_box(*arguments.bbox) if arguments.bbox else None
    sources = [(path, partial(open_input, path)) for path in dict.fromkeys(arguments.files)]
    with output_file(arguments.output) as staged, tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "map.sqlite"
        warn(*(note for note in build_index(sources, path).notes if note != _ABOUT_THE_SCREEN))
        with MapIndex(path) as index:
            _name_broken(index)
            if index.summary.covered is None:
                cause = msg("there is no object with a geometry to draw.")
                raise Refusal(located(cause, listing(arguments.files)))
            if asked:
                _check_holds_data(index, asked)
            if extension == ".gpkg":
                staged.write_bytes(_layers(index, asked))
            else:
                box = asked or _extent(index, arguments.scale)
                staged.write_bytes(_drawing(index, box, extension, arguments))
    return OK


def _check_output(output: str, inputs: Sequence[str]) -> str:
    """Return the extension that names the format."""
    extension = Path(output).suffix.lower()
    if extension not in EXTENSIONS:
        cause = msg("the name must end in one of: %(names)s.", names=listing(EXTENSIONS))
    elif not os.path.exists(output):
        return extension
    elif not os.path.isfile(output):
        cause = msg("this is not an ordinary file. Name another.")
    elif any(os.path.exists(path) and os.path.samefile(path, output) for path in inputs):
        cause = msg("the output would overwrite the input.")
    else:
        return extension
    raise Refusal(located(cause, output))


def _asked_box(south: float, west: float, north: float, east: float) -> "Box":
    from maps.drawing.objects import Box

    if north - south < 0.01 or east - west < 0.01:
        raise Refusal(
            msg(
                "--bbox takes XMIN YMIN XMAX YMAX, where X is north and Y is east. "
                "Each minimum must be less than its maximum."
            )
        )
    return Box(west, south, east, north)


def _as_typed(box: "Box") -> str:
    return " ".join(f"{side:.2f}" for side in (box.south, box.west, box.north, box.east))


def _check_holds_data(index: "MapIndex", box: "Box") -> None:
    """An empty box is still drawn, as one tile of many may be, unless its axes are swapped."""
    if index.count_within(box):
        return
    swapped = box._replace(west=box.south, south=box.west, east=box.north, north=box.east)
    if index.count_within(swapped):
        raise Refusal(
            msg(
                "X and Y seem to be swapped in --bbox: X is north and Y is east. Try --bbox %(box)s",
                box=_as_typed(swapped),
            )
        )
    assert index.summary.covered
    warn(
        msg(
            "No object lies in --bbox, so the result is empty. The data lies in %(box)s.",
            box=_as_typed(index.summary.covered),
        )
    )


def _name_broken(index: "MapIndex") -> None:
    """The first few objects whose geometry could not be read. A note has said how many there are."""
    summary = index.summary
    if summary.bounds and index.count_within(summary.bounds) == summary.count:
        return
    broken = ((record, record.fault) for record in index.records() if record.fault)
    for record, fault in islice(broken, MAX_LISTED):
        name = excerpt(f"{record.type} {record.gml_id}", 120)
        warn(located(located(fault, name), record.file, record.line))


def _extent(index: "MapIndex", scale: float) -> "Box":
    """The box to draw when none is asked for. Says which objects lie too far off to be in it."""
    extent, bounds = index.summary.covered, index.summary.bounds
    assert extent and bounds
    box = extent.grown(_MARGIN * scale / 1000)
    if extent != bounds:
        _name_strays(index, box)
    return box


def _name_strays(index: "MapIndex", box: "Box") -> None:
    import shapely

    area = shapely.box(*box)
    strays = [r for r in index.records() if r.geometry and not area.covers(r.geometry.envelope)]
    if strays:
        warn(
            msg(
                "Objects far from the rest were left out or cut short (%(count)s): %(names)s. "
                "Use --bbox to draw them.",
                count=len(strays),
                names=listing(f"{excerpt(r.gml_id or r.type)} ({r.file}:{r.line})" for r in strays),
            )
        )


def _layers(index: "MapIndex", box: "Box | None") -> bytes:
    """Every current object, or, whole, those that reach into the box."""
    from maps.drawing.outputs.geopackage import to_layers

    records = index.within(box, stop=index.count_within(box)) if box else index.records()
    return to_layers(records, index.summary.system)


def _drawing(index: "MapIndex", box: "Box", extension: str, arguments: argparse.Namespace) -> bytes:
    from maps.drawing.outputs import pdf, png
    from maps.drawing.svg import to_svg
    from maps.index import picture_of

    def draw() -> "Picture":
        # Pictures and drawings may be laid side by side, but a page is read alone.
        picture = picture_of(
            [index], box, arguments.scale, strict=True, extract=extension == ".pdf"
        )
        if (
            not (picture.shapes or picture.texts)
            and arguments.scale > 1000
            and index.count_within(box)
        ):
            warn(msg("This scale shows none of the objects here. Try --scale 500."))
        return picture

    if extension == ".png":
        png.pixel_size(box, arguments.scale, arguments.dpi)  # Refuses before the work is done.
        return png.to_png(draw(), arguments.dpi)
    if extension == ".pdf":
        pdf.page_size(box, arguments.scale)  # The same.
        return pdf.to_pdf(draw(), Path(arguments.output).stem)
    if extension == ".svg":
        size = pdf.paper_size(box, arguments.scale)
        return to_svg(draw(), size.real, size.imag, "mm", background="#ffffff").encode()
    from maps.drawing.outputs.dxf import to_dxf

    return to_dxf(draw())
