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
    "wrong-zone": Rule(ERROR, msg("Wrong coordinate system or zone")),
    "swapped-axes": Rule(ERROR, msg("X and Y swapped")),
    "outside-area": Rule(ERROR, msg("Object outside the area")),
    "network-gap": Rule(WARNING, msg("Line stops short of the network")),
    "vanished": Rule(WARNING, msg("Object vanished without being ended")),
    "changed-without-version": Rule(WARNING, msg("Object changed without a new version")),
    "operat-unusable": Rule(ERROR, msg("An unusable operat is cited")),
    "operat-unknown": Rule(WARNING, msg("An unknown operat is cited")),
    "operat-uncited": Rule(WARNING, msg("A usable operat is not cited")),
}
