"""What the sheet of signatures says. It is Polish: call these with that language active."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from django.utils import timezone

from formats.report import day_text
from formats.signatures.findings import Answer, CheckState
from projects.models import Document, Signature
from projects.models.documents import DECLARANT
from projects.signatures import summary
from projects.signatures.judging import signers_of

if TYPE_CHECKING:
    from formats.pdf.lettering import Line

#: People type them into grounds and account names too.
_PESEL = re.compile(r"\b\d{11}\b|(?:(?<=PESEL)|(?<=PNOPL))[\s:=-]*\d(?:[ -]?\d){10}", re.I)

Row = tuple[str, str]


@dataclass(frozen=True)
class Turn:
    """One party's place in the order of signing."""

    number: int
    role: str
    #: The accepted one, if any.
    signature: Signature | None
    undecided: bool


def turns_of(document: Document) -> list[Turn]:
    attempts = list(document.signatures.select_related("user", "decided_by", "file"))
    accepted = {one.role: one for one in attempts if one.state == Signature.State.ACCEPTED}
    undecided = {one.role for one in attempts if one.state == Signature.State.UNDECIDED}
    return [
        Turn(n, str(Signature(role=role).get_role_display()), accepted.get(role), role in undecided)
        for n, role in enumerate(document.signers, 1)
    ]


def context(document: Document, turns: list[Turn]) -> dict[str, Any]:
    """For `projects/documents/sheet.html`."""
    signed = sum(turn.signature is not None for turn in turns)
    return {
        "document": document,
        "issued_on": day_text(timezone.localdate(document.issued_at)),
        "standing": _superseded(document)
        or ("Dokument ma wszystkie podpisy." if signed == len(turns) else "Brakuje podpisów."),
        "signed": signed,
        "made_at": _moment(timezone.now()),
        "turns": [
            (turn, [(label, _without_pesel(text)) for label, text in _rows(turn) if text])
            for turn in turns
        ],
    }


def banner(document: Document) -> str:
    return (
        f"KOPIA DO AKT. Ten plik nie jest podpisany. Podpisy opisuje karta podpisów na końcu. "
        f"{_superseded(document)}"
    )


def box_lines(turn: Turn) -> "list[Line]":
    """What the copy shows in this party's box."""
    from formats.pdf.lettering import Line

    signature = turn.signature
    if signature is None:
        return [Line("Podpis czeka na rozstrzygnięcie" if turn.undecided else "Brak podpisu", 8)]
    if signature.method == Signature.Method.SCAN:
        how, when = "Podpis odręczny: skan za kartą podpisów", "skan przesłano "
    else:
        how, when = "Podpisano elektronicznie: zob. kartę podpisów", "wpływ do PSIP "
    names = ", ".join(filter(None, (one["name"] for one in signers_of(signature.examination))))
    name = "" if signature.role == DECLARANT else names or str(signature.user)
    times = [_moment(one["signed_at"]) for one in signers_of(signature.examination)]
    time = times[-1] if times and times[-1] else when + _moment(signature.created_at)
    return [Line(how, 7), Line(_without_pesel(name), 11), Line(turn.role, 8), Line(time, 8)]


def _superseded(document: Document) -> str:
    if document.state != Document.State.SUPERSEDED:
        return ""
    return f"Dokument zastąpiono dokumentem nr {document.successor.number}."


def _rows(turn: Turn) -> Iterator[Row]:
    signature = turn.signature
    if signature is None:
        waiting = "Podpis czeka na rozstrzygnięcie i nie został jeszcze przyjęty."
        yield "Stan", waiting if turn.undecided else "Brak podpisu."
        return
    if signature.role == DECLARANT:
        yield "Osoba", "wskazana w dokumencie"
        yield "Osoba, która przesłała skan", str(signature.user)
    else:
        yield "Osoba", str(signature.user)
        yield "Uprawnienia zawodowe", signature.user.licence or "nie podano"
    yield "Sposób", str(signature.get_method_display())
    yield "Wpływ do PSIP", _moment(signature.created_at)
    yield from _findings(signature)
    if signature.decided_by and signature.decided_at:
        yield "Przyjęty decyzją osoby", f"{signature.decided_by}, {_moment(signature.decided_at)}"
        yield "Uzasadnienie decyzji", signature.grounds
    elif signature.examination:
        yield "Przyjęty", "przez program, bez decyzji człowieka"


def _findings(signature: Signature) -> Iterator[Row]:
    found = signature.examination
    if not found:
        yield "Weryfikacja", "Program nie sprawdził tego podpisu ani tego, czego on dotyczy."
    for signer, stored in zip(summary.signers(found), signers_of(found), strict=True):
        yield "Osoba według podpisu", signer.name
        yield "Wystawca certyfikatu", signer.issuer
        yield "Czas podany w podpisie", _moment(stored["signed_at"])
        yield from map(_row, signer.facts)
    for fact in summary.checks(found).values():
        # The detail of a "yes" only says the question again.
        yield _row(replace(fact, detail="") if fact.state == Answer.YES else fact)


def _row(fact: summary.Fact) -> Row:
    word = str(fact.word)
    detail = "" if fact.state == CheckState.ABSENT else fact.detail
    return str(fact.label), f"{word[:1].upper()}{word[1:]}. {detail}".strip()


def _moment(time: datetime.datetime | str) -> str:
    """Empty for a time that a signature omits, or gives beyond the calendar."""
    try:
        moment = datetime.datetime.fromisoformat(time) if isinstance(time, str) else time
        return f"{moment.astimezone(timezone.get_default_timezone()):%d.%m.%Y %H:%M %Z}"
    except (ValueError, OverflowError):
        return ""


def _without_pesel(text: str) -> str:
    return _PESEL.sub("[…]", text)
