"""A round's findings for QGIS and for the page's map."""

from typing import Any

import shapely
from django.db.models import QuerySet
from django.http import FileResponse
from django.utils import translation

from core.templatetags.psip import said
from core.views.downloads import layer_file
from deliverables.models import CheckFinding, Round
from deliverables.models.trials import AnyFinding, Checked
from deliverables.tables import with_acceptances
from formats.gis import Layer
from projects.services.setup import load_outline
from transforms.geodesy.catalogue import SYSTEMS
from transforms.outline import outline_for_map

MAX_DRAWN = 3000


def _system(submission: Checked) -> str:
    return (submission.summary or {}).get("system", "")


def findings_layer(submission: Checked, findings: QuerySet[AnyFinding], kind: str) -> FileResponse:
    with translation.override("pl"):
        rows = [
            (
                None if f.north is None else shapely.Point(f.east, f.north),
                [
                    f.rule,
                    f.standing,
                    said(f.message),
                    f.type,
                    f.gml_id,
                    f.file,
                    f.line,
                    f.acceptance.reason if f.acceptance else "",
                ],
            )
            for f in with_acceptances(findings)
        ]
    return layer_file(
        Layer(
            "uwagi",
            ["regula", "waga", "opis", "typ", "gml_id", "plik", "wiersz", "akceptacja"],
            rows,
        ),
        _system(submission),
        kind,
    )


def map_data(submission: Round, findings: QuerySet[CheckFinding]) -> dict[str, Any]:
    system = SYSTEMS.get(_system(submission))
    rings = outline_for_map(load_outline(submission.project.outline), system) if system else []
    return {
        "marks": [
            [f.north, f.east, f.severity, said(f.message)]
            for f in findings.exclude(north=None)[:MAX_DRAWN]
        ],
        "outline": rings,
    }
