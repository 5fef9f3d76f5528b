"""Each obręb's progress as one figure, for the map."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.status.trackers import Share, Track


class Band(NamedTuple):
    """A range of progress, and its colour on the map."""

    tone: str
    label: StrOrPromise


BANDS = _NOT_BEGUN, _EARLY, _LATE, _DONE = (
    Band("idle", _("Nothing done yet")),
    Band("warn", _("Under half done")),
    Band("busy", _("Half or more done")),
    Band("good", _("All done")),
)


class Progress(NamedTuple):
    """The kinds of work that an obręb has, each with its label and its figures."""

    shares: list[tuple[StrOrPromise, Share]]

    @classmethod
    def of(cls, obreb_id: int, tracks: Sequence[Track]) -> "Progress":
        found = ((track.label, track.by_obreb.get(obreb_id)) for track in tracks)
        return cls([(label, share) for label, share in found if share and share.total])

    @property
    def percent(self) -> int:
        """The mean over its kinds of work, so that a thousand analyses do not hide one delivery.

        It is 0 only if nothing is done, and 100 only if everything is.
        """
        parts = [_fraction(share) for _label, share in self.shares]
        return max(int(100 * sum(parts) / len(parts)), 1) if any(parts) else 0

    @property
    def band(self) -> Band:
        percent = self.percent
        if percent in (0, 100):
            return _DONE if percent else _NOT_BEGUN
        return _EARLY if percent < 50 else _LATE

    @property
    def path(self) -> str:
        """The list of the work that is furthest behind; "" if there is no work."""
        shares = [share for _label, share in self.shares]
        return min(shares, key=_fraction).path if shares else ""


def _fraction(share: Share) -> Fraction:
    return Fraction(min(share.done, share.total), share.total)
