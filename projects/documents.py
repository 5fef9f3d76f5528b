"""Annex 2 as a document."""

from typing import Any

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from projects.kinds import Content, Kind, register
from projects.models import OperatPeriod, Project, ScopeRow
from projects.ordering import in_town, is_city
from projects.roles import Right, Role
from projects.scope.estimate import MEASURES, RATIOS, estimate
from projects.scope.tables import TABLES, figure, shown


@register
class Annex2(Kind):
    key, prefix = "annex-2", "Z2"
    label = _("Annex 2: scope of the contract")
    right, signers = Right.EDIT_SCOPE, (Role.GEODETA,)
    template = "projects/scope/annex2.html"

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        rows = list(ScopeRow.objects.filter(project=project).select_related("unit", "obreb"))
        periods = list(OperatPeriod.objects.filter(project=project))
        figures = estimate(project, periods)
        with translation.override("pl"):
            data = {
                "project": project.name,
                "county": project.county,
                "city": is_city(project),
                "town": in_town(project),
                "voivodeship": project.voivodeship,
                "it_system": project.it_system,
                "tables": [shown(table, rows) for table in TABLES.values()],
                "periods": [period.name for period in periods],
                "estimate": [
                    [str(label), *(part[name] for part in figures)]
                    for name, label in MEASURES.items()
                ],
                "ratios": [figure(getattr(project, name)) for name in RATIOS],
            }
        return Content("Zakres zamówienia i informacje o materiałach PZGiK", data)

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        """The tables' titles and headings are wording."""
        return {
            **{
                name: data[name] for name in ("project", "county", "it_system", "periods", "ratios")
            },
            "tables": [
                [[row["places"], row["cells"]] for row in t["rows"]] for t in data["tables"]
            ],
            "estimate": [figures for _label, *figures in data["estimate"]],
        }
