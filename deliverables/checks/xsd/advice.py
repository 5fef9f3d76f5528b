"""Saying in words what a set of schemas lacks, and where to get it."""

from collections.abc import Iterable

from deliverables.checks.xsd.places import STANDARDS, Place, by_version, label_of
from formats.messages import Message, listing, msg

VALIDATOR = "https://github.com/GlownyUrzadGeodezjiIKartografii/WalidatorPlikowGML"
COPY_OF_2015 = "https://github.com/grzegorzgogolewski/GML_Validator"


def lacking(labels: Iterable[str], places: list[Place]) -> Message:
    """A standard is named as a whole, and any other file by its name."""
    names = (label_of(place.key) if place.key in STANDARDS else place.name for place in places)
    return msg(
        "%(schemas)s cannot be used yet. Missing: %(names)s.",
        schemas=listing(sorted(labels, key=by_version)),
        names=listing(dict.fromkeys(names)),
    )


def addresses(places: list[Place], present: Iterable[str]) -> list[str]:
    """Where to get the standards' files. Of a set that is not `present` at all, its folder."""
    present = set(present)
    found = (
        place.name if place.key in present else STANDARDS[place.key].address
        for place in places
        if place.key in STANDARDS
    )
    return list(dict.fromkeys(found))
