"""What a round and a trial alike can tell from their verdict and their summary."""

from typing import Any

#: A whole base with fewer objects than this is more likely a sample or a cut file than the work.
FEWEST_OBJECTS = 25
#: How the names of each base's classes begin, in the 2021 and 2015 models.
_CLASS_PREFIXES = {"BDOT500": ("OT_", "BDZ_"), "GESUT": ("GES_",), "EGiB": ("EGB_",)}


class CheckResult:
    """For a model that has these four fields."""

    deliverable: Any
    changes_only: Any
    verdict: Any
    summary: Any

    @property
    def tone(self) -> str:
        passed = "warn" if self.is_scant else "good"
        return {"negative": "bad", "unverified": "warn", "": "busy"}.get(self.verdict, passed)

    @property
    def own_objects(self) -> int | None:
        """How many current objects of its deliverable's base it holds. None if none were counted."""
        if not (contents := (self.summary or {}).get("contents")):
            return None
        prefixes = _CLASS_PREFIXES[self.deliverable.kind]
        classes = contents["classes"].items()
        return sum(figures["count"] for name, figures in classes if name.startswith(prefixes))

    @property
    def is_scant(self) -> bool:
        """Whether it was sent as a whole base, and holds only a handful of objects."""
        return self.changes_only is False and 0 < (self.own_objects or 0) < FEWEST_OBJECTS

    @property
    def lost_objects(self) -> bool:
        return self.has_findings_of("objects-lost")

    def has_findings_of(self, rule: str) -> bool:
        return rule in (self.summary or {}).get("totals", ())
