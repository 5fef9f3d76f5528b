"""A round's changes, for the API."""

from collections.abc import Mapping
from typing import Any

from rest_framework import serializers

from deliverables.mapping.changes import STATES, Changes, subject_of
from deliverables.mapping.scenes import round_source
from deliverables.models import Round
from formats.messages import Message, Refusal, msg
from maps.index import Change
from maps.services import request_map
from projects.access import Access


class DifferenceSerializer(serializers.Serializer[Any]):
    name, before, after = (serializers.CharField() for _ in range(3))


class ChangeSerializer(serializers.Serializer[Any]):
    state = serializers.CharField(help_text=f"One of: {', '.join(STATES)}.")
    gml_id, type = serializers.CharField(), serializers.CharField()
    moved = serializers.FloatField(help_text="The greatest distance, in metres.")
    attributes = DifferenceSerializer(many=True)


class _Rows:
    """The changes as a sequence that a paginator can slice, read a page at a time."""

    def __init__(self, overlay: Changes) -> None:
        self._overlay = overlay

    def __len__(self) -> int:
        return self._overlay.count()

    def __getitem__(self, part: slice) -> list[dict[str, Any]]:
        return [_row(change) for change in self._overlay.changes(part.start, part.stop)]


def _row(change: Change) -> dict[str, Any]:
    record = subject_of(change)
    return {
        "state": change.state,
        "gml_id": record.gml_id,
        "type": record.type,
        "moved": round(change.moved, 3),
        "attributes": [
            {"name": name, "before": old, "after": new} for name, old, new in change.attributes
        ],
    }


def listed_changes(access: Access, submission: Round, chosen: Mapping[str, str]) -> Any:
    """Refuses while the round's map is not made, since an empty list would mean "no changes"."""
    if not submission.report_id:
        raise Refusal(msg("The checks have not read this round's GML, so it has no map."))
    source = round_source(submission)
    stored = request_map(user=access.user, project=access.project, source=source)
    if not stored.ready:
        waiting = msg("The map is being drawn. Ask again in a moment.")
        raise Refusal(
            *map(Message.from_json, stored.job.errors) if stored.job.errors else [waiting]
        )
    overlay = Changes(access, submission.pk, chosen)
    if chosen.get("against", overlay.baseline) != overlay.baseline:
        raise Refusal(msg("There is no such earlier data to compare with."))
    return _Rows(overlay)
