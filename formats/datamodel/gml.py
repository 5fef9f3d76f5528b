"""The part of GML 3.2.2 that the bases use: the collection, and geometry in a plane.

Splines, geodesics, grids and solids are left out. `grammar` explains the notation.
"""

from formats.datamodel.grammar import ANY_OBJECT, ANYTHING, Structure, Value, Vocabulary

XLINK = Vocabulary(
    "xlink",
    "http://www.w3.org/1999/xlink",
    {
        "address": Value("anyURI", limits={"minLength": "1"}),
        "kind": Value("token", ["simple", "extended", "title", "resource", "locator", "arc"]),
        "show": Value("token", ["new", "replace", "embed", "other", "none"]),
        "actuate": Value("token", ["onLoad", "onRequest", "other", "none"]),
    },
    attributes="""type=kind href=anyURI role=address arcrole=address title=string show=show
        actuate=actuate""",
)

OWNS = "owns=boolean"
_POINTS_AT = """xlink:type/simple xlink:href xlink:role xlink:arcrole xlink:title xlink:show
    xlink:actuate nilReason=anyURI gml:remoteSchema"""
#: The attributes of an element that holds an object or points at one.
LINK = f"{_POINTS_AT} {OWNS}"
_SYSTEM = "srsName=anyURI srsDimension=positiveInteger axisLabels=names uomLabels=names"
_AGGREGATE = "aggregationType=aggregation"
_SMOOTH = "numDerivativesAtStart=integer numDerivativesAtEnd=integer numDerivativeInterior=integer"

_RING = "LinearRing | Ring"
_CURVE = f"LineString | Curve | CompositeCurve | OrientableCurve | {_RING}"
_SURFACE = """Polygon | Surface | CompositeSurface | OrientableSurface | PolyhedralSurface
    | TriangulatedSurface | Shell"""
_GEOMETRY = f"""Point | MultiPoint | MultiCurve | MultiSurface | MultiGeometry | {_CURVE}
    | {_SURFACE}"""
_RINGS = "exterior=RingProperty? interior=RingProperty*"


def _positions(least: int, most: int | str = "") -> str:
    return f"""((pos=DirectPosition | pointProperty=PointProperty | pointRep=PointProperty)
        {{{least},{most}}} | posList=DirectPositionList | coordinates=Coordinates)"""


def _geometry(content: str, attributes: str = "") -> Structure:
    return Structure(content, attributes, extends="AbstractGeometry")


def _aggregate(of: str) -> Structure:
    name = of.lower()
    return _geometry(f"{name}Member={of}Property* {name}Members={of}ArrayProperty?", _AGGREGATE)


def _segment(content: str, interpolation: str, attributes: str = "") -> Structure:
    return Structure(content, f"{_SMOOTH} interpolation=string/{interpolation} {attributes}")


_ONE_ARC, _BY_POINTS = "numArc=integer/1", "circularArc3Points"
_BY_BULGE, _BY_CENTRE = "circularArc2PointWithBulge", "circularArcCenterPointWithRadius"
_CENTRE = f"{_positions(1, 1)} radius=Measure"
_SEGMENTS = {
    "LineStringSegment": _segment(_positions(2), "linear"),
    "ArcString": _segment(_positions(3), _BY_POINTS, "numArc=integer"),
    "Arc": _segment(_positions(3, 3), _BY_POINTS, _ONE_ARC),
    "Circle": _segment(_positions(3, 3), _BY_POINTS, _ONE_ARC),
    "ArcByCenterPoint": _segment(
        f"{_CENTRE} startAngle=Measure? endAngle=Measure?", _BY_CENTRE, "numArc=integer!/1"
    ),
    "CircleByCenterPoint": _segment(_CENTRE, _BY_CENTRE, "numArc=integer!/1"),
    "ArcStringByBulge": _segment(
        f"{_positions(2)} bulge=double+ normal=DirectPosition+", _BY_BULGE, "numArc=integer"
    ),
    "ArcByBulge": _segment(
        f"{_positions(2, 2)} bulge=double normal=DirectPosition", _BY_BULGE, _ONE_ARC
    ),
}
_PATCHES = {
    "PolygonPatch": Structure(_RINGS, "interpolation=string/planar"),
    "Triangle": Structure("exterior=RingProperty", "interpolation=string/planar"),
    "Rectangle": Structure("exterior=RingProperty", "interpolation=string/planar"),
}
_OBJECTS = {
    "FeatureCollection": Structure(
        "featureMember=Member* featureMembers=FeatureArrayProperty?", extends="AbstractFeature"
    ),
    "Envelope": Structure(
        """lowerCorner=DirectPosition upperCorner=DirectPosition | pos=DirectPosition{2,2}
        | coordinates=Coordinates""",
        _SYSTEM,
    ),
    "GenericMetaData": Structure(ANYTHING, "gml:id"),
    "Point": _geometry("pos=DirectPosition | coordinates=Coordinates"),
    "LineString": _geometry(_positions(2)),
    "LinearRing": _geometry(_positions(4)),
    "Curve": _geometry("segments=Segments"),
    "OrientableCurve": _geometry("baseCurve=CurveProperty", "orientation=sign"),
    "Polygon": _geometry(_RINGS),
    "OrientableSurface": _geometry("baseSurface=SurfaceProperty", "orientation=sign"),
    **dict.fromkeys(
        ("Ring", "CompositeCurve"), _geometry("curveMember=CurveProperty+", _AGGREGATE)
    ),
    **dict.fromkeys(
        ("Shell", "CompositeSurface"), _geometry("surfaceMember=SurfaceProperty+", _AGGREGATE)
    ),
    **dict.fromkeys(
        ("Surface", "PolyhedralSurface", "TriangulatedSurface"), _geometry("patches=Patches")
    ),
    **{f"Multi{of}": _aggregate(of) for of in ("Point", "Curve", "Surface", "Geometry")},
    **_SEGMENTS,
    **_PATCHES,
}

