"""What the symbols of slopes, levees and retaining walls are drawn from."""

import math

import shapely

from deliverables.checks.beyond.family import Family
from deliverables.checks.item import Item
from deliverables.checks.marks import mark
from deliverables.checks.nearby import JOINED
from formats.gml import Feature
from formats.gml.elements import local_name
from formats.gml.presentation import vertices_in
from formats.messages import msg

_TOP = ("poczatekGorySkarpy", "koniecGorySkarpy")
_ENDS = ["{*}" + name for name in (*_TOP, "poczatekGoryKolejnejSkarpy", "koniecGoryKolejnejSkarpy")]
_SLOPES = ("OT_Skarpa", "OT_Wody", "BDZ_BudowlaZiemna")
_LEVEES = (("OT_Wody", "w"), ("OT_Wody", "g"))
_WALLS = {"OT_Budowle": "n", "BDZ_UmocnienieDrogoweKolejoweLubWodne": "scianaOporowa"}
#: In metres. An end farther off is not marked on the map, where nobody would look for it.
_IN_SIGHT = 100


class Slopes(Family):
    rules = ("slope-top", "wall-direction")

    def concerns(self, feature: Feature) -> bool:
        return feature.type in _WALLS or (feature.type in _SLOPES and "slope-top" in self.on)

    def see(self, item: Item) -> None:
        subject = item.subject
        if subject.type in _WALLS:
            lacking = item.kind == _WALLS[subject.type] and not item.has("poliliniaKierunkowa")
            if lacking and shapely.get_dimensions(item.geometry) == 2:
                message = msg(
                    "A retaining wall drawn as an area needs poliliniaKierunkowa, or its symbol "
                    "cannot be drawn. Add it."
                )
                self.findings.add("wall-direction", subject, message)
        elif (subject.type, item.kind) in _LEVEES and not all(map(item.has, _TOP)):
            message = msg(
                "A levee or dyke needs the ends of its top, or its symbol cannot be drawn. "
                "Add poczatekGorySkarpy and koniecGorySkarpy."
            )
            self.findings.add("slope-top", subject, message, "absent")
        else:
            self._check_ends(item)

    def _check_ends(self, item: Item) -> None:
        vertices = item.points @ (1, 1j)
        for holder in item.feature.element.iterchildren(*_ENDS):
            for end in vertices_in(holder):
                distances = abs(vertices - complex(*end))
                if JOINED < (distance := float(distances.min())) < math.inf:
                    message = msg(
                        "%(name)s is %(distance)s m from the nearest vertex of the outline. "
                        "Put it on the vertex where the top starts or ends.",
                        name=local_name(holder),
                        distance=round(distance, 2),
                    )
                    point = end if distance < _IN_SIGHT else item.points[distances.argmin()]
                    detail = f"{local_name(holder)} {end[1]:.2f} {end[0]:.2f}"
                    mark(self.findings, "slope-top", item.subject, point, message, detail)
