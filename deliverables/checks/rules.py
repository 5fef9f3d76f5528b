"""Every rule, with its default severity. docs/gml-rules.md says what each one checks."""

from typing import NamedTuple

from deliverables.checks.result import ERROR, WARNING
from formats.messages import Message, msg


class Rule(NamedTuple):
    severity: str
    label: Message


#: In the order of a report.
RULES: dict[str, Rule] = {
    "base-absent": Rule(ERROR, msg("The expected base is absent")),
    "foreign-object": Rule(ERROR, msg("Object of an unknown model")),
    "xsd": Rule(ERROR, msg("Schema error")),
    "xsd-label": Rule(WARNING, msg("A label's angle or justification")),
    "duplicate-id": Rule(ERROR, msg("Repeated identifier")),
    "id-pattern": Rule(ERROR, msg("Malformed identifier")),
    "dangling-link": Rule(ERROR, msg("Link to a missing object")),
    "empty-link": Rule(ERROR, msg("Empty link")),
    "version-dates": Rule(ERROR, msg("Dates out of order")),
    "required-attribute": Rule(WARNING, msg("Attribute required for the kind")),
    "dimensions": Rule(WARNING, msg("Diameter or dimensions")),
    "land-use": Rule(ERROR, msg("Land use and soil class do not go together")),
    "owner-status": Rule(ERROR, msg("Status does not fit the kind of owner")),
    "invalid-geometry": Rule(ERROR, msg("Invalid geometry")),
    "old-geometry": Rule(WARNING, msg("Unreadable geometry of an ended version")),
    "geometry-type": Rule(ERROR, msg("Wrong geometry for the kind")),
    "arc-segment": Rule(WARNING, msg("Geometry with arcs")),
    "duplicate-geometry": Rule(WARNING, msg("Object drawn twice")),
    "unit-borders": Rule(WARNING, msg("Cadastral units overlap or leave a hole")),
    "wrong-zone": Rule(ERROR, msg("Wrong coordinate system or zone")),
    "swapped-axes": Rule(ERROR, msg("X and Y swapped")),
    "outside-area": Rule(ERROR, msg("Object outside the area")),
    "network-gap": Rule(WARNING, msg("Line stops short of the network")),
    "neighbour-gap": Rule(WARNING, msg("Line does not meet the neighbouring obręb's")),
    "overshoot": Rule(WARNING, msg("Line runs past a junction")),
    "line-overlap": Rule(WARNING, msg("Line lies on another")),
    "device-off-line": Rule(WARNING, msg("Device is on no line of its network")),
    "repeated-vertex": Rule(WARNING, msg("Repeated vertex or tiny line")),
    "self-crossing": Rule(WARNING, msg("Line crosses itself")),
    "spike": Rule(WARNING, msg("Spike in a line or outline")),
    "area-overlap": Rule(WARNING, msg("Parcels or buildings overlap")),
    "building-in-egib": Rule(WARNING, msg("BDOT500 building is already in EGiB")),
    "surface-overlap": Rule(WARNING, msg("Surfaces overlap")),
    "block-apart": Rule(WARNING, msg("Block is away from its building")),
    "slope-top": Rule(WARNING, msg("Top of a slope or levee")),
    "wall-direction": Rule(WARNING, msg("Retaining wall without its direction")),
    "height-value": Rule(WARNING, msg("Height is missing or impossible")),
    "height-outlier": Rule(WARNING, msg("Height is far from those around it")),
    "height-detached": Rule(WARNING, msg("Height is not on its object")),
    "size-range": Rule(WARNING, msg("Implausible diameter or dimension")),
    "planned-in-use": Rule(WARNING, msg("Planned object has a state of use")),
    "no-operat": Rule(WARNING, msg("Objects without an operat's number")),
    "label-orphan": Rule(WARNING, msg("Label of a missing object")),
    "version-chain": Rule(ERROR, msg("Versions do not follow one another")),
    "future-date": Rule(WARNING, msg("Date in the future")),
    "change-date": Rule(WARNING, msg("Version does not start with its change")),
    "change-basis": Rule(WARNING, msg("Change without a document or operat")),
    "kw-number": Rule(ERROR, msg("Malformed land register number")),
    "group-members": Rule(ERROR, msg("Group with fewer than two members")),
    "boundary-point": Rule(WARNING, msg("Boundary point is on no boundary")),
    "class-contour": Rule(WARNING, msg("Soil class on land that is not classified")),
    "vanished": Rule(WARNING, msg("Object vanished without being ended")),
    "changed-without-version": Rule(WARNING, msg("Object changed without a new version")),
    "objects-lost": Rule(ERROR, msg("A large share of the objects is missing")),
    "delivered-elsewhere": Rule(ERROR, msg("Already delivered for another obręb")),
    "outside-obreb": Rule(ERROR, msg("Object outside its own obręb")),
    "link-to-ended": Rule(ERROR, msg("Link to an object that the delivery ends")),
    "built-up-empty": Rule(WARNING, msg("Built-up part with nothing delivered")),
    "operat-unusable": Rule(ERROR, msg("An unusable operat is cited")),
    "operat-unknown": Rule(WARNING, msg("An unknown operat is cited")),
    "operat-uncited": Rule(WARNING, msg("A usable operat is not cited")),
}
