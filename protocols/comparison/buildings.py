"""Runs the rules for buildings that the input allows."""

from collections.abc import Iterable

from formats.egib.ids import obreb_of, short_number
from formats.egib.model import Building, Register
from formats.messages import listing, msg
from protocols.comparison.overlay import Layer, Piece, overlay
from protocols.comparison.presence import check_area, check_presence, draw
from protocols.comparison.report import Report
from protocols.comparison.result import Evidence


def check_buildings(report: Report, register: Register, parcels: Layer) -> None:
    report.background = parcels
    layer = draw(report, register.building_shapes)
    pieces = dict(zip(layer.labels, overlay(layer, parcels), strict=True))
    described = {building.id: building for building in register.buildings}
    listed = {building.id: building for building in register.listed_buildings}
    report.parcels = {
        b.id: b.parcel_ids for b in (*described.values(), *listed.values()) if b.parcel_ids
    }
    for id_, own in pieces.items():
        if on := sorted(piece.label for piece in own if piece.area >= report.tolerances.sliver):
            report.parcels[id_] = tuple(on)
    mapped_parcels = set(parcels.labels)
    for id_ in check_presence(
        report, register.buildings, register.building_shapes, register.listed_buildings
    ):
        building = described[id_]
        check_area(report, building, listed.get(id_), 1)
        if id_ in pieces and mapped_parcels:
            # A parcel that the map lacks may well lie under the building.
            checkable = mapped_parcels.intersection(building.parcel_ids)
            _check_parcels(
                report, building, checkable - {p.label for p in pieces[id_]}, pieces[id_]
            )
        elif id_ in listed and listed[id_].parcel_ids:
            _check_parcels(report, building, {*building.parcel_ids} - {*listed[id_].parcel_ids}, [])


def _check_parcels(
    report: Report, building: Building, vacant: set[str], pieces: list[Piece]
) -> None:
    if not building.parcel_ids:  # Its links lead outside the input.
        return
    report.ran("parcel-set")
    report.examined("parcel-set", building.id)
    mapped = set(report.parcels[building.id])
    extra = mapped - set(building.parcel_ids)
    if not (vacant or extra):
        return

    def numbers(ids: Iterable[str]) -> str:
        home = obreb_of(building.id)
        return listing(short_number(i) if obreb_of(i) == home else i for i in sorted(ids)) or "—"

    text, map_ = numbers(building.parcel_ids), numbers(mapped - vacant)
    detail = msg("It is described on %(text)s, but stands on %(map)s.", text=text, map=map_)
    rows = [Evidence(msg("Parcels"), text, map_)]
    rows += [
        Evidence(msg("Area on %(parcel)s", parcel=numbers([p.label])), None, round(p.area, 2))
        for p in pieces
    ]
    faults = [(short_number(p.label), p.geometry) for p in pieces if p.label in extra]
    report.add(building.id, "parcel-set", detail, rows, faults)
