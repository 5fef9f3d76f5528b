"""The rules of the comparison, each with its code in Annex 7's legend."""

from typing import NamedTuple

from formats.messages import Message, msg
from protocols.comparison.result import Subject, Tolerances

#: An area recorded to the are was measured on an old map, so its point error is this much greater.
ARE_WEIGHT = 10


class Rule(NamedTuple):
    code: int
    label: Message


RULES: dict[tuple[Subject, str], Rule] = {
    ("parcel", "no-geometry"): Rule(1, msg("Not on the map")),
    ("parcel", "no-description"): Rule(2, msg("Not in the description")),
    ("parcel", "land-use-set"): Rule(3, msg("Different land uses")),
    ("parcel", "land-use-area"): Rule(3, msg("Different areas of land uses")),
    ("parcel", "class-set"): Rule(4, msg("Different soil classes")),
    ("parcel", "class-area"): Rule(4, msg("Different areas of soil classes")),
    ("parcel", "area"): Rule(5, msg("Different area")),
    ("parcel", "use-sum"): Rule(5, msg("Klasoużytki do not sum to the area")),
    ("parcel", "illegal-use"): Rule(5, msg("Illegal klasoużytek")),
    ("parcel", "repeated-id"): Rule(5, msg("Repeated identifier")),
    ("parcel", "invalid-geometry"): Rule(5, msg("Invalid geometry")),
    ("parcel", "overlap"): Rule(5, msg("Overlap")),
    ("parcel", "gap"): Rule(5, msg("Gap")),
    ("building", "no-geometry"): Rule(1, msg("Not on the map")),
    ("building", "no-description"): Rule(2, msg("Not in the description")),
    ("building", "parcel-set"): Rule(3, msg("Different parcels")),
    ("building", "area"): Rule(3, msg("Different area")),
    ("building", "repeated-id"): Rule(3, msg("Repeated identifier")),
    ("building", "invalid-geometry"): Rule(3, msg("Invalid geometry")),
}


def tolerance_note(tolerances: Tolerances) -> Message:
    return msg(
        "Pieces of the map under %(sliver)s m² are ignored. Areas may differ by the unit to which "
        "they are recorded, plus what follows from a boundary point error of %(error)s m "
        "(%(old)s m for a parcel's area recorded in ares). "
        "This tolerance is the project's setting, not a requirement of the law.",
        sliver=float(tolerances.sliver),
        error=float(tolerances.point_error),
        old=float(tolerances.point_error * ARE_WEIGHT),
    )
