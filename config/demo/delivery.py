"""Made-up BDOT500 and GESUT deliveries, and the stand-in schema pack that older demos installed.

The check passes that pack over, since it checks almost nothing. It serves to try a pack's upload.
"""

import io
import uuid
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass

from config.demo.village.writer import BASES
from formats.datamodel import CLASSES

NORTH, EAST = 5_545_000, 8_410_000
_GML = "http://www.opengis.net/gml/3.2"
#: The prefix and the namespace.
_BASES = {
    "BDOT500": ("ot", "bazaDanychObiektowTopograficznych500:1.0"),
    "GESUT": ("ges", "geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0"),
}
_START = "2024-03-04T09:00:00"


@dataclass
class _Object:
    type: str
    #: Point, LineString, MultiCurve or Polygon.
    shape: str
    #: Metres north and east of (NORTH, EAST).
    points: list[tuple[float, float]]
    #: The properties that follow the geometry.
    values: dict[str, str]
    source: str = "O"
    start: str = _START


def made_up_gml(base: str, *, faulty: bool, operaty: Sequence[str] = ()) -> bytes:
    """A street of twelve plots, or more if that is needed to cite each of `operaty`."""
    prefix, namespace = _BASES[base]
    plot, spoil = (_plot, _spoil_plots) if base == "BDOT500" else (_mains, _spoil_mains)
    objects = [each for n in range(max(12, len(operaty) // 4 + 1)) for each in plot(30 * n)]
    if faulty:
        spoil(objects)
    members = "".join(
        _member(prefix, number, each, operaty[number % len(operaty)] if operaty else "")
        for number, each in enumerate(objects)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        "<!-- Dane zmyślone na potrzeby pokazu PSIP. Made-up data for the PSIP demo. -->\n"
        f'<gml:FeatureCollection xmlns:gml="{_GML}" xmlns:{prefix}="{namespace}" gml:id="demo">\n'
        f"{members}</gml:FeatureCollection>\n"
    ).encode()


def _plot(y: float) -> list[_Object]:
    shed: list[tuple[float, float]] = [(20, y + 5), (20, y + 11), (24, y + 11), (24, y + 5)]
    return [
        _Object("OT_Ogrodzenia", "MultiCurve", [(8, y), (8, y + 26)], {"rodzajOgrodzenia": "o"}),
        _Object("OT_Budowle", "Polygon", shed, {"rodzajBudowli": "a"}),
        _Object("OT_ZagospodarowanieTerenu", "Point", [(14, y + 20)], {"rodzajObiektu": "l"}),
        _Object("OT_Komunikacja", "LineString", [(3, y), (3, y + 30)], {"rodzajObiektu": "k"}),
    ]


def _spoil_plots(objects: list[_Object]) -> None:
    objects[0].source = "Z"
    corners = objects[5].points
    corners[1], corners[2] = corners[2], corners[1]
    objects[11].shape, objects[11].points = "Point", objects[11].points[:1]
    objects[14].points = objects[10].points
    objects[16].start = "2025-03-04T09:00:00"
    objects[22].points = [(60_000, 40_000)]


def _mains(y: float) -> list[_Object]:
    pipe, device = "GES_PrzewodWodociagowy", "GES_UrzadzeniaSiecWodociagowa"
    return [
        _Object(pipe, "LineString", [(0, y), (0, y + 30)], {"funkcja": "g", "srednica": "110"}),
        _Object(pipe, "LineString", [(0, y + 9), (18, y + 9)], {"funkcja": "p", "srednica": "32"}),
        _Object(device, "Point", [(6, y + 9)], {"ksztaltUrzadzenia": "o", "rodzajUrzadzenia": "w"}),
        _Object(
            device, "Point", [(0, y + 24)], {"ksztaltUrzadzenia": "o", "rodzajUrzadzenia": "h"}
        ),
    ]


def _spoil_mains(objects: list[_Object]) -> None:
    objects[0].source = "Z"
    objects[5].points[0] = (0.2, objects[5].points[0][1])
    objects[10].values["rodzajUrzadzenia"] = "u"
    objects[15].points = objects[11].points
    objects[16].start = "2025-03-04T09:00:00"
    objects[23].points = [(EAST - NORTH, NORTH - EAST + 174)]


def _member(prefix: str, number: int, of: _Object, operat: str) -> str:
    def tags(**values: str) -> str:
        return "".join(f"<{prefix}:{k}>{v}</{prefix}:{k}>\n" for k, v in values.items() if v)

    local_id = str(uuid.uuid5(uuid.NAMESPACE_OID, f"psip-demo-{prefix}-{number}"))
    space = f"PL.PZGiK.0000.{'BDOT500' if prefix == 'ot' else 'GESUT'}"
    identity = tags(lokalnyId=local_id, przestrzenNazw=space, wersjaId=_START)
    body = tags(
        idIIP=tags(**{f"{prefix.upper()}_IdentyfikatorIIP": identity}),
        startObiekt=of.start,
        startWersjaObiekt=_START,
        zrodlo=of.source,
        numerOperatu=operat.replace("&", "&amp;").replace("<", "&lt;"),
        status="i" if prefix == "ges" else "",
        geometria=_geometry(of),
        **of.values,
    )
    tag = f"{prefix}:{of.type}"
    return f'<gml:featureMember>\n<{tag} gml:id="{space}_{local_id}">\n{body}</{tag}>\n</gml:featureMember>\n'


def _geometry(of: _Object) -> str:
    points = of.points + of.points[:1] if of.shape == "Polygon" else of.points
    inner = " ".join(f"{NORTH + x:.2f} {EAST + y:.2f}" for x, y in points)
    for tag in {
        "Point": ["pos"],
        "LineString": ["posList"],
        "MultiCurve": ["posList", "LineString", "curveMember"],
        "Polygon": ["posList", "LinearRing", "exterior"],
    }[of.shape]:
        inner = f"<gml:{tag}>{inner}</gml:{tag}>"
    return f'<gml:{of.shape} srsName="urn:ogc:def:crs:EPSG::2179">{inner}</gml:{of.shape}>'


_ANYTHING = (
    '<complexType><sequence><any processContents="lax" minOccurs="0" maxOccurs="unbounded"/>'
    '</sequence><anyAttribute processContents="skip"/></complexType>'
)


def made_up_pack() -> bytes:
    """It knows the demo's types and checks only `zrodlo`. Its version says what it is."""
    types = {
        base: sorted({each.type for each in objects})
        for base, objects in (("BDOT500", _plot(0)), ("GESUT", _mains(0)))
    }
    return _pack(types, "ODFMIX")


def whole_model_pack() -> bytes:
    """The same stand-in, but knowing every class that the made-up village may hold."""
    types = {
        base: ["PrezentacjaGraficzna", *(name for name in CLASSES if CLASSES[name].base == base)]
        for base in BASES
    }
    types["EGiB"].append("EGB_JednostkaRejestrowaGruntow")
    return _pack(types, "ODFMIXABK")


def _pack(types: dict[str, list[str]], source_codes: str) -> bytes:
    files = {"gml.xsd": _schema(_GML, f'<element name="FeatureCollection">{_ANYTHING}</element>')}
    sources = "".join(f'<enumeration value="{code}"/>' for code in source_codes)
    for base, names in types.items():
        body = f'<import namespace="{_GML}" schemaLocation="gml.xsd"/>'
        body += '<element name="zrodlo"><simpleType><restriction base="string">'
        body += f"{sources}</restriction></simpleType></element>"
        body += "".join(f'<element name="{name}">{_ANYTHING}</element>' for name in names)
        files[f"{base}_demo.xsd"] = _schema(BASES[base][1], body)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text)
    return buffer.getvalue()


def _schema(namespace: str, body: str) -> str:
    return (
        f'<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="{namespace}" '
        f'version="DEMO (schemat zastępczy, nie urzędowy)">{body}</schema>\n'
    )
