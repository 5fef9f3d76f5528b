"""Rules on one current object's attributes."""

from functools import lru_cache
from typing import NamedTuple

from deliverables.checks import gugik, kinds
from deliverables.checks.findings import Findings
from deliverables.checks.item import Item, kind_in_words
from deliverables.checks.register import check_register
from formats.messages import excerpt, msg

_DIAMETER, _WIDTH, _HEIGHT = "srednica", "wymiarPoziomy", "wymiarPionowy"


class _Need(NamedTuple):
    names: tuple[str, ...]
    #: Only an object of this dimension needs them; None for any.
    dimension: int | None
    tests: gugik.Tests


def check_attributes(item: Item, findings: Findings) -> None:
    if needs := _needs(item.subject.type, item.kind, item.feature.model):
        _required(item, needs, findings)
    if item.feature.base == "GESUT":
        _dimensions(item, findings)
    elif item.feature.base == "EGiB":
        check_register(item, findings)


@lru_cache(maxsize=1024)
def _needs(type_name: str, kind: str, model: int) -> list[_Need]:
    own = kinds.REQUIRED.get((type_name, kind))
    tests = gugik.tests_for("required-attribute", type_name, kind, model)
    needs = [_Need(*kinds.REQUIRED_BY_GUGIK[test.id], (test,)) for test in tests]
    return [_Need(*own, ()), *needs] if own else needs


def _required(item: Item, needs: list[_Need], findings: Findings) -> None:
    for position, (names, dimension, tests) in enumerate(needs):
        missing = ", ".join(name for name in names if not _filled(item, name))
        if not missing or (
            dimension is not None and dimension not in kinds.dimensions_of(item.geometry)
        ):
            continue
        if item.kind:
            message = msg(
                "An object of the kind “%(kind)s” needs %(names)s. Fill it in.",
                kind=excerpt(kind_in_words(item), 80),
                names=missing,
            )
        else:
            message = msg("This object needs %(names)s. Fill it in.", names=missing)
        detail = names[0] if position else ""
        findings.add("required-attribute", item.subject, message, detail, gugik=tests)


def _filled(item: Item, name: str) -> bool:
    """A line or a point without coordinates is as good as none."""
    part = item.parts.get(name)
    return part is not None and bool(item.text(name) or "".join(part.itertext()).strip())


def _dimensions(item: Item, findings: Findings) -> None:
    tests = gugik.tests_for("dimensions", item.subject.type, "", item.feature.model)
    if not (tests or _WIDTH in item.parts or _HEIGHT in item.parts):
        return
    diameter, sides = _is_size(item, _DIAMETER), _is_size(item, _WIDTH) + _is_size(item, _HEIGHT)
    if sides == 1 or (sides and diameter):
        message = msg("Give either srednica, or both wymiarPoziomy and wymiarPionowy.")
        # The first of a class's two tests asks for both dimensions where there is no diameter.
        findings.add("dimensions", item.subject, message, gugik=() if diameter else tests[:1])
    elif tests and not (sides or diameter):
        message = msg(
            "The object has no size, or a size of 0. "
            "Give either srednica, or both wymiarPoziomy and wymiarPionowy."
        )
        findings.add("dimensions", item.subject, message, gugik=tests)


def _is_size(item: Item, name: str) -> bool:
    """Programs write 0 for a size that is not known. What is no number, the schema reports."""
    return bool(item.text(name).strip("+-0."))
