"""Attributes of BDOT500 and GESUT that the schemas allow but that cannot be right."""

from collections import Counter

from deliverables.checks.beyond.family import Family
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item
from deliverables.checks.result import Settings
from formats.gml import Feature
from formats.messages import excerpt, msg

#: In millimetres. A passable channel is wider than any pipe.
_LARGEST = {"srednica": 5_000, "wymiarPoziomy": 10_000, "wymiarPionowy": 10_000}


class Utilities(Family):
    rules = ("size-range", "planned-in-use")
    placed_only = False

    def concerns(self, feature: Feature) -> bool:
        return feature.base == "GESUT"

    def see(self, item: Item) -> None:
        for name in _LARGEST.keys() & item.parts.keys():
            self._check_size(item, name)
        planned = item.text("status") == "p" or item.text("istnienie") == "projektowany"
        # Programs of the 2015 model may write "nieczynny" for what is not built yet.
        if planned and item.text("eksploatacja") in ("c", "n", "czynny"):
            message = msg(
                "The object is only planned, yet it has a state of use. Remove eksploatacja, or "
                "mark the object as existing."
            )
            line = item.line("eksploatacja")
            self.findings.add("planned-in-use", item.subject, message, line=line)

    def _check_size(self, item: Item, name: str) -> None:
        text = item.text(name)
        try:
            size = float(text)
        except ValueError:  # It is absent, or the schema reports it.
            return
        # Programs write 0 for a size that is not known.
        if size and not 1 <= size <= _LARGEST[name]:
            message = msg(
                "%(name)s is %(value)s. Give it in millimetres, from 1 to %(largest)s.",
                name=name,
                value=excerpt(text),
                largest=_LARGEST[name],
            )
            detail = f"{name} {size}"
            self.findings.add("size-range", item.subject, message, detail, line=item.line(name))


class OperatNumbers(Family):
    """One finding for a class, as a base made from old maps may have thousands of such objects."""

    rules = ("no-operat",)
    placed_only = False

    def __init__(self, findings: Findings, settings: Settings) -> None:
        super().__init__(findings, settings)
        self._all: Counter[str] = Counter()
        self._without: Counter[str] = Counter()
        self._first: dict[str, Subject] = {}

    def concerns(self, feature: Feature) -> bool:
        return feature.model == 2021 and feature.base != "EGiB"

    def see(self, item: Item) -> None:
        name = item.subject.type
        self._all[name] += 1
        if not item.text("numerOperatu"):
            self._without[name] += 1
            self._first.setdefault(name, item.subject)

    def finish(self) -> None:
        for name, first in self._first.items():
            message = msg(
                "Objects of the class %(kind)s without numerOperatu: %(count)s of %(total)s. "
                "Give each the number of the operat or document that it comes from.",
                kind=excerpt(name, 80),
                count=self._without[name],
                total=self._all[name],
            )
            self.findings.add("no-operat", Subject(first.file, first.line, type=name), message)
