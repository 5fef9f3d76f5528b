"""The rules by subject, for a page that lists them all."""

from deliverables.checks.rules import RULES
from formats.messages import Message, msg

_GROUPS = (
    (
        msg("Files and schema"),
        "base-absent foreign-object xsd xsd-label wrong-zone swapped-axes",
    ),
    (
        msg("Identifiers and links"),
        "duplicate-id id-pattern dangling-link empty-link link-to-ended label-orphan",
    ),
    (
        msg("Attributes and heights"),
        """required-attribute dimensions size-range planned-in-use slope-top wall-direction
        height-value height-outlier height-detached""",
    ),
    (
        msg("Geometry of an object"),
        """invalid-geometry old-geometry geometry-type arc-segment repeated-vertex self-crossing
        spike""",
    ),
    (
        msg("Objects against each other"),
        """duplicate-geometry network-gap neighbour-gap overshoot line-overlap device-off-line
        area-overlap building-in-egib surface-overlap block-apart""",
    ),
    (
        msg("The register of land and buildings"),
        """land-use class-contour owner-status group-members kw-number boundary-point unit-borders
        change-basis""",
    ),
    (msg("Dates and versions"), "version-dates version-chain future-date change-date"),
    (
        msg("Completeness and extent"),
        """vanished changed-without-version objects-lost delivered-elsewhere outside-area
        outside-obreb built-up-empty""",
    ),
    (msg("Citations of operaty"), "no-operat operat-unusable operat-unknown operat-uncited"),
)


def grouped() -> list[tuple[Message, list[str]]]:
    """Each group's title and rules. A rule that has been given no group comes last."""
    groups = [
        (title, [each for each in names.split() if each in RULES]) for title, names in _GROUPS
    ]
    placed = {rule for _, rules in groups for rule in rules}
    groups.append((msg("Other rules"), [rule for rule in RULES if rule not in placed]))
    return [group for group in groups if group[1]]
