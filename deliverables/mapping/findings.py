"""A round's automatic findings on its map."""

from collections.abc import Sequence
from functools import cached_property

import shapely
from django.db.models import Count, QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.templatetags.psip import said
from deliverables import tables
from deliverables.checks.result import ERROR, WARNING
from deliverables.mapping.base import RoundOverlay
from deliverables.mapping.scenes import checked_behind
from deliverables.models import Round
from deliverables.models.trials import AnyFinding, findings_list, kind_of
from deliverables.services import review
from maps.drawing.objects import Box
from maps.index import Record
from maps.registry import Choice, Item, register_object_section, register_overlay
from projects.access import Access
from projects.roles import Right

_MOST_OF_AN_OBJECT = 20
_ACCEPTED = "accepted"
_GROUPS = {"bad": _("Errors"), "warn": _("Warnings"), "idle": _("Accepted warnings")}


@register_overlay
class Findings(RoundOverlay):
    key, label = "findings", _("Findings")
    empty = _("The automatic checks found nothing to mend.")

    @cached_property
    def findings(self) -> QuerySet[AnyFinding]:
        chosen = {name: self.chosen.get(name, "") for name in ("rule", "severity")}
        if chosen["severity"] == "new":
            chosen |= {"severity": "", "new": "on"}
        elif chosen["severity"] == _ACCEPTED:
            chosen |= {"severity": "", "accepted": "true"}
        elif chosen["severity"] == WARNING:
            chosen |= {"accepted": "false"}
        return tables.FindingFilter(chosen, self.round.findings.all()).qs

    def choices(self) -> Sequence[Choice]:
        counts = self.round.findings.order_by("rule").values_list("rule").annotate(Count("pk"))
        if not counts:
            return []
        rules = [(rule, f"{tables.rule_label(rule)} ({count})") for rule, count in counts]
        severities = [(ERROR, _("Errors")), (WARNING, _("Warnings")), ("new", _("New"))]
        if (self.round.summary or {}).get("accepted"):
            severities.append((_ACCEPTED, _("Accepted warnings")))
        return [
            Choice("severity", _("Severity"), [("", _("All findings")), *severities]),
            Choice("rule", _("Rule"), [("", _("All rules")), *rules]),
        ]

    def links(self) -> Sequence[tuple[StrOrPromise, str]]:
        at = [self.access.project.pk, self.pk]
        url = reverse(f"{kind_of(self.round)}-layer", args=[*at, "gpkg"])
        return [("GeoPackage", url)] if self.count() else []

    def count(self) -> int:
        return self.findings.count()

    def page(self, start: int, stop: int) -> Sequence[Item]:
        return [self._item(finding) for finding in self.findings[start:stop]]

    def _positions(self) -> dict[int, int]:
        return {pk: at for at, pk in enumerate(self.findings.values_list("pk", flat=True))}

    def within(self, box: Box, limit: int) -> Sequence[tuple[int, Item]]:
        inside = self.findings.filter(
            north__range=(box.south, box.north), east__range=(box.west, box.east)
        )
        positions = self._positions()
        return [(positions[finding.pk], self._item(finding)) for finding in inside[:limit]]

    def find(self, item_id: str) -> tuple[int | None, Item] | None:
        positions = self._positions()
        pk = next((pk for pk in positions if str(pk) == item_id), None)
        return None if pk is None else (positions[pk], self._item(self.findings.get(pk=pk)))

    def _item(self, finding: AnyFinding) -> Item:
        placed = finding.north is not None
        return Item(
            str(finding.pk),
            tables.rule_label(finding.rule),
            said(finding.message),
            finding.tone,
            shapely.Point(finding.east, finding.north) if placed else None,
            group=str(_GROUPS[finding.tone]),
            object=(self.source_key, finding.gml_id) if finding.gml_id else None,
        )

    def detail(self, item_id: str) -> str:
        finding = self.round.findings.get(pk=int(item_id))
        context = {
            "finding": finding,
            "help_url": tables.rule_help_url(self.access.project.pk, finding.rule),
            "decide_url": self._decide_url(finding),
        }
        return render_to_string("deliverables/map/finding.html", context)

    def _decide_url(self, finding: AnyFinding) -> str:
        """Where this user accepts the warning or withdraws that, if they can."""
        may = finding.severity == WARNING and Right.REVIEW in self.access.rights
        if not (may and isinstance(self.round, Round) and review.is_under_review(self.round)):
            return ""
        name = "round-withdraw-acceptance" if finding.acceptance_id else "round-accept-warnings"
        query = {"pick": finding.pk, "map": 1}
        return reverse(name, args=[self.access.project.pk, self.pk], query=query)


@register_object_section
def findings_of_object(access: Access, source_key: str, record: Record) -> str:
    if not record.gml_id or not (checked := checked_behind(access, source_key)):
        return ""
    findings = checked.findings.filter(gml_id=record.gml_id)[:_MOST_OF_AN_OBJECT]
    context = {
        "findings": [(finding, tables.rule_label(finding.rule)) for finding in findings],
        "url": f"{checked.get_absolute_url()}?list={findings_list(checked)}",
    }
    return render_to_string("deliverables/map/object_findings.html", context)
