"""A comparison's findings as JSON, a spreadsheet and layers for QGIS."""

from typing import Any

from formats.exports import to_xlsx
from formats.gis import Layer, to_geopackage
from formats.messages import Translate, msg
from protocols.comparison.result import Comparison

_GROUPS = {"parcel": "parcels", "building": "buildings"}


def to_json(comparison: Comparison, translate: Translate) -> dict[str, list[dict[str, Any]]]:
    groups: dict[str, list[dict[str, Any]]] = {group: [] for group in _GROUPS.values()}
    for f in comparison.findings:
        entry = {"id": f.id, "code": f.code, "rule": f.rule, "detail": f.detail.text(translate)}
        on = {"parcels": list(f.parcels)} if f.subject == "building" else {}
        groups[_GROUPS[f.subject]].append({**entry, **on})
    return groups


def to_workbook(comparison: Comparison, translate: Translate) -> bytes:
    subjects = {
        "parcel": msg("Parcel").text(translate),
        "building": msg("Building").text(translate),
    }
    header = [
        msg("Object"),
        msg("Obręb"),
        msg("Identifier"),
        msg("Code"),
        msg("Rule"),
        msg("Description"),
        msg("Parcels"),
    ]
    rows = (
        (
            subjects[f.subject],
            f.obreb,
            f.id,
            f.code,
            f.rule,
            f.detail.text(translate),
            ", ".join(f.parcels),
        )
        for f in comparison.findings
    )
    return to_xlsx([heading.text(translate) for heading in header], rows)


def to_layers(comparison: Comparison, translate: Translate) -> bytes:
    """A GeoPackage: the parcels and the buildings found, and the pieces at fault."""
    rows: dict[str, list[Any]] = {name: [] for name in (*_GROUPS.values(), "faults")}
    for f in comparison.findings:
        values = (f.id, f.code, f.rule, f.detail.text(translate))
        outline = next((part.geometry for part in f.sketch if part.role == "subject"), None)
        rows[_GROUPS[f.subject]].append((outline, values))
        rows["faults"] += [(part.geometry, values) for part in f.sketch if part.role == "fault"]
    layers = [Layer(name, ["id", "code", "rule", "detail"], own) for name, own in rows.items()]
    return to_geopackage(layers, comparison.system)
