"""A made-up town of any size in 2021 GML: the same house and garden, shifted and turned a little."""

import cmath
import math
import random
import uuid
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from formats.gml.feature import MODELS

ORIGIN = complex(7_470_000, 5_790_000)
PLOT = complex(32, 60)

_PREFIXES = {"EGB": "EGiB", "OT": "BDOT500", "GES": "GESUT"}
_WHEN = "2026-01-05T10:00:00"
_SRS = 'srsName="urn:ogc:def:crs:EPSG::2178"'


def _box(west: float, south: float, east: float, north: float) -> list[complex]:
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return [complex(*corner) for corner in corners]


def _run(north: float) -> list[complex]:
    return [complex(east, north) for east in (0, 8, 19, 32)]


#: Class, attributes, vertices within the plot, and whether the file places a label.
_THINGS: list[tuple[str, str, list[complex], bool]] = [
    ("EGB_DzialkaEwidencyjna", "idDzialki=000000_2.0001.{n}", _box(0, 12, 32, 60), True),
    (
        "EGB_KonturUzytkuGruntowego",
        "idUzytku=000000_2.0001.UG.{n} OFU=B",
        _box(0, 12, 32, 40),
        True,
    ),
    (
        "EGB_Budynek",
        "idBudynku=000000_2.0001.{n}_BUD rodzajWgKST=m liczbaKondygnacjiNadziemnych=2",
        _box(8, 20, 20, 30),
        True,
    ),
    ("EGB_PunktGraniczny", "idPunktu=000000_2.0001.{n}a rodzajStabilizacji=3", [12j], False),
    ("EGB_PunktGraniczny", "idPunktu=000000_2.0001.{n}b rodzajStabilizacji=3", [60j], False),
    ("OT_Komunikacja", "rodzajObiektu=j rodzajNawierzchni=mb", _box(0, 2, 32, 8), True),
    ("OT_Komunikacja", "rodzajObiektu=c rodzajNawierzchni=kb", _box(0, 8, 32, 10), False),
    ("OT_Komunikacja", "rodzajObiektu=u rodzajNawierzchni=kb", _box(22, 10, 26, 30), True),
    ("OT_Ogrodzenia", "rodzajOgrodzenia=o", [22 + 12j, 12j, 60j, 32 + 60j], False),
    ("OT_Ogrodzenia", "rodzajOgrodzenia=b", [22 + 12j, 26 + 12j], False),
    ("OT_ZagospodarowanieTerenu", "rodzajObiektu=l", [7 + 45j], False),
    ("OT_ZagospodarowanieTerenu", "rodzajObiektu=g", [24 + 52j], False),
    ("OT_Rzedna", "rodzajRzednej=n rzedna=101.3", [14 + 50j], True),
    ("OT_Rzedna", "rodzajRzednej=s rzedna=101.12", [6 + 5j], True),
    ("GES_PrzewodWodociagowy", "typPrzewodu=o srednica=110", _run(1), True),
    ("GES_PrzewodWodociagowy", "typPrzewodu=o srednica=40", [10 + 1j, 10 + 20j], False),
    ("GES_PrzewodKanalizacyjny", "typPrzewodu=s srednica=200", _run(4), True),
    ("GES_PrzewodElektroenergetyczny", "typPrzewodu=n", _run(11), True),
    ("GES_UrzadzeniaSiecKanalizacyjna", "rodzajUrzadzenia=s", [19 + 4j], False),
    ("GES_UrzadzeniaSiecWodociagowa", "rodzajUrzadzenia=w", [10 + 2j], False),
]


def write_made_up_map(path: Path, count: int) -> None:
    """A square of `count` objects, about a hundred to the hectare, with labels for half of them."""
    namespaces = {base: name for name, (base, model) in MODELS.items() if model == 2021}
    declared = " ".join(f'xmlns:{p}="{namespaces[base]}"' for p, base in _PREFIXES.items())
    with path.open("w", encoding="utf-8") as file:
        file.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n<gml:FeatureCollection gml:id="made-up" '
            'xmlns:gml="http://www.opengis.net/gml/3.2" '
            f'xmlns:xlink="http://www.w3.org/1999/xlink" {declared}>\n'
        )
        file.writelines(islice(_objects(count), count))
        file.write("</gml:FeatureCollection>\n")


def _objects(count: int) -> Iterator[str]:
    chance = random.Random(1)  # noqa: S311
    plots = math.ceil(count / len(_THINGS))
    across = math.ceil(math.sqrt(plots * PLOT.imag / PLOT.real))
    for plot in range(plots):
        row, column = divmod(plot, across)
        corner = complex(column * PLOT.real, row * PLOT.imag)
        for name, attributes, vertices, labelled in _THINGS:
            shift = complex(chance.uniform(-0.3, 0.3), chance.uniform(-0.3, 0.3))
            places = [ORIGIN + (corner + at + shift) * cmath.rect(1, 0.1) for at in vertices]
            local_id = str(uuid.UUID(int=chance.getrandbits(128)))
            yield _member(name, attributes.format(n=plot + 1), places, labelled, local_id)


def _member(name: str, attributes: str, places: list[complex], labelled: bool, own: str) -> str:
    prefix = name.partition("_")[0]

    def tag(name: str, content: str, extra: str = "") -> str:
        return f"<{prefix}:{name}{extra}>{content}</{prefix}:{name}>\n"

    namespace = f"PL.PZGiK.0000.{_PREFIXES[prefix]}"
    gml_id = f"{namespace}_{own}_{_WHEN.replace(':', '-')}"
    identity = tag("lokalnyId", own) + tag("przestrzenNazw", namespace) + tag("wersjaId", _WHEN)
    parts = [tag("idIIP", tag(f"{prefix}_IdentyfikatorIIP", identity))]
    parts += [tag("startObiekt", _WHEN), tag("startWersjaObiekt", _WHEN)]
    if prefix != "EGB":
        parts += [tag("zrodlo", "O"), tag("numerOperatu", f"P.0000.2026.{int(own[:2], 16)}")]
    parts.append(tag("geometria", _geometry(places)))
    parts += [tag(*pair.split("=")) for pair in attributes.split()]
    features = [tag(name, "".join(parts), f' gml:id="{gml_id}"')]
    if labelled:
        label = tag("geometria", _geometry([sum(places) / len(places)]))
        label += tag("justyfikacja", "2") + tag("katObrotu", "0.1")
        content = tag("etykieta", tag("Etykieta", label))
        content += tag("obiektPrzedstawiany", "", f' xlink:href="#{gml_id}"')
        features.append(tag("PrezentacjaGraficzna", content, f' gml:id="label.{own}"'))
    return "".join(f"<gml:featureMember>\n{found}</gml:featureMember>\n" for found in features)


def _geometry(places: list[complex]) -> str:
    text = " ".join(f"{at.imag:.2f} {at.real:.2f}" for at in places)
    if len(places) == 1:
        return f"<gml:Point {_SRS}><gml:pos>{text}</gml:pos></gml:Point>"
    run = f"<gml:posList>{text}</gml:posList>"
    if places[0] != places[-1]:
        return f"<gml:LineString {_SRS}>{run}</gml:LineString>"
    ring = f"<gml:exterior><gml:LinearRing>{run}</gml:LinearRing></gml:exterior>"
    return f"<gml:Polygon {_SRS}>{ring}</gml:Polygon>"
