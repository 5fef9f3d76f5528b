"""The demo's accounts and project. The unit and its obręby are real; all boundaries are made up."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from django.core.files.base import ContentFile

from core.actors import acting_as
from core.models import User
from core.services import accounts
from projects.models import CadastralUnit, Contractor, Project
from projects.roles import Role
from projects.services import confirmation, members, setup

#: User name, and the name shown. The last two belong to no project.
ACCOUNTS = {
    "manager": "Kierownik projektu",
    "staff": "Pracownik starostwa",
    "geodeta": "Geodeta Powiatowy",
    "contractor": "Geodeta wykonawcy",
    "outsider": "Osoba spoza projektu",
    "admin": "Administrator",
}
OBREBY = (
    *("Koniaczów", "Kostków", "Leżachów Osada", "Makowisko", "Morawsko", "Munina", "Pełkinie"),
    *("Sobiecin", "Surochów", "Tuczempy", "Wola Buchowska", "Wólka Pełkińska", "Zgoda"),
)


@dataclass(frozen=True)
class Demo:
    project: Project
    users: dict[str, User]
    samples: Path

    def sample(self, name: str, content: str | bytes) -> "ContentFile[bytes]":
        """A made-up file as an upload. A copy stays in the samples folder for the user to try."""
        data = content.encode() if isinstance(content, str) else content
        (self.samples / name).write_bytes(data)
        return ContentFile(data, name)


def load(samples: Path) -> Demo:
    users = {role: accounts.new_account(_account(role, name)) for role, name in ACCOUNTS.items()}
    manager = users["manager"]
    values = {
        "name": "BDOT500 i GESUT, gmina Jarosław (demo)",
        "county": "jarosławski",
        "teryt": "1804",
        "contract_number": "DEMO/57",
        "office_town": "Jarosławiu",
        "zone_1965": 1,
        "zone_2000": 8,
        "mean_height": 200,
    }
    with acting_as(manager):
        project = setup.create_project(user=manager, values=values)
        boundary = Demo(project, users, samples).sample("granica-zmyslona.geojson", _boundary())
        project = setup.set_boundary(user=manager, project=project, upload=boundary)
        unit = setup.save_part(
            user=manager,
            project=project,
            part=CadastralUnit(),
            values={"teryt": "180404_2", "name": "Jarosław"},
        )
        text = "\n".join(f"{number} {name}" for number, name in enumerate(OBREBY, 1))
        setup.add_obreby(user=manager, unit=unit, text=text)
        firm = setup.save_part(
            user=manager,
            project=project,
            part=Contractor(),
            values={"name": "Wykonawca (demo)", "address": "adres zmyślony"},
        )
        for role in (Role.STAFF, Role.GEODETA, Role.CONTRACTOR):
            contractor = firm if role == Role.CONTRACTOR else None
            members.add_member(
                user=manager, project=project, account=users[role], role=role, contractor=contractor
            )
    for role, confirmer in ((Role.GEODETA, users["admin"]), (Role.STAFF, users[Role.GEODETA])):
        with acting_as(confirmer):
            confirmation.confirm(user=confirmer, membership=project.memberships.get(role=role))
    return Demo(project, users, samples)


def _account(role: str, name: str) -> dict[str, object]:
    return {
        "username": role,
        "first_name": name,
        "last_name": "(demo)",
        "licence": "00000 (zmyślony)" if role in ("geodeta", "contractor") else "",
        "can_create_projects": role == "manager",
        "is_superuser": role == "admin",
    }


def _boundary() -> str:
    angle = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    radius = 1 + 0.16 * np.sin(3 * angle + 1) + 0.09 * np.sin(5 * angle) + 0.04 * np.sin(13 * angle)
    ring = np.column_stack(
        [22.72 + 0.3 * radius * np.cos(angle), 50.02 + 0.17 * radius * np.sin(angle)]
    )
    geometry = {
        "type": "Polygon",
        "coordinates": [[*ring.round(5).tolist(), ring[0].round(5).tolist()]],
    }
    properties = {"name": "Made-up outline, not the real county's"}
    return json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})