_HELD = {"Point": "Point", "Curve": _CURVE, "Surface": _SURFACE, "Geometry": _GEOMETRY}
_PARTS = {
    "AbstractGML": Structure(
        """metaDataProperty=MetaDataProperty* description=StringOrRef?
        descriptionReference=Reference? identifier=CodeWithAuthority? name=Code*""",
        "gml:id",
    ),
    "AbstractFeature": Structure(
        """boundedBy=BoundingShape?~
        (location=LocationProperty | priorityLocation=PriorityLocationProperty)?""",
        extends="AbstractGML",
    ),
    "AbstractGeometry": Structure(attributes=_SYSTEM, extends="AbstractGML"),
    **{f"{of}Property": Structure(f"({held})?", LINK) for of, held in _HELD.items()},
    **{f"{of}ArrayProperty": Structure(f"({held})*", OWNS) for of, held in _HELD.items()},
    "MultiCurveProperty": Structure("MultiCurve?", LINK),
    "MultiSurfaceProperty": Structure("MultiSurface?", LINK),
    "RingProperty": Structure(_RING),
    "Segments": Structure(f"({' | '.join(_SEGMENTS)})*"),
    "Patches": Structure(f"({' | '.join(_PATCHES)})*"),
    "Member": Structure(ANY_OBJECT, LINK),
    "FeatureArrayProperty": Structure(),
    "Reference": Structure(attributes=LINK),
    "BoundingShape": Structure("Envelope | Null=anyURI", "nilReason=anyURI"),
    "MetaDataProperty": Structure("GenericMetaData?", f"{_POINTS_AT} about=anyURI"),
    "LocationProperty": Structure(
        f"{_GEOMETRY} | LocationKeyWord=Code | LocationString=StringOrRef | Null=anyURI", _POINTS_AT
    ),
    "PriorityLocationProperty": Structure("", "priority=string", extends="LocationProperty"),
    "DirectPosition": Structure(attributes=_SYSTEM, text="doubleList"),
    "DirectPositionList": Structure("", f"{_SYSTEM} count=positiveInteger", text="doubleList"),
    "Coordinates": Structure(attributes="decimal=string cs=string ts=string", text="string"),
    "Measure": Structure(attributes="uom=unit!", text="double"),
    "Code": Structure(attributes="codeSpace=anyURI", text="string"),
    "CodeWithAuthority": Structure(attributes="codeSpace=anyURI!", text="string"),
    "StringOrRef": Structure(attributes=_POINTS_AT, text="string"),
}
_VALUES = {
    "doubleList": Value("double", many=True),
    "names": Value("NCName", many=True),
    "sign": Value("string", ["+", "-"]),
    "aggregation": Value("string", ["set", "bag", "sequence", "array", "record", "table"]),
    # A symbol, or an address.
    "unit": Value(
        "string", limits={"pattern": r"[^:\s]+|\s*([A-Za-z][A-Za-z0-9+.\-]*:|\.?\./|#).*"}
    ),
}

GML = Vocabulary(
    "gml",
    "http://www.opengis.net/gml/3.2",
    {**_OBJECTS, **_PARTS, **_VALUES},
    objects=list(_OBJECTS),
    attributes="id=ID remoteSchema=anyURI",
    uses=[XLINK],
)
