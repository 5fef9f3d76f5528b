"""A comparison's result into the firm's lists: what is new is added, what is gone is marked
removed, and all that people wrote stays."""

import json
from typing import Any

import shapely

from core.polish import natural_key
from formats.egib.ids import short_number
from projects.services.bulk import Batch
from protocols.absence import Absence
from protocols.comparison import result
from protocols.models import Comparison, Finding
from protocols.models.findings import MANUAL

State = Finding.State


def merge(comparison: Comparison, outcome: result.Comparison, revision: int) -> dict[str, int]:
    earlier = Finding.objects.filter(contractor=comparison.contractor_id).exclude(rule=MANUAL)
    known: dict[tuple[Any, str, str], Finding] = {
        (row.subject, row.identifier, row.rule): row for row in earlier
    }
    batch, counts = Batch(Finding), dict.fromkeys(("new", "still", "fixed", "unseen"), 0)
    for found in outcome.findings:
        values = _facts(found) | {
            "system": outcome.system,
            "last_found_id": comparison.pk,
            "fixed_in_id": None,
            "revision": revision,
        }
        row = known.pop((found.subject, found.id[:200], found.rule), None)
        if row is None:
            owner = {"project_id": comparison.project_id, "contractor_id": comparison.contractor_id}
            place = placed(found.subject, found.id, found.obreb, found.code)
            batch.add(Finding(rule=found.rule, first_found=comparison, **owner, **place, **values))
        else:
            values |= _found_again(row)
        counts["new" if row is None or row.fixed_in_id else "still"] += 1
        if row is not None:
            batch.change(row, values)
    absence = Absence(outcome, [row for row in known.values() if not row.fixed_in_id])
    for row in absence.rows:
        if absence.proves_mended(row):
            state = row.state if row.state == State.DISMISSED else State.REMOVED.value
            batch.change(
                row,
                {
                    "state": state,
                    "contested": False,
                    "fixed_in_id": comparison.pk,
                    "revision": revision,
                },
            )
            counts["fixed"] += 1
        else:
            counts["unseen"] += 1
    batch.save()
    return counts


def placed(subject: str, identifier: str, obreb: str, code: int) -> dict[str, Any]:
    """The fields that say where a finding stands in the lists."""
    return {
        "subject": subject,
        "identifier": identifier[:200],
        "obreb": obreb[:40],
        "number": short_number(identifier)[:200],
        "code": code,
        "sort_key": natural_key(
            f"{obreb} {'a' if subject == 'parcel' else 'b'} {short_number(identifier)} {code}"
        ),
    }


def _found_again(row: Finding) -> dict[str, Any]:
    """A comparison may take back its own TAK, but a person's it only contests."""
    if row.state != State.REMOVED:
        return {}
    if row.fixed_in_id:
        return {"state": (State.KEPT if row.cause else State.OPEN).value}
    return {"contested": True}


def _facts(found: result.Finding) -> dict[str, Any]:
    return {
        "parcels": ", ".join(map(short_number, found.parcels))[:2000],
        "detail": found.detail.to_json(),
        "evidence": [[row.label.to_json(), row.described, row.mapped] for row in found.evidence],
        "sketch": [[part.role, part.label, _geojson(part.geometry)] for part in found.sketch],
    }


def _geojson(geometry: shapely.Geometry) -> Any:
    return json.loads(
        shapely.to_geojson(shapely.transform(geometry, lambda points: points.round(2)))
    )
