"""Made-up labels and places for the index's tests."""

from maps.drawing.objects import Box
from tests import gml

HERE = complex(gml.EAST, gml.NORTH)


def box(west=-500, south=-500, east=500, north=500):
    return Box(gml.EAST + west, gml.NORTH + south, gml.EAST + east, gml.NORTH + north)


def label(href, x=1, y=1, prefix="ot", turn=None, **more):
    inner = gml.tags(prefix, Etykieta=gml.tags(prefix, geometria=gml.point(x, y), **more))
    body = gml.tags(prefix, katObrotu=turn, etykieta=inner)
    body += gml.link(f"{prefix}:obiektPrzedstawiany", href)
    return gml.tags(prefix, PrezentacjaGraficzna=body)


def label_2015(key, text, *, version="1", scale=500, angle=90, turn=None):
    inner = gml.tags("bt", tekst=text, geometriaKarto=gml.point(1, 1), katObrotu=angle)
    target = gml.tags("bt", lokalnyId=key, przestrzenNazw="PL.X", wersjaId=version)
    for name in ("BT_Identyfikator", "idIIP", "BT_ReferencjaDoObiektu"):
        target = gml.tags("bt", **{name: target})
    body = gml.tags(
        "bt",
        mianownikSkali=scale,
        etykieta=gml.tags("bt", KR_Etykieta=inner),
        katObrotu=turn,
        obiektPrzedstawiany=target,
    )
    return gml.tags("bt", KR_ObiektKarto=body)


def keys(records):
    return [record.gml_id.removesuffix("_1") for record in records]


def notes(index):
    return " ".join(note.text() for note in index.summary.notes)
