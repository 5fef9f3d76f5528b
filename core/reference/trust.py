"""Trusted lists and revocation lists, as kinds of reference data."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext

from core.models import ReferenceItem
from core.reference.fetching import Fetcher, Limits
from core.reference.kinds import Kind, Need, NewItem, Outcome
from core.services import trust
from formats.archives import Member
from formats.messages import Message, Refusal, located, msg
from formats.signatures.trusted_list import ISSUER, STAMPER, TrustedList, load_list

#: As the list itself gives it.
ADDRESS = "https://www.nccert.pl/tsl/PL_TSL.xml"
POLAND = "PL"

_ANCHOR = msg(
    "PSIP has checked that this certificate signed the list, but not whose it is: that rests on "
    "the administrator. Compare the fingerprint with the one in the EU's list of trusted lists."
)


class TrustedLists(Kind):
    """An item is one country's list, kept as `TrustedList.dump` writes it."""

    key, label = trust.LISTS, msg("Trusted list")
    takes = msg("PL_TSL.xml, exactly as Narodowe Centrum Certyfikacji publishes it.")
    max_bytes = 20_000_000
    hosts = ("www.nccert.pl",)
    limits = Limits(file_bytes=max_bytes, files=1, seconds=120)

    def read(
        self, uploads: Sequence[Member], installed: Sequence[ReferenceItem], scratch: Path
    ) -> Outcome:
        return _outcome([_list_item(one.head(one.size), one.name) for one in uploads], installed)

    def download(
        self, fetcher: Fetcher, installed: Sequence[ReferenceItem], scratch: Path
    ) -> Outcome:
        return _outcome([_list_item(fetcher.get(ADDRESS), fetcher.actual(ADDRESS))], installed)

    def needs(self, installed: Sequence[ReferenceItem]) -> list[Need]:
        needs = [_list_need(item) for item in installed]
        if not any(item.key == POLAND for item in installed):
            advice = msg(
                "Without Poland's list, PSIP cannot tell that a signature is qualified or is a "
                "podpis zaufany."
            )
            needs.append(Need("PL_TSL.xml", "missing", [advice], [ADDRESS]))
        return needs


class RevocationLists(Kind):
    """An item is the latest edition of one CRL, in DER."""

    key, label = trust.CRLS, msg("Certificate revocation lists")
    takes = msg(
        "The .crl files of the providers whose certificates your signers use. "
        "A newer edition replaces the one before it."
    )
    max_bytes = 30_000_000

    def read(
        self, uploads: Sequence[Member], installed: Sequence[ReferenceItem], scratch: Path
    ) -> Outcome:
        from formats.signatures.chains import Pool
        from formats.signatures.crl_reading import read_crl

        lists = [load_list(data) for data in trust.stored(trust.LISTS)]
        authorities, items = Pool(trust.trusted_roots(), lists).certificates, []
        for upload in uploads:
            crl = read_crl(upload.head(upload.size), upload.name, authorities)
            facts = _dates(crl.issued, crl.next_update) | {"count": crl.count}
            items.append(_item(crl.series, crl.issuer, crl.der, upload.name, facts))
        return Outcome(_latest(items, installed))

    def needs(self, installed: Sequence[ReferenceItem]) -> list[Need]:
        needs = [_crl_need(item) for item in installed]
        if settings.REVOCATION_ONLINE:
            advice = msg("PSIP asks the issuer of each trusted certificate whether it is revoked.")
            return [*needs, Need(gettext("Online checks"), "on", [advice])]
        advice = msg(
            "PSIP asks no issuer whether a certificate is revoked. Without a current list, here or "
            "in the signed file, revocation is shown as not checked. "
            "PSIP_REVOCATION_ONLINE=1 allows it to ask."
        )
        return [*needs, Need(gettext("Online checks"), "off", [advice])]


def _list_item(data: bytes, source: str) -> NewItem:
    from formats.signatures.list_reading import read_trusted_list

    found = read_trusted_list(data, source)
    issued = datetime.fromisoformat(found.issued)
    next_update = datetime.fromisoformat(found.next_update) if found.next_update else issued
    facts = _dates(issued, next_update) | {
        "number": found.number,
        "signer": found.signer,
        "fingerprint": found.fingerprint,
        "issuers": _granted(found, ISSUER),
        "stampers": _granted(found, STAMPER),
    }
    label = f"{found.territory} {found.number}: {found.operator}"
    return _item(found.territory, label, found.dump(), source, facts)


