"""Seeded damage to single GML objects. Some of it is harmless, so both verdicts are exercised."""

import copy

from lxml import etree

from tests.gml import NAMESPACES

GML, XLINK = (f"{{{NAMESPACES[prefix]}}}" for prefix in ("gml", "xlink"))
XSI = "{http://www.w3.org/2001/XMLSchema-instance}"

TEXTS = [
    *("", " ", "a b", "żółć", "O'Neil {x}", "1 2", "1,5 2,5", "1 2 x", "1\n2\t3", "%zz", "#a#b"),
    *"""0 1 -1 2 4 5 9 10 +3 007 1.5 -0.5 1,5 1e3 .5 5. INF NaN true false tak TRUE O A D X Z o i
    p n k w u s ww mb zw 2024-03-01 2024-02-30 2024-03-01Z 01.03.2024 2024-03-01T08:00:00
    2024-03-01T08:00 2024-03-01T08-00-00 2024-03-01T24:00:00 2024-03-01T08:00:00.5+02:00
    PL.PZGiK.1.A PL.PZGiKab.1.A PL.PZGiK.1234567.A PL.PZGiK.1.ABCDEFGHI PLxPZGiK.1.A PL.A.١.A
    pl.PZGiK.1.A ABCDEFGZ-abcd-0000-0000-123456789012 ABCDEFGZ-abcd-0000-0000-12345678901
    simple linear planar circularArc3Points set + m m:2 urn:x:y other:why missing new""".split(),  # noqa: SIM905
]
ATTRIBUTES = [
    *"""srsName srsDimension count axisLabels uomLabels owns nilReason uom codeSpace interpolation
    numArc aggregationType orientation numDerivativesAtEnd cs about id href kolor""".split(),  # noqa: SIM905
    *(XLINK + name for name in ("href", "type", "title", "role", "show", "actuate", "label")),
    *(GML + "id", GML + "remoteSchema", XSI + "nil", XSI + "schemaLocation"),
    "{http://www.w3.org/XML/1998/namespace}lang",
]


def gml(name, *inside, attributes=""):
    return f"<gml:{name} {attributes}>{''.join(inside)}</gml:{name}>"


def parsed(text):
    return etree.fromstring(f'<a xmlns:gml="{GML[1:-1]}">{text}</a>')[0]


POS, LIST = gml("pos", "1 2"), gml("posList", "1 2 3 4 5 6 1 2")
POINT, LINE = gml("Point", POS), gml("LineString", POS, POS)
EXTERIOR = gml("exterior", gml("LinearRing", LIST))
POLYGON = gml("Polygon", EXTERIOR, gml("interior", gml("Ring", gml("curveMember", LINE))))
RADIUS, ANGLE = (gml(name, "2", attributes='uom="m"') for name in ("radius", "startAngle"))
BULGE = gml("bulge", "1") + gml("normal", "1")
SEGMENTS = [
    gml("LineStringSegment", POS, gml("pointProperty", POINT)),
    *(gml(name, POS * 3) for name in ("Arc", "ArcString", "Circle")),
    *(gml(name, POS * 2, BULGE) for name in ("ArcByBulge", "ArcStringByBulge")),
    gml("ArcByCenterPoint", POS, RADIUS, ANGLE, attributes='numArc="1"'),
    gml("CircleByCenterPoint", POS, RADIUS, attributes='numArc="1"'),
]
#: One of each form that the built-in model declares. The real samples have only the commonest.
GEOMETRIES = [
    *(POINT, LINE, POLYGON, gml("Point", gml("coordinates", "1,2")), gml("LinearRing", POS * 4)),
    *(gml("Curve", gml("segments", segment)) for segment in SEGMENTS),
    *(gml(name, gml("curveMember", LINE)) for name in ("CompositeCurve", "MultiCurve")),
    *(gml(name, gml("surfaceMember", POLYGON)) for name in ("CompositeSurface", "Shell")),
    gml("OrientableCurve", gml("baseCurve", LINE), attributes='orientation="-"'),
    gml("OrientableSurface", gml("baseSurface", POLYGON)),
    gml("Surface", gml("patches", gml("PolygonPatch", EXTERIOR), gml("Rectangle", EXTERIOR))),
    gml("TriangulatedSurface", gml("patches", gml("Triangle", EXTERIOR))),
    gml("PolyhedralSurface", gml("patches")),
    gml("MultiPoint", gml("pointMember", POINT), gml("pointMembers", POINT, POINT)),
    gml("MultiCurve", gml("curveMembers", LINE, LINE)),
    gml("MultiSurface", gml("surfaceMember", POLYGON), gml("surfaceMembers", POLYGON)),
    gml("MultiGeometry", gml("geometryMember", POINT), gml("geometryMembers", LINE, POLYGON)),
]
#: What GML lets any object, or the collection, start with.
PREAMBLES = [
    *(gml(name, "x") for name in ("name", "description", "identifier")),
    gml("identifier", "x", attributes='codeSpace="x"'),
    gml("descriptionReference"),
    gml("metaDataProperty", gml("GenericMetaData", "x<y/>")),
    gml("boundedBy", gml("Null", "unknown")),
    gml("boundedBy", gml("Envelope", gml("lowerCorner", "1 2"), gml("upperCorner", "3 4"))),
    gml("boundedBy", gml("Envelope", POS, POS)),
    gml("boundedBy", attributes=f'xmlns:i="{XSI[1:-1]}" i:nil="true"'),
    gml("location", POINT),
    gml("priorityLocation", gml("LocationString", "x")),
]


