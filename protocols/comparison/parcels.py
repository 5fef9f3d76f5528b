"""Runs the rules for parcels that the input allows."""

from collections.abc import Sequence

from formats.egib.model import Contour, Parcel, Register
from formats.messages import listing, msg
from protocols.comparison import uses
from protocols.comparison.coverage import check_coverage
from protocols.comparison.overlay import Layer, overlay, repaired
from protocols.comparison.presence import check_area, check_presence, draw
from protocols.comparison.report import Report


def check_parcels(report: Report, register: Register) -> Layer:
    """Return the parcels on the map."""
    layer = report.background = draw(report, register.parcel_shapes)
    paired = check_presence(
        report, register.parcels, register.parcel_shapes, register.listed_parcels
    )
    described = {parcel.id: parcel for parcel in register.parcels}
    listed = {p.id: p for p in register.listed_parcels if p.id not in report.outlines}
    with_uses = any(parcel.uses for parcel in register.parcels)
    if with_uses:
        report.ran("use-sum", "illegal-use")
    elif paired:
        report.note(msg("The description has no klasoużytki, so they were not compared."))
    for parcel in described.values():
        uses.check_description(report, parcel)
        if parcel.id in paired:
            check_area(report, parcel, listed.get(parcel.id), parcel.precision)
    if with_uses and paired:
        comparable = {id_: described[id_] for id_ in paired}
        _check_listing(report, comparable, listed)
        if layer.labels:
            _check_contours(report, uses.LAND_USE, comparable, layer, register.use_contours)
            _check_contours(report, uses.SOIL_CLASS, comparable, layer, register.class_contours)
    if layer.labels:
        broken = ("invalid-geometry", "repeated-id")
        unsound = {f.id for f in report.comparison.findings if f.rule in broken}
        absent = [p.area for p in described.values() if p.area and p.id not in report.outlines]
        check_coverage(report, layer, unsound, absent)
    return layer


def _check_listing(report: Report, described: dict[str, Parcel], listed: dict[str, Parcel]) -> None:
    for aspect in (uses.LISTED_LAND_USE, uses.SOIL_CLASS):
        # A table may name land uses only; then it says nothing of classes.
        if all(
            any(aspect.key(use) for parcel in side.values() for use in parcel.uses)
            for side in (described, listed)
        ):
            report.ran(f"{aspect.rule}-set", f"{aspect.rule}-area")
            for id_ in described.keys() & listed.keys():
                uses.compare_with_listing(report, aspect, described[id_], listed[id_])


def _check_contours(
    report: Report,
    aspect: uses.Aspect,
    described: dict[str, Parcel],
    parcels: Layer,
    contours: Sequence[Contour],
) -> None:
    if faulty := [c.id or "?" for c in contours if c.geometry is None or not c.geometry.is_valid]:
        report.note(msg("Contours with invalid geometry: %(ids)s.", ids=listing(faulty)))
    drawn = [(aspect.key(c.use), repaired(c.geometry)) for c in contours if c.geometry is not None]
    drawn = [(key, geometry) for key, geometry in drawn if key and not geometry.is_empty]
    if not drawn:
        report.note(
            msg("The map has no land-use contours, so land uses were not compared.")
            if aspect is uses.LAND_USE
            else msg("The map has no class contours, so soil classes were not compared.")
        )
        return
    report.ran(f"{aspect.rule}-set", f"{aspect.rule}-area")
    layer = Layer([key for key, _ in drawn], [geometry for _, geometry in drawn])
    for id_, pieces in zip(parcels.labels, overlay(parcels, layer), strict=True):
        if id_ in described:
            uses.compare_with_map(report, aspect, described[id_], pieces, layer)
