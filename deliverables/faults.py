"""Recognising an accepted warning in a later round.

A finding's key is too loose for that. It stays when a gap of 3 cm grows to 40 cm, and an object's
second gap takes over the key of its first once that is mended. So an acceptance is of a *fault*:
the rule, the object and the cause, with what the message says of it and where it lies.
"""

import hashlib
import json
from typing import Any

from deliverables.models.checks import BaseFinding

#: Their findings are about attributes or the whole object, so it may move and keep its fault.
_ANYWHERE = frozenset(
    """arc-segment change-date class-contour dimensions future-date height-value label-orphan
    no-operat old-geometry operat-uncited operat-unknown operat-unusable planned-in-use
    required-attribute size-range version-dates wall-direction xsd xsd-label""".split()  # noqa: SIM905
)
#: The values of a message that change with every export of the same data.
_INCIDENTAL = ("file", "line")


def fault_of(finding: BaseFinding) -> str:
    """A digest that is equal for two findings only if accepting one speaks for the other."""
    said = _essence(finding.message)
    if finding.rule == "operat-unknown":  # The number is the fault, however many objects cite it.
        said = None
    elif finding.rule == "no-operat":  # It is of a class, which grows and shrinks between rounds.
        values = finding.message["values"]
        said = "all" if values["count"] == values["total"] else values["count"]
    place = None
    if finding.north is not None and finding.east is not None and finding.rule not in _ANYWHERE:
        place = f"{finding.north:.2f} {finding.east:.2f}"
    traits = json.dumps([finding.family or finding.key, said, place], sort_keys=True)
    return hashlib.sha256(traits.encode()).hexdigest()[:32]


def _essence(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {name: _essence(part) for name, part in value.items() if name not in _INCIDENTAL}
