"""Rules on one current object's attributes."""

import shapely

from deliverables.checks import kinds
from deliverables.checks.findings import Findings
from deliverables.checks.item import Item
from formats.egib import codes
from formats.egib.model import LandUse
from formats.gml.elements import child, text_of
from formats.messages import msg


def check_attributes(item: Item, findings: Findings) -> None:
    _required(item, findings)
    if item.feature.base == "GESUT":
        _dimensions(item, findings)
    elif item.feature.base == "EGiB":
        _land_uses(item, findings)
        _status(item, findings)


def _required(item: Item, findings: Findings) -> None:
    names, shape = kinds.REQUIRED.get((item.subject.type, item.kind), ((), None))
    if shape is not None and shapely.get_dimensions(item.geometry) != shape:
        return
    if missing := ", ".join(name for name in names if not item.has(name)):
        message = msg(
            "An object of the kind “%(kind)s” needs %(names)s. Fill it in.",
            kind=item.kind,
            names=missing,
        )
        findings.add("required-attribute", item.subject, message)


def _dimensions(item: Item, findings: Findings) -> None:
    given = item.has("wymiarPoziomy") + item.has("wymiarPionowy")
    if given == 1 or (given and item.has("srednica")):
        message = msg("Give either srednica, or both wymiarPoziomy and wymiarPionowy.")
        findings.add("dimensions", item.subject, message)


def _land_uses(item: Item, findings: Findings) -> None:
    for holder in item.feature.element.iter("{*}EGB_Klasouzytek", "{*}EGB_KonturKlasyfikacyjny"):
        ofu, ozu, ozk = (text_of(holder, name) for name in ("OFU", "OZU", "OZK"))
        if child(holder, "idKonturu") is not None:
            ofu = ozu
        use = codes.land_use(ofu, ozu, ozk)
        # W on forest soil is in GUGiK's validator but not in the regulation's text of 2024.
        disputed = use.ofu == "W" and use.ozu in ("Ls", "Lz")
        legal = codes.is_legal(use)
        if use != LandUse("", "", "", None) and (disputed or not legal):
            message = msg(
                "Annex 6 of the EGiB regulation has no combination %(label)s. Correct OFU, OZU or OZK.",
                label=codes.label(use),
            )
            line = item.feature.line_of(holder)
            findings.add(
                "land-use", item.subject, message, codes.label(use), line=line, doubtful=legal
            )


def _status(item: Item, findings: Findings) -> None:
    status, owner = item.text("status"), item.subject.type
    if not status or item.feature.model != 2021:
        return
    if owner == "EGB_Instytucja":
        wrong = status in kinds.NOT_INSTITUTIONS
    else:
        wrong = status not in kinds.STATUSES.get(owner, (status,))
    if wrong:
        message = msg("The status code does not belong to %(type)s. Correct it.", type=owner)
        findings.add("owner-status", item.subject, message, line=item.line("status"))
