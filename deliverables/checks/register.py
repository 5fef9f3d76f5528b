"""Rules on one current object of EGiB: its land uses, an owner's status, and a change's date."""

from deliverables.checks import gugik, kinds
from deliverables.checks.dates import moment_of
from deliverables.checks.findings import Findings
from deliverables.checks.item import Item, name_of
from deliverables.checks.packs import version_in
from formats.egib import codes
from formats.egib.model import LandUse
from formats.gml.elements import Element, child, text_of
from formats.messages import Message, msg

_CONTOUR = "EGB_KonturKlasyfikacyjny"
_FARM_SOILS = ("R", "Ł", "Ps")
_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
#: The last version of the schema in which a change has a startWersjaObiekt.
_VERSIONED_CHANGES = [1, 8]


def check_register(item: Item, findings: Findings) -> None:
    for holder in item.feature.element.iter("{*}EGB_Klasouzytek", "{*}" + _CONTOUR):
        _land_use(item, holder, findings)
    if item.feature.model == 2021:
        if "status" in item.parts:
            _status(item, findings)
        elif item.subject.type == "EGB_Zmiana":
            _change(item, findings)


def _land_use(item: Item, holder: Element, findings: Findings) -> None:
    ofu, ozu, ozk = (text_of(holder, name) for name in ("OFU", "OZU", "OZK"))
    if child(holder, "idKonturu") is not None:
        ofu = ozu
    use = codes.land_use(ofu, ozu, ozk)
    tests = gugik.tests_for("land-use", name_of(holder.tag), use.ozu, item.feature.model)
    broken = tests if tests and _wrong_class(use, name_of(holder.tag) == _CONTOUR) else ()
    legal = codes.is_legal(use) and not broken
    # W on forest soil is in GUGiK's validator but not in the regulation's text of 2024.
    disputed = use.ofu == "W" and use.ozu in ("Ls", "Lz")
    if use != LandUse("", "", "", None) and (disputed or not legal):
        findings.add(
            "land-use",
            item.subject,
            _land_use_message(use, unclassed=bool(broken) and not use.ozk),
            codes.label(use),
            line=item.feature.line_of(holder),
            doubtful=legal,
            gugik=broken,
        )


def _wrong_class(use: LandUse, contour: bool) -> bool:
    """The validator asks only whether the soil class suits OZU."""
    if contour:
        return use.ozk.endswith(("a", "b"))
    if use.ozu in _FARM_SOILS:
        return not (use.ozk and codes.is_legal(LandUse(use.ozu, use.ozu, use.ozk, None)))
    return use.ofu in (use.ozu, "W") and use.ozk.endswith(("a", "b"))


def _land_use_message(use: LandUse, unclassed: bool) -> Message:
    if unclassed:
        return msg(
            "The land use has OZU %(ozu)s but no soil class. Give OZK, or leave OZU out if the "
            "land was never classified.",
            ozu=use.ozu,
        )
    return msg(
        "Annex 6 of the EGiB regulation has no combination %(label)s. Correct OFU, OZU or OZK.",
        label=codes.label(use),
    )


def _status(item: Item, findings: Findings) -> None:
    status, owner = item.text("status"), item.subject.type
    if status and status not in kinds.STATUSES.get(owner, (status,)):
        message = msg(
            "The status code does not belong to %(type)s, which may have: %(codes)s. Correct it.",
            type=owner,
            codes=", ".join(kinds.STATUSES[owner]),
        )
        tests = gugik.tests_for("owner-status", owner)
        findings.add("owner-status", item.subject, message, line=item.line("status"), gugik=tests)


def _change(item: Item, findings: Findings) -> None:
    start = moment_of(item.text("startWersjaObiekt"))
    accepted = moment_of(item.text("dataAkceptacjiZmiany"))
    if start and accepted and start != accepted and not _declares_later_schema(item):
        message = msg(
            "The change's startWersjaObiekt (%(start)s) is not its dataAkceptacjiZmiany "
            "(%(accepted)s). Make them the same.",
            start=str(start),
            accepted=str(accepted),
        )
        tests = gugik.tests_for("version-dates", item.subject.type)
        line = item.line("startWersjaObiekt")
        findings.add("version-dates", item.subject, message, "accepted", line=line, gugik=tests)


def _declares_later_schema(item: Item) -> bool:
    """In such a file the date should not be there at all, which the schema reports."""
    locations = item.feature.element.getroottree().getroot().get(_LOCATION, "")
    version = version_in(locations, "EGiB").removesuffix("tech")
    return bool(version) and [int(number) for number in version.split(".")] > _VERSIONED_CHANGES
