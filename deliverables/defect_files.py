"""Files that come from defects: their attachments, and their pins for the contractor's program."""

import io
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from django.db.models import QuerySet
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from django.utils import translation
from shapely import Geometry

from core.views.downloads import attachment, layer_file
from core.workdays import last_day
from deliverables.models import Defect, DefectAttachment
from formats.gis import Layer
from formats.points.writer import write_points
from maps.systems import moved
from projects.access import Access
from projects.roles import Right

#: The extensions in which defects are exported, with each one's name.
EXPORTS = {"gpkg": "GeoPackage", "geojson": "GeoJSON", "dxf": "DXF", "txt": "TXT (nr X Y)"}
_FIELDS = ["nr", "produkt", "miejsce", "opis", "podstawa", "termin", "stan", "odpowiedz"]
#: In metres: 2.5 mm on a map at 1:500.
_DXF_TEXT_HEIGHT = 1.25
#: The most characters that older CAD programs take in one text.
_DXF_TEXT_LENGTH = 250
#: Point lists are read with a limit on the length of a line.
_REMARK_LENGTH = 900


class _Placed(NamedTuple):
    defect: Defect
    #: Tells it from the others in the file: "U3" or, among several deliverables, "12-U3".
    number: str
    geometry: Geometry | None

    @property
    def remark(self) -> str:
        """Its state, place and description, on one line."""
        text = f"[{self.defect.status.label}] {self.defect.place}: {self.defect.description}"
        return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def opened_attachment(access: Access, defect: Defect, part: int) -> DefectAttachment:
    """A photo or a sketch may show an operat, so it opens only to those who may open scans."""
    found = get_object_or_404(defect.attachments.select_related("file"), pk=part)
    access.require(Right.READ_SCANS)
    return found


def pin_in_system(defect: Defect, system: str) -> Geometry | None:
    return moved(defect.present_pin.geometry, defect.pin_system, system)


def exported(defects: QuerySet[Defect], system: str, kind: str) -> FileResponse:
    """The defects as one of `EXPORTS`. DXF and the point list hold only those that are pinned."""
    if kind not in EXPORTS:
        raise Http404
    rows = list(defects.select_related("deliverable"))
    several = len({defect.deliverable_id for defect in rows}) > 1
    placed = [
        _Placed(
            defect,
            f"{defect.deliverable_id}-{defect.mark}" if several else defect.mark,
            pin_in_system(defect, system),
        )
        for defect in rows
    ]
    with translation.override("pl"):
        if kind == "dxf":
            return attachment(_drawing(placed), "usterki.dxf")
        if kind == "txt":
            return attachment(_point_list(placed), "usterki.txt")
        return layer_file(_layer(placed), system, kind)


def _layer(placed: Iterable[_Placed]) -> Layer:
    rows = [
        (
            geometry,
            [
                number,
                defect.deliverable.name,
                defect.place,
                defect.description,
                defect.basis,
                last_day(defect.due_on).isoformat(),
                str(defect.status.label),
                defect.reply,
            ],
        )
        for defect, number, geometry in placed
    ]
    return Layer("usterki", _FIELDS, rows)


def _points(placed: Iterable[_Placed]) -> Iterator[tuple[str, float, float, str]]:
    """Each pin's number, north, east and remark. An area is followed by its corners: U3.1, U3.2."""
    for each in placed:
        if each.geometry is not None:
            inside = each.geometry.representative_point()
            yield each.number, inside.y, inside.x, each.remark[:_REMARK_LENGTH]
            if each.geometry.geom_type == "Polygon":
                for corner, (east, north) in enumerate(each.geometry.exterior.coords[:-1], 1):
                    yield f"{each.number}.{corner}", north, east, ""


def _point_list(placed: Iterable[_Placed]) -> bytes:
    points = list(_points(placed))
    if not points:
        return b""
    numbers, north, east, remarks = zip(*points, strict=True)
    # A reader would take these for the separators of the list's columns.
    plain = [remark.translate(str.maketrans(';|"', ",/'")) for remark in remarks]
    lines = write_points(numbers, np.array(north), np.array(east), rest=plain, decimals=2)
    return "".join(lines).replace("\n", "\r\n").encode()


def _drawing(placed: Iterable[_Placed]) -> bytes:
    """A layer for each state, and one for the descriptions, which can be switched off."""
    from ezdxf.filemanagement import new  # It is slow to import.

    document = new("R2010", units=6)  # Metres.
    model, height = document.modelspace(), _DXF_TEXT_HEIGHT
    for name, colour in (("USTERKI", 1), ("USTERKI_ZAMKNIETE", 8), ("USTERKI_OPISY", 1)):
        document.layers.add(name, color=colour)
    for each in placed:
        if each.geometry is None:
            continue
        on = {"layer": "USTERKI_ZAMKNIETE" if each.defect.closed_on else "USTERKI"}
        x, y = each.geometry.representative_point().coords[0]
        if each.geometry.geom_type == "Polygon":
            model.add_lwpolyline(each.geometry.exterior.coords[:-1], close=True, dxfattribs=on)
        else:
            model.add_point((x, y), dxfattribs=on)
            model.add_circle((x, y), height, dxfattribs=on)
        left = x + 1.5 * height
        model.add_text(each.number, height=height, dxfattribs=on).set_placement((left, y))
        model.add_text(
            _cad_text(each.remark), height=0.6 * height, dxfattribs={"layer": "USTERKI_OPISY"}
        ).set_placement((left, y - height))
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


def _cad_text(text: str) -> str:
    """CAD programs read `%%u`, `%<…>%`, `\\U+…` and `^J` as commands, so those are broken up."""
    plain = re.sub("%(?=[%<])", "% ", text).replace("\\", "/").replace("^", "^ ")
    return plain[:_DXF_TEXT_LENGTH].rstrip("^ ")