def _granted(found: TrustedList, kind: str) -> int:
    return sum(service.in_force(kind, timezone.now()) is not None for service in found.services)


def _dates(issued: datetime, next_update: datetime | None) -> dict[str, Any]:
    return {"issued": issued.isoformat(), "next_update": (next_update or issued).isoformat()}


def _item(key: str, label: str, content: bytes, source: str, facts: dict[str, Any]) -> NewItem:
    issued, due = (timezone.localdate(_time(facts, name)) for name in ("issued", "next_update"))
    return NewItem(key, label, content, source, facts, issued, due)


def _time(facts: dict[str, Any], name: str) -> datetime:
    return datetime.fromisoformat(facts[name])


def _outcome(items: list[NewItem], installed: Sequence[ReferenceItem]) -> Outcome:
    """Once a country's list is installed, only the same certificate can sign its successor."""
    known = {item.key: item.facts["fingerprint"] for item in installed}
    for item in items:
        if known.setdefault(item.key, item.facts["fingerprint"]) != item.facts["fingerprint"]:
            cause = msg(
                "another certificate signed this list than the one before it. If you have "
                "confirmed the new fingerprint, delete the installed list and add this one again."
            )
            raise Refusal(located(cause, item.source), _signed_by(item.facts))
    latest = _latest(items, installed)
    return Outcome(latest, [*(_signed_by(item.facts) for item in latest), _ANCHOR])


def _latest(items: list[NewItem], installed: Sequence[ReferenceItem]) -> list[NewItem]:
    """The newest of each key. One that is older than what is installed refuses the change."""

    def edition(facts: dict[str, Any]) -> tuple[int, datetime]:
        return facts.get("number", 0), _time(facts, "issued")

    newest = {item.key: item for item in sorted(items, key=lambda item: edition(item.facts))}
    for present in installed:
        item = newest.get(present.key)
        if item and edition(item.facts) < edition(present.facts):
            cause = msg(
                "this edition, of %(date)s, is older than the installed one, of %(installed)s. "
                "To go back to it, delete the installed one first.",
                date=_shown(item.facts, "issued"),
                installed=_shown(present.facts, "issued"),
            )
            raise Refusal(located(cause, item.source))
    return list(newest.values())


def _list_need(item: ReferenceItem) -> Need:
    counts = msg(
        "Qualified issuers: %(issuers)s; time-stamp services: %(stampers)s.",
        issuers=item.facts["issuers"],
        stampers=item.facts["stampers"],
    )
    advice = [counts, _signed_by(item.facts), _ANCHOR]
    late = msg("It is still used, but knows nothing of services granted or withdrawn since.")
    return _need(item, advice, late, [ADDRESS] if item.key == POLAND else [])


def _crl_need(item: ReferenceItem) -> Need:
    count = msg("Revoked certificates: %(count)s.", count=item.facts["count"])
    late = msg("It still shows what it revoked, but no longer that a certificate is good.")
    return _need(item, [count], late, [])


def _need(item: ReferenceItem, advice: list[Message], late: Message, addresses: list[str]) -> Need:
    dates = msg(
        "Issued on %(issued)s; age in days: %(days)s; next update due on %(due)s.",
        issued=_shown(item.facts, "issued"),
        days=item.age_days,
        due=_shown(item.facts, "next_update"),
    )
    if _time(item.facts, "next_update") < timezone.now():
        return Need(item.label, "overdue", [dates, late, *advice], addresses, dates)
    return Need(item.label, "ready", [dates, *advice], addresses, dates)


def _signed_by(facts: dict[str, Any]) -> Message:
    digits = facts["fingerprint"].upper()
    return msg(
        "Signed by “%(name)s”, SHA-256 fingerprint %(fingerprint)s.",
        name=facts["signer"],
        fingerprint=" ".join(digits[at : at + 8] for at in range(0, len(digits), 8)),
    )


def _shown(facts: dict[str, Any], name: str) -> str:
    return f"{timezone.localtime(_time(facts, name)):%d.%m.%Y %H:%M}"
