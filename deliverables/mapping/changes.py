"""What a round has added, changed and removed, against the round before or the issued data."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

from django.template.loader import render_to_string
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.templatetags.psip import figure
from deliverables.mapping.base import RoundOverlay
from deliverables.mapping.scenes import ISSUED, ROUND_BEFORE
from formats import datamodel
from maps.drawing.objects import Box
from maps.index import Change, MapIndex, Record
from maps.models import StoredMap
from maps.objects import BY_NUMBER, described, title_of
from maps.registry import Choice, Item, register_overlay
from maps.services import open_scenes

BASELINES = {ROUND_BEFORE: _("Since the round before"), ISSUED: _("Since the issued data")}
#: Each state's name and tone.
STATES = {
    "added": (_("Added object"), "good"),
    "changed": (_("Changed object"), "warn"),
    "removed": (_("Removed object"), "bad"),
}
#: Less than this, in metres, would be printed as no movement.
_STILL = 0.005

T = TypeVar("T")


def subject_of(change: Change) -> Record:
    """The object as it is now or, if it is gone, as it was."""
    record = change.before if change.state == "removed" else change.after
    assert record
    return record


def differences(change: Change) -> list[tuple[str, str, str]]:
    """Each changed attribute in Polish words: its name, and its value before and after."""

    def words(name: str, value: str) -> tuple[str, str]:
        if not value:
            return "", ""
        [(label, text)] = datamodel.describe(subject_of(change).type, {name: value})
        return label, gettext("(given, not shown)") if value == "…" else text

    pairs = [(name, words(name, old), words(name, new)) for name, old, new in change.attributes]
    return [(old[0] or new[0] or name, old[1], new[1]) for name, old, new in pairs]


@register_overlay
class Changes(RoundOverlay):
    key, label = "changes", _("Changes")
    empty = _("No object differs from the earlier data.")

    @cached_property
    def counts(self) -> dict[str, dict[str, int]]:
        """By baseline and state. Empty until the map is made."""
        stored = StoredMap.objects.filter(
            project=self.round.project_id, key=self.source_key
        ).first()
        return stored.summary.changes if stored and stored.ready else {}

    @property
    def baseline(self) -> str:
        offered = [name for name in BASELINES if name in self.counts]
        chosen = self.chosen.get("against", "")
        return chosen if chosen in offered else next(iter(offered), "")

    @property
    def state(self) -> str:
        return state if (state := self.chosen.get("state", "")) in STATES else ""

    def _read(self, query: Callable[[MapIndex], T], otherwise: T) -> T:
        with open_scenes(self.access, [self.source_key] if self.baseline else []) as maps:
            return query(maps[0].index) if maps else otherwise

    def choices(self) -> Sequence[Choice]:
        if not self.baseline:
            return []
        counts = self.counts[self.baseline]
        states = [(key, f"{name} ({counts.get(key, 0)})") for key, (name, _tone) in STATES.items()]
        baselines = [(key, label) for key, label in BASELINES.items() if key in self.counts]
        return [
            Choice("against", _("Compared with"), baselines),
            Choice("state", _("Kind of change"), [("", _("All changes")), *states]),
        ]

    def count(self) -> int:
        counts = self.counts.get(self.baseline, {})
        return sum(counts.get(state, 0) for state in ([self.state] if self.state else STATES))

    def changes(self, start: int, stop: int) -> list[Change]:
        return self._read(lambda index: index.changes(self.baseline, self.state, start, stop), [])

    def page(self, start: int, stop: int) -> Sequence[Item]:
        return [self._item(change) for change in self.changes(start, stop)]

    def within(self, box: Box, limit: int) -> Sequence[tuple[int, Item]]:
        found: list[tuple[int, Change]] = self._read(
            lambda i: i.changes_within(self.baseline, box, self.state, limit), []
        )
        return [(position, self._item(change)) for position, change in found]

    def _change(self, item_id: str) -> Change | None:
        if not (item_id.isascii() and item_id.isdigit() and len(item_id) < 16):
            return None
        return self._read(lambda index: index.change(self.baseline, int(item_id)), None)

    def find(self, item_id: str) -> tuple[int | None, Item] | None:
        change = self._change(item_id)
        return (None, self._item(change)) if change else None

    def _item(self, change: Change) -> Item:
        record, (name, tone) = subject_of(change), STATES[change.state]
        moved = change.moved >= _STILL
        facts = [gettext("moved by %(metres)s m") % {"metres": figure(change.moved)}] * moved
        facts += [label.lower() for label, _old, _new in differences(change)]
        return Item(
            str(change.id),
            title_of(record),
            ": ".join(filter(None, [str(name), ", ".join(facts)])),
            tone,
            record.geometry,
            object=None
            if change.state == "removed"
            else (self.source_key, f"{BY_NUMBER}{record.id}"),
            context=change.before.geometry if change.before and moved else None,
        )

    def detail(self, item_id: str) -> str:
        if not (change := self._change(item_id)):
            return ""
        record, (name, tone) = subject_of(change), STATES[change.state]
        gone = change.state == "removed"
        context = {
            "name": name,
            "tone": tone,
            "baseline": BASELINES[self.baseline],
            "moved": change.moved if change.moved >= _STILL else None,
            "differences": differences(change),
            "attributes": described(record) if gone else [],
        }
        return render_to_string("deliverables/map/change.html", context)
