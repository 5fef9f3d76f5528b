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

COUNTS = ("new", "still", "fixed", "unseen")


def merge(comparison: Comparison, outcome: result.Comparison, revision: int) -> dict[str, int]:
    earlier = Finding.objects.filter(contractor=comparison.contractor_id).exclude(rule=MANUAL)
    known: dict[tuple[Any, str, str], Finding] = {
        (row.subject, row.identifier, row.rule): row for row in earlier
    }
    batch, counts = Batch(Finding), dict.fromkeys(COUNTS, 0)
    for found in outcome.findings:
        values = facts(found) | {
            "system": outcome.system,
            "last_found_id": comparison.pk,
            "fixed_in_id": None,
            "doubtful": False,
            "confirmed_in_id": None,
            "revision": revision,
        }
        row = known.pop((found.subject, found.id[:200], found.rule), None)
        if row is None:
            owner = {"project_id": comparison.project_id, "contractor_id": comparison.contractor_id}
            place = placed(found.subject, found.id, found.obreb, found.code)
            batch.add(Finding(rule=found.rule, first_found=comparison, **owner, **place, **values))
        else:
            values |= when_found(row) if row.first_found_id else _revived(row, comparison)
        is_new = row is None or row.fixed_in_id or not row.first_found_id
        counts["new" if is_new else "still"] += 1
        if row is not None:
            batch.change(row, values)
    unsettled = (row for row in known.values() if row.doubtful or not row.fixed_in_id)
    absence = Absence(outcome, [row for row in unsettled if not row.withdrawn_with_id])
    for row in absence.rows:
        if not absence.proves_mended(row):
            counts["unseen"] += not row.doubtful
        elif row.doubtful:
            batch.change(
                row, {"doubtful": False, "confirmed_in_id": comparison.pk, "revision": revision}
            )
        else:
            batch.change(
                row, when_mended(row) | {"fixed_in_id": comparison.pk, "revision": revision}
            )
            counts["fixed"] += 1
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


def when_mended(row: Finding) -> dict[str, Any]:
    """A discrepancy that is gone gets TAK, unless it was dismissed."""
    state = row.state if row.state == State.DISMISSED else State.REMOVED.value
    return {"state": state, "contested": False}


def _revived(row: Finding, comparison: Comparison) -> dict[str, Any]:
    """A finding left by a withdrawn comparison takes up the state that a person gave it."""
    return {
        "first_found_id": comparison.pk,
        "withdrawn_with_id": None,
        "state": row.chosen_state,
        "contested": row.chosen_state == State.REMOVED,
    }


def when_found(row: Finding) -> dict[str, Any]:
    """A comparison may take back its own TAK, but a person's it only contests."""
    if row.state != State.REMOVED:
        return {}
    if row.fixed_in_id:
        return {"state": (State.KEPT if row.cause else State.OPEN).value}
    return {"contested": True}


def facts(found: result.Finding) -> dict[str, Any]:
    """The fields that say what a comparison found."""
    own = [part.geometry for part in found.sketch if part.role != "context"]
    return {
        "parcels": ", ".join(map(short_number, found.parcels))[:2000],
        "detail": found.detail.to_json(),
        "evidence": [[row.label.to_json(), row.described, row.mapped] for row in found.evidence],
        "sketch": [[part.role, part.label, _geojson(part.geometry)] for part in found.sketch],
        "bounds": shapely.total_bounds(own).round(2).tolist() if own else [],
    }


def _geojson(geometry: shapely.Geometry) -> Any:
    return json.loads(
        shapely.to_geojson(shapely.transform(geometry, lambda points: points.round(2)))
    )