def _copy(element):
    """Without identifiers, whose repeats another rule reports."""
    twin = copy.deepcopy(element)
    etree.strip_attributes(twin, GML + "id")
    return twin


def _inner(root, random):
    return random.choice(list(root.iterdescendants()) or [etree.SubElement(root, "x")])


def _any(root, random):
    return random.choice(list(root.iter()))


def _leaf(root, random):
    return random.choice([each for each in root.iter() if not len(each)])


def remove(root, random, others):
    part = _inner(root, random)
    part.getparent().remove(part)


def repeat(root, random, others):
    part = _inner(root, random)
    part.addnext(_copy(part))


def move(root, random, others):
    part = _inner(root, random)
    parent = part.getparent()
    parent.insert(random.randrange(len(parent)), part)


def rename(root, random, others):
    part = _any(root, random)
    known = _any(random.choice(others), random).tag
    part.tag = random.choice(
        [known, known, part.tag + "X", part.tag[:-1] + part.tag[-1].swapcase()]
    )


def change_namespace(root, random, others):
    part = _inner(root, random)
    space = random.choice([None, *(NAMESPACES[prefix] for prefix in ("gml", "ot", "ges"))])
    part.tag = etree.QName(space, etree.QName(part).localname)


def borrow(root, random, others):
    """A property of another object, put anywhere."""
    root.insert(random.randint(0, len(root)), _copy(random.choice(random.choice(others))))


def append(root, random, others):
    root.append(_copy(random.choice(others)[-1]))


def set_text(root, random, others):
    _leaf(root, random).text = random.choice(TEXTS)


def edit_text(root, random, others):
    part = _leaf(root, random)
    text = part.text or ""
    at = random.randint(0, len(text))
    edits = (f" {text}", f"{text}\n", text.swapcase(), text[:at] + text[at + 1 :])
    part.text = random.choice([*edits, text[:at] + random.choice("0aZ.-: ,") + text[at:]])


def empty(root, random, others):
    part = _inner(root, random)
    part[:], part.text = [], None


def nil(root, random, others):
    part = _inner(root, random)
    part[:], part.text = [], None
    part.set(XSI + "nil", "true")


def stray_text(root, random, others):
    setattr(
        _inner(root, random), random.choice(["text", "tail"]), random.choice(["x", "\xa0", "\n"])
    )


def nest(root, random, others):
    leaf = _leaf(root, random)
    leaf.append(_copy(random.choice([leaf, random.choice(others)])))


def unwrap(root, random, others):
    part = _inner(root, random)
    parent = part.getparent()
    at = parent.index(part)
    parent[at : at + 1] = list(part)


def set_attribute(root, random, others):
    value = random.choice([random.choice(TEXTS), "1", "true", "x"])
    _any(root, random).set(random.choice(ATTRIBUTES), value)


def change_attribute(root, random, others):
    held = [(part, name) for part in root.iter() for name in part.attrib]
    part, name = random.choice(held or [(root, "x")])
    part.set(name, random.choice(TEXTS))
    if random.random() < 0.3:
        del part.attrib[name]


def add_preamble(root, random, others):
    objects = [each for each in root.iter() if etree.QName(each).localname[0].isupper()]
    holder = random.choice(objects or [root])
    for _ in range(random.randint(1, 2)):
        holder.insert(0, parsed(random.choice(PREAMBLES)))


def replace_geometry(root, random, others):
    holders = list(root.iter("{*}geometria", "{*}poliliniaKierunkowa", "{*}odnosnik"))
    random.choice(holders or [root])[:] = [geometry := parsed(random.choice(GEOMETRIES))]
    return geometry


def damage_rare_geometry(root, random, others):
    geometry = replace_geometry(root, random, others)
    damage = [remove, repeat, move, set_text, empty, unwrap, set_attribute, change_attribute]
    random.choice(damage)(geometry, random, others)


OF_OBJECTS = [
    *(remove, repeat, move, rename, change_namespace, borrow, append, set_text, edit_text, empty),
    *(nil, stray_text, nest, unwrap, set_attribute, change_attribute, add_preamble),
    *(replace_geometry, damage_rare_geometry),
]


def damage_frame(collection, random):
    """`collection` has one featureMember."""
    [member] = collection
    match random.randrange(7):
        case 0:
            holder = random.choice([collection, member])
            holder.set(random.choice(ATTRIBUTES), random.choice(["x", "true", "1 2"]))
        case 1:
            member.tag = random.choice([GML + "featureMembers", GML + "member", "featureMember"])
        case 2:
            member.append(_copy(member[0]))
        case 3:
            part, side = random.choice([(collection, "text"), (member, "text"), (member, "tail")])
            setattr(part, side, "x")
        case 4:
            collection.append(_copy(member))
            random.choice(collection).tag = GML + "featureMembers"
        case _:
            for _ in range(random.randint(1, 3)):
                extra = parsed(random.choice([*PREAMBLES, POINT]))
                collection.insert(random.choice([0, 0, len(collection)]), extra)
