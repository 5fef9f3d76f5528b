"""An element that is missing, repeated, unknown or out of order, named and explained in words."""

import re

from deliverables.checks.declarations import Child, Declarations
from formats.gml.elements import Element, local_name
from formats.messages import Message, excerpt, listing, msg

_EXPECTED = re.compile(r"Expected is (?:one of )?\( (.*) \)")
#: GML lets any object start with these, and nobody is helped by being offered them.
_ASIDES = frozenset(
    {"metaDataProperty", "description", "descriptionReference", "identifier", "name"}
    | {"boundedBy", "location", "priorityLocation", "pointProperty", "pointRep", "coordinates"}
)
#: The usual elements for each place that GML leaves open to a whole family.
_USUAL = {
    "AbstractGeometry": "Point LineString Curve Polygon Surface MultiPoint MultiCurve MultiSurface",
    "AbstractGeometricPrimitive": "Point LineString Curve Polygon Surface",
    "AbstractCurve": "LineString Curve",
    "AbstractSurface": "Polygon Surface",
    "AbstractRing": "LinearRing Ring",
    "AbstractCurveSegment": "LineStringSegment Arc ArcString",
    "AbstractSurfacePatch": "PolygonPatch",
}


def explain_unexpected(element: Element, text: str, declarations: Declarations) -> Message:
    """libxml2 stops at the first element that it cannot place, whichever is really at fault."""
    name, parent = excerpt(local_name(element)), element.getparent()
    if parent is None:
        return not_allowed(name)
    expected = _expected(text)
    namespace = expected.get(local_name(element))
    if namespace and not element.tag.startswith(f"{{{namespace}}}"):
        return msg(
            "%(name)s is in the wrong namespace. Give it the prefix that stands for %(namespace)s.",
            name=name,
            namespace=namespace,
        )
    children = declarations.children(parent)
    if any(child.name == local_name(element) for child in children):
        return _misplaced(element, children) or _instead(name, _offered(expected, children))
    siblings = {local_name(each) for each in parent}
    if wanted := [each for each in _required(children, siblings) if each in expected]:
        return _instead(name, wanted[0])
    if len(parent) == 1:
        return _instead(name, _offered(expected, children))
    return not_allowed(name)


def explain_incomplete(element: Element, text: str, declarations: Declarations) -> Message:
    name, children = excerpt(local_name(element)), declarations.children(element)
    present = [local_name(each) for each in element]
    if missing := _required(children, set(present)):
        return lacks(name, listing(missing))
    expected = _expected(text)
    if present and present[-1] in expected and present[-1] not in _ASIDES:
        return msg("%(name)s has too few of %(part)s. Add the rest.", name=name, part=present[-1])
    offered = _offered(expected, children) or "…"
    return msg("%(name)s is incomplete. Add one of: %(allowed)s.", name=name, allowed=offered)


def lacks(name: str, missing: str) -> Message:
    return msg("%(name)s lacks %(missing)s. Add what is missing.", name=name, missing=missing)


def not_allowed(name: str) -> Message:
    return msg("The data model does not allow %(name)s here. Remove or rename it.", name=name)


def _instead(name: str, allowed: str) -> Message:
    if not allowed:
        return not_allowed(name)
    return msg(
        "The data model does not allow %(name)s here. In its place write: %(allowed)s.",
        name=name,
        allowed=allowed,
    )


def _misplaced(element: Element, children: list[Child]) -> Message | None:
    """For an element that its parent may hold, though not where it stands."""
    name, parent = local_name(element), excerpt(local_name(element.getparent()))
    before = [local_name(each) for each in element.itersiblings(preceding=True)][::-1]
    after = {local_name(each) for each in element.itersiblings()}
    position = next(index for index, child in enumerate(children) if child.name == name)
    own = children[position]
    if name in before and not own.repeats:
        return msg(
            "%(name)s may stand only once in %(parent)s. Remove the repeat.",
            name=name,
            parent=parent,
        )
    later = {child.name for child in children[position + 1 :] if child.ordered or own.ordered}
    if first := next((each for each in before if each in later), None):
        return _move(name, first)
    for child in children[:position]:
        count = before.count(child.name)
        if count < child.least and child.name in after:
            return _move(child.name, name)
        if count and count < child.least:
            return msg(
                "%(name)s has too few of %(part)s. Add the rest.", name=parent, part=child.name
            )
        if count < child.least:
            return msg(
                "%(parent)s lacks %(missing)s. Add it before %(name)s.",
                parent=parent,
                missing=child.name,
                name=name,
            )
    return None


def _move(name: str, other: str) -> Message:
    return msg("%(name)s is out of order. Move it before %(other)s.", name=name, other=other)


def _required(children: list[Child], present: set[str]) -> list[str]:
    wanted = (child.name for child in children if child.least and child.name not in present)
    return [name for name in wanted if not name.startswith("Abstract")]


def _expected(text: str) -> dict[str, str]:
    """The namespace of each element that libxml2 would have taken. It names ten at most."""
    found = _EXPECTED.search(text)
    tags = re.findall(r"\{([^}]*)\}([\w.-]+)", found[1]) if found else []
    return {name: namespace for namespace, name in tags}


def _offered(expected: dict[str, str], children: list[Child]) -> str:
    """A family of GML's is offered by its usual members, since libxml2's ten may all be rare."""
    if not expected:
        return ""
    held = {child.name for child in children}
    for family, usual in _USUAL.items():
        if held == {family} or held.issuperset(usual.split()):
            return listing(usual.split())
    names = [name for name in expected if name not in _ASIDES and not name.startswith("Abstract")]
    return listing(names)
