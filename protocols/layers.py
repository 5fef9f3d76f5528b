"""Findings as a layer for QGIS."""

from typing import Any

import shapely
from django.db.models import QuerySet
from django.http import FileResponse
from django.utils import translation
from shapely.geometry import shape

from core.templatetags.psip import said
from core.views.downloads import layer_file
from formats.gis import Layer
from protocols.models import Finding

_FIELDS = ["id", "obiekt", "obreb", "kod", "regula", "opis", "stan", "przyczyna", "uwagi", "uklad"]


def findings_layer(findings: QuerySet[Finding], kind: str) -> FileResponse:
    """A layer has one system: that of the latest comparison. Findings last seen in another come
    without geometry, and `uklad` says so."""
    latest_first = findings.exclude(system="").order_by("-last_found_id")
    system = latest_first.values_list("system", flat=True).first() or ""
    with translation.override("pl"):
        rows = [_row(finding, system) for finding in findings.defer(None)]
    return layer_file(Layer("niezgodnosci", _FIELDS, rows), system, kind)


def _row(finding: Finding, system: str) -> tuple[shapely.Geometry | None, list[Any]]:
    parts = [
        geometry
        for role in ("subject", "fault")
        for its_role, _, geometry in finding.sketch
        if its_role == role
    ]
    values = [
        finding.identifier,
        finding.get_subject_display(),
        finding.obreb,
        finding.code,
        finding.rule,
        finding.description or said(finding.detail),
        str(finding.status.label),
        finding.cause,
        finding.remarks,
        finding.system,
    ]
    return shape(parts[0]) if parts and finding.system == system else None, values
