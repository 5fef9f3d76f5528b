"""A whole drawing, moved by a run's fitted transformation."""

import re
from collections.abc import Callable
from pathlib import PureWindowsPath

from formats.drawings import geojson, geopackage, shapefiles
from formats.drawings.crs import Crs
from formats.drawings.job import BINARY_DXF, MAX_BYTES, Job, Points, Rewritten
from formats.limits import check_size
from formats.messages import Refusal, excerpt, listing, located, msg
from formats.packers import refuse_other_packer
from formats.report import Block, Heading, Paragraph, Table
from transforms.geodesy.arrays import Complexes, plane
from transforms.geodesy.catalogue import EPSG, SYSTEMS
from transforms.geodesy.ellipsoids import GRS80
from transforms.geodesy.projections import GaussKruger, QuasiStereographic
from transforms.geodesy.systems import System
from transforms.tools.outcome import Input, Outcome


def _rewrite_dxf(data: bytes, job: Job) -> Rewritten:
    from formats.drawings import dxf  # ezdxf would slow the start of every process.

    return dxf.rewrite(data, job)


_FORMATS = {
    "DXF": (_rewrite_dxf, ".dxf"),
    "GeoJSON": (geojson.rewrite, ".geojson"),
    "Shapefile": (shapefiles.rewrite, ".zip"),
    "GeoPackage": (geopackage.rewrite, ".gpkg"),
}
_MAX_ROWS = 300


def transform_drawing(
    drawing: Input, move: Callable[[Complexes], Complexes], *, source: System, target: System
) -> Outcome:
    """`move` works on north + 1j·east, and gives NaN for a point that it does not cover."""

    def east_first(points: Points) -> Points:
        moved = move(plane(points.imag, points.real))
        return plane(moved.imag, moved.real)

    kind = _format(drawing)
    rewrite, suffix = _FORMATS[kind]
    job = Job(drawing.name, east_first, _crs(source), _crs(target))
    result = rewrite(drawing.data, job)
    count = result.objects.total()
    if not result.points:
        raise job.refusal(msg("the file is empty: it holds no points."))
    verdict = msg("Objects transformed to %(system)s: %(count)s.", system=target.code, count=count)
    if result.left_out:
        verdict = msg(
            "%(verdict)s These files were left out: %(files)s.",
            verdict=verdict,
            files=listing(result.left_out),
        )
    if result.passed_over:
        verdict = msg(
            "%(verdict)s These files hold no drawing and were passed over: %(files)s.",
            verdict=verdict,
            files=listing(result.passed_over),
        )
    if result.layouts:
        verdict = msg(
            "%(verdict)s Point the viewports of these layouts at the new place: %(layouts)s.",
            verdict=verdict,
            layouts=listing(map(excerpt, result.layouts)),
        )
    system = re.sub(r"\W+", "-", target.code).strip("-")
    return Outcome(
        passed=not (result.left_out or result.layouts),
        verdict=verdict,
        blocks=_blocks(kind, result, source, target),
        figures={
            "format": kind,
            "objects": count,
            "points": result.points,
            "left_out": result.left_out,
        },
        files={f"{PureWindowsPath(drawing.name).stem}_{system}{suffix}": result.data},
    )


def _format(drawing: Input) -> str:
    check_size(drawing.data, drawing.name, MAX_BYTES)
    head = drawing.data[:4096]
    refuse_other_packer(head, drawing.name)
    if head.startswith(b"SQLite format 3\0"):
        return "GeoPackage"
    if head.startswith(b"PK"):
        return "Shapefile"
    if head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{"):
        return "GeoJSON"
    if head.startswith(BINARY_DXF) or re.search(rb"0\s+SECTION\s", head):
        return "DXF"
    cause = msg("this is not DXF, GeoJSON, GeoPackage or a ZIP of Shapefiles. Save a DWG as DXF.")
    raise Refusal(located(cause, drawing.name))


def _crs(system: System) -> Crs:
    projection, ellipsoid = system.projection, system.ellipsoid
    if not isinstance(projection, GaussKruger | QuasiStereographic):
        raise Refusal(msg("A drawing needs a plane system, not %(system)s.", system=system.code))
    if system.local:
        return Crs(system.code.removeprefix("local:"))
    # EPSG does not tell the mathematical "1965" from the empirical one.
    codes = tuple(number for number, code in EPSG.items() if SYSTEMS[code].projection == projection)
    datum = "ETRS89" if system.code.startswith("UTM") else "ETRF2000_Poland"
    latitude, method = 0.0, "Transverse_Mercator"
    if isinstance(projection, QuasiStereographic):
        latitude, method = projection.latitude, "Oblique_Stereographic"
    return Crs(
        system.code,
        codes,
        datum if ellipsoid == GRS80 else "Pulkovo_1942_58",
        (ellipsoid.name, ellipsoid.a, 1 / ellipsoid.f),
        method,
        {
            "latitude_of_origin": latitude,
            "central_meridian": projection.meridian,
            "scale_factor": projection.scale,
            "false_easting": projection.origin.imag,
            "false_northing": projection.origin.real,
        },
    )


def _blocks(kind: str, result: Rewritten, source: System, target: System) -> list[Block]:
    summary = [
        ["Format", kind],
        ["Układ pierwotny", source.code],
        ["Układ wtórny", target.code],
        ["Przeliczone obiekty", str(result.objects.total())],
        ["Przeliczone punkty", str(result.points)],
    ]
    rows = [
        [excerpt(layer, 255) or "–", name, str(count)]
        for (layer, name), count in sorted(result.objects.items())
    ]
    blocks: list[Block] = [
        Table([], summary),
        Paragraph(
            "Wysokości, atrybuty i treść napisów pozostały bez zmian. Zapisane w nich współrzędne, "
            "długości i pola powierzchni odnoszą się nadal do układu pierwotnego."
        ),
        Heading("Przeliczone obiekty"),
        Table(["Warstwa", "Rodzaj", "Liczba"], rows[:_MAX_ROWS], (2,)),
    ]
    if len(rows) > _MAX_ROWS:
        blocks.append(Paragraph(f"Pokazano {_MAX_ROWS} z {len(rows)} pozycji."))
    return blocks
