"""Compares a land register's description with its map, for Annex 7's lists."""

import re
from collections.abc import Callable, Sequence

from formats.egib.model import Register
from formats.memory import collector_paused
from formats.messages import Message, Refusal, listing, located, msg
from protocols.comparison.buildings import check_buildings
from protocols.comparison.merge import merge
from protocols.comparison.parcels import check_parcels
from protocols.comparison.report import Report
from protocols.comparison.result import Comparison, Finding, Tolerances
from protocols.comparison.sources import Source, read_sources

__all__ = ["Source", "compare", "compare_files", "was_compared"]

_USUAL = Tolerances()


@collector_paused()
def compare_files(
    sources: Sequence[Source],
    tolerances: Tolerances = _USUAL,
    *,
    unit: str = "",
    progress: Callable[[float], None] = lambda share: None,
) -> Comparison:
    """`unit` completes short ids where no file has full ones. `progress` goes from 0 to 1."""
    read: list[Message] = []
    register = merge(read_sources(sources, read, lambda share: progress(0.6 * share)), unit)
    comparison = compare(register, tolerances)
    if not any(comparison.rules_run.values()):
        names = listing(source.name for source in sources)
        raise Refusal(located(msg("there is no current parcel or building in it."), names))
    comparison.notes[:0] = read
    progress(1.0)
    return comparison


def compare(register: Register, tolerances: Tolerances = _USUAL) -> Comparison:
    comparison = Comparison(system=register.system)
    if register.parcel_shapes and not register.system:
        comparison.notes.append(
            msg("The map's coordinate system is not known, so areas have no projection correction.")
        )
    parcels = comparison.parcel_map = check_parcels(
        Report(comparison, "parcel", tolerances), register
    )
    check_buildings(Report(comparison, "building", tolerances), register, parcels)
    comparison.findings.sort(key=_order)
    return comparison


def was_compared(comparison: Comparison) -> bool:
    """Whether parcels or buildings had both their sides."""
    return any(
        "no-geometry" in rules and comparison.ids[subject]
        for subject, rules in comparison.rules_run.items()
    )


def _order(finding: Finding) -> tuple[bool, str, int, str]:
    natural = re.sub(r"\d+", lambda digits: digits[0].zfill(9), finding.id)
    return finding.subject != "parcel", natural, finding.code, finding.rule
