"""The contract's parties as documents name them: the county with its office, and the firm."""

import re

from projects.models import Contractor, Project

#: Cities with a county's rights have these last two digits of TERYT, or higher.
_FIRST_CITY = 61


def is_city(project: Project) -> bool:
    return int(project.teryt[2:]) >= _FIRST_CITY


def in_town(project: Project) -> str:
    """Such as "w Jarosławiu" or "we Włocławku". Empty if the set-up gives no town."""
    town = project.office_town
    return f"{preposition(town)} {town}" if town else ""


def preposition(town: str) -> str:
    """Polish says "we" before W or F and another consonant, and before Lw."""
    return "we" if re.match(r"(?i)[wf][^aąeęioóuy]|lw", town) else "w"


def office_of(project: Project) -> str:
    """Such as "Starostwo Powiatowe w Jarosławiu"."""
    if project.office_name:
        return project.office_name
    usual = "Urząd Miasta" if is_city(project) else "Starostwo Powiatowe"
    return f"{usual} {in_town(project)}".strip()


def ordering_row(project: Project) -> list[str]:
    """The first row of a protocol's particulars."""
    if is_city(project):
        party = "Miasto " + re.sub(r"(?i)^(miasto\s+|m\.\s*)", "", project.county)
    else:
        party = f"Powiat {project.county.title()}"
    office = ", ".join(filter(None, [office_of(project), project.office_address]))
    return ["Zamawiający", f"{party} – {office}"]


def contract_rows(project: Project, contract: str | None, firm: Contractor) -> list[list[str]]:
    """The rows that follow it: the contractor, and the order with its contract's number."""
    return [
        ["Wykonawca", ", ".join(filter(None, [firm.name, firm.address]))],
        order_row(project.name, contract),
    ]


def order_row(project: str, contract: str | None) -> list[str]:
    return ["Zamówienie", ", umowa ".join(filter(None, [project, contract]))]
