"""Reads the facts back from protocols that were issued before their data listed them.

The words here are those that such protocols hold for ever. They do not follow today's wording.
A fact that is not read back is not compared: see `projects.kinds.Kind.differs`.
"""

import re
from typing import Any

_VERDICTS = {
    "w toku": "",
    "wynik pozytywny": "positive",
    "wynik negatywny": "negative",
    "bez błędów, ale nie sprawdzono schematu": "unverified",
    "pliki czytelne; inne kontrole nie mają zastosowania": "readable",
}
_OUTCOMES = {"odebrany": "accepted", "zwrócony z usterkami": "returned"}
_STANDINGS = {"do usunięcia": "open", "usunięta": "resolved", "wycofana": "withdrawn"}
#: Facts that stand as they are in a row of names and values.
_ROWS = {
    "Zamówienie": "order",
    "Etap": "stage",
    "Produkt": "product",
    "Wykonawca": "contractor",
    "Termin umowny": "due",
    "Data odbioru etapu": "accepted",
    "Jednostka obszarowa": "area",
}
_DAY = r"(\d\d\.\d\d\.\d{4})"


class _Printed:
    def __init__(self, data: dict[str, Any]) -> None:
        self.blocks = data["blocks"]
        self.named = dict(self.rows())
        self.facts: dict[str, Any] = {
            fact: self.named[label] for label, fact in _ROWS.items() if label in self.named
        }

    def rows(self, *header: str) -> list[list[str]]:
        """Of the tables whose header begins so or, with none given, of those without one."""
        tables = (block for block in self.blocks if block["kind"] == "table")
        return [
            row for table in tables if table["header"][:2] == [*header] for row in table["rows"]
        ]

    def said(self, pattern: str) -> str:
        """The pattern's group in the first paragraph that it matches, or nothing."""
        texts = (block["text"] for block in self.blocks if block["kind"] == "paragraph")
        matches = (re.fullmatch(pattern, text, re.DOTALL) for text in texts)
        return next((match[1] for match in matches if match), "")

    def checks(self) -> dict[str, Any]:
        schemas = self.said(r"Schematy: (.*)\.")
        return {
            "verdict": _VERDICTS.get(self.said(r"Kontrola automatyczna: (.*)\.")),
            "schemas": schemas,
            "override": self.said(r"Wynik automatyczny uchylił .*?\. Powód: (.*)"),
            **({} if self.rows("Reguła", "Liczba") else {"accepted warnings": []}),
        }


def stage(data: dict[str, Any]) -> dict[str, Any]:
    printed = _Printed(data)
    products = [row for row in printed.rows("Produkt", "Data odbioru") if row != ["–", "–"]]
    return printed.facts | {"stage": data["subtitle"], "products": products}


def hand_over(data: dict[str, Any]) -> dict[str, Any]:
    printed = _Printed(data)
    return printed.facts | {"systems": printed.named.get("Układ współrzędnych", "")}


def control(data: dict[str, Any]) -> dict[str, Any]:
    printed = _Printed(data)
    return {
        **printed.facts,
        **printed.checks(),
        "findings": [int(row[1]) for row in printed.rows("Reguła", "Liczba uwag")],
        "defects": [[*row[:-1], _STANDINGS.get(row[-1])] for row in printed.rows("Nr", "Miejsce")],
        "outcome": _OUTCOMES.get(printed.said(r"Rozstrzygnięcie: ([^.]*)\..*"), ""),
        "decided": printed.said(rf"Rozstrzygnięcie: .*, dnia {_DAY}\.") or "–",
    }


def acceptance(data: dict[str, Any]) -> dict[str, Any]:
    printed = _Printed(data)
    return {
        **printed.facts,
        **printed.checks(),
        "due": printed.said(r"Termin umowny: ([^ ]*)\. .*"),
        "mended": int(printed.said(r"Termin umowny: .* kontroli: (\d+)\.")),
        "decided": printed.said(rf"Produkt odebrano dnia {_DAY}\."),
    }
