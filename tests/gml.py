"""Small made-up GML. Points are given as (east, north) and written north first, as in real files."""

import io
import zipfile

from deliverables.checks.result import Settings, Source
from deliverables.checks.run import check_files

OLD = "urn:gugik:specyfikacje:gmlas:"
NAMESPACES = {
    "gml": "http://www.opengis.net/gml/3.2",
    "xlink": "http://www.w3.org/1999/xlink",
    "egb": "ewidencjaGruntowIBudynkow:1.0",
    "ot": "bazaDanychObiektowTopograficznych500:1.0",
    "ges": "geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0",
    "egb15": OLD + "ewidencjaGruntowBudynkow:1.0",
    "bdz15": OLD + "bazaDanychObiektowTopograficznych500:1.0",
    "ges15": OLD + "geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0",
    "bt": OLD + "modelPodstawowy:1.0",
}
EAST, NORTH = 6_500_000, 5_800_000


def collection(*features, encoding="utf-8", declared=None):
    """The first feature is on line 3, and each takes one line."""
    spaces = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items())
    body = "".join(f"<gml:featureMember>{each}</gml:featureMember>\n" for each in features)
    return (
        f'<?xml version="1.0" encoding="{declared or encoding}"?>\n'
        f"<gml:FeatureCollection {spaces}>\n{body}</gml:FeatureCollection>"
    ).encode(encoding)


def tags(prefix, **values):
    return "".join(f"<{prefix}:{k}>{v}</{prefix}:{k}>" for k, v in values.items() if v is not None)


def feature(tag, key, body="", *, version="1", **values):
    """Its gml:id is `key_version`, and its URN `urn:pzgik:id:PL.X:key`."""
    prefix = tag.split(":")[0]
    inner, holder = ("bt", "BT_Identyfikator")
    if not prefix.endswith("15"):
        inner, holder = prefix, f"{prefix.upper()}_IdentyfikatorIIP"
    parts = tags(inner, lokalnyId=key, przestrzenNazw="PL.X", wersjaId=version)
    properties = tags(prefix, idIIP=tags(inner, **{holder: parts}), **values)
    return f'<{tag} gml:id="{key}_{version}">{properties}{body}</{tag}>'


def link(tag, href):
    return f'<{tag} xlink:href="{href}"/>'


def pos_list(*points):
    return tags("gml", posList=" ".join(f"{north} {east}" for east, north in points))


def rectangle(x=0, y=0, width=10, height=10, epsg=2177):
    """Placed in metres from (EAST, NORTH)."""
    x, y = x + EAST, y + NORTH
    corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)
    ring = tags("gml", exterior=tags("gml", LinearRing=pos_list(*corners)))
    return f'<gml:Polygon srsName="urn:ogc:def:crs:EPSG::{epsg}">{ring}</gml:Polygon>'


def parcel(key, parcel_id, geometry=None, hectares=None, uses=(), **more):
    """A 2021 parcel. Each of `uses` is (OFU, OZU, OZK, hectares)."""
    body = f'<egb:poleEwidencyjne uom="ha">{hectares}</egb:poleEwidencyjne>' if hectares else ""
    for ofu, ozu, ozk, area in uses:
        use = tags("egb", OFU=ofu, OZU=ozu or None, OZK=ozk or None)
        use += f'<egb:powierzchnia uom="ha">{area}</egb:powierzchnia>'
        body += tags("egb", klasouzytek=tags("egb", EGB_Klasouzytek=use))
    tag = "egb:EGB_DzialkaEwidencyjna"
    return feature(tag, key, body, idDzialki=parcel_id, geometria=geometry, **more)


def building(key, building_id, geometry=None, area=None, hrefs=(), **more):
    body = f'<egb:powZabudowy uom="m2">{area}</egb:powZabudowy>' if area else ""
    body += "".join(link("egb:dzialkaZabudowana", href) for href in hrefs)
    return feature("egb:EGB_Budynek", key, body, idBudynku=building_id, geometria=geometry, **more)


def use_contour(key, geometry, ofu):
    tag = "egb:EGB_KonturUzytkuGruntowego"
    return feature(tag, key, idUzytku=key, geometria=geometry, OFU=ofu)


def class_contour(key, geometry, ozu, ozk):
    tag = "egb:EGB_KonturKlasyfikacyjny"
    return feature(tag, key, idKonturu=key, geometria=geometry, OZU=ozu, OZK=ozk)


def point(x=0, y=0, epsg=2177):
    """Placed in metres from (EAST, NORTH)."""
    position = tags("gml", pos=f"{NORTH + y} {EAST + x}")
    return f'<gml:Point srsName="urn:ogc:def:crs:EPSG::{epsg}">{position}</gml:Point>'


def line(*points):
    """Placed in metres from (EAST, NORTH)."""
    positions = pos_list(*((EAST + x, NORTH + y) for x, y in points))
    return f'<gml:LineString srsName="urn:ogc:def:crs:EPSG::2177">{positions}</gml:LineString>'


def tree(key="t", geometry=None, **more):
    tag = "ot:OT_ZagospodarowanieTerenu"
    return feature(tag, key, geometria=geometry or point(), rodzajObiektu="l", **more)


def pipe(key, *points, **more):
    return feature("ges:GES_PrzewodWodociagowy", key, geometria=line(*points), **more)


def source(data, name="a.gml"):
    return Source(name, lambda: io.BytesIO(data))


def check(*features, **settings):
    """These objects are sketches, so the data model is held against them only with `schemas=`."""
    if "schemas" not in settings:
        settings["severities"] = {"xsd": "off", **settings.get("severities", {})}
    return check_files([source(collection(*features))], Settings(**settings))


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()
