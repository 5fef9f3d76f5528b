"""Forms for the scope. The API validates a row's values with the same form."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from core.forms import DecimalField, Grouped
from projects.forms import ProjectScoped
from projects.models import CadastralUnit, Obreb, OperatPeriod, Project
from projects.scope.estimate import RATIOS
from projects.scope.tables import Column, ScopeTable

#: The headings in the form of a wide table, each by the column that it stands before.
_HEADINGS = {
    "field": _("Where the data comes from"),
    "obligatory": _("Content: the two parts add up to the map's area"),
    "vector": _("Form: the two parts add up to the map's area"),
    "system": _("How it is kept"),
    "paper_area": _("Paper on aluminium"),
    "foil_area": _("Foil"),
    "other_area": _("Other material"),
    "water": _("Networks that the database holds"),
}


def _field(column: Column) -> forms.Field:
    label = str(column.label).rpartition(": ")[2]  # What comes before it is the group's heading.
    options: dict[str, Any] = {"label": label, "required": column.key == "area"}
    match column.kind:
        case "area":
            return DecimalField(min_value=0, max_digits=11, decimal_places=4, **options)
        case "count":
            return forms.IntegerField(min_value=0, max_value=10**6, **options)
        case "flag":
            return forms.BooleanField(**options)
    return forms.CharField(max_length=60, **options)


class RowForm(ProjectScoped, forms.Form):
    unit = forms.ModelChoiceField(
        CadastralUnit.objects.none(), label=_("Cadastral unit"), empty_label=None
    )
    obreb = forms.ModelChoiceField(Obreb.objects.none(), label=_("Obręb"))

    def __init__(self, *args: Any, table: ScopeTable, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.table = table
        del self.fields["unit" if table.by_obreb else "obreb"]
        self.fields.update({column.key: _field(column) for column in table.columns})
        for column in table.columns:  # Areas are kept as text, which a field would not localise.
            if column.kind == "area" and self.initial.get(column.key):
                self.initial[column.key] = Decimal(self.initial[column.key])

    def grouped_fields(self) -> Iterator[tuple[StrOrPromise, list[forms.BoundField]]]:
        groups: list[tuple[StrOrPromise, list[forms.BoundField]]] = [
            (pgettext_lazy("territory", "Area"), [])
        ]
        for field in self:
            if field.name in _HEADINGS:
                groups.append((_HEADINGS[field.name], []))
            groups[-1][1].append(field)
        if len(groups) > 1:
            yield from groups

    def row_values(self) -> dict[str, Any]:
        data = self.cleaned_data
        cells = {column.key: data[column.key] for column in self.table.columns}
        return {
            "table": self.table.number,
            "unit": data["obreb"].unit if self.table.by_obreb else data["unit"],
            "obreb": data.get("obreb"),
            "values": {
                key: f"{cell:f}" if isinstance(cell, Decimal) else cell
                for key, cell in cells.items()
            },
        }


class PeriodForm(Grouped, ProjectScoped, forms.ModelForm[OperatPeriod]):
    groups = (
        (_("Period"), ("name",)),
        (_("Years, to compare it with the inventory"), ("first_year", "last_year")),
        (_("How many operaty: fill in one of the two"), ("count", "percent")),
    )

    class Meta:
        model = OperatPeriod
        fields = ("name", "first_year", "last_year", "count", "percent")
        field_classes = {"percent": DecimalField}
        labels = {"percent": _("Or estimated [per cent]")}
        help_texts = {
            "percent": _("Of the operaty counted in the other periods."),
            "name": _("Annex 2 prints it above the period's column."),
            "first_year": _("Leave it empty for everything up to the last year."),
            "last_year": _("Leave it empty for everything from the first year on."),
        }


class AssumptionsForm(ProjectScoped, forms.ModelForm[Project]):
    class Meta:
        model = Project
        fields = ("it_system", *RATIOS)
        field_classes = dict.fromkeys(RATIOS, DecimalField)
        help_texts = {
            "it_system": _("The program's name and version, as Annex 2 should print them."),
            "percent_both": _("The three shares must add up to 100."),
        }
