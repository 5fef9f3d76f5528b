"""Forms for the scope. The API validates a row's values with the same form."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DecimalField
from projects.forms import ProjectScoped
from projects.models import CadastralUnit, Obreb, OperatPeriod, Project
from projects.scope.estimate import RATIOS
from projects.scope.tables import Column, ScopeTable


def _field(column: Column) -> forms.Field:
    options: dict[str, Any] = {"label": column.label, "required": column.key == "area"}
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


class PeriodForm(ProjectScoped, forms.ModelForm[OperatPeriod]):
    class Meta:
        model = OperatPeriod
        fields = ("name", "first_year", "last_year", "count", "percent")
        field_classes = {"percent": DecimalField}
        help_texts = {
            "last_year": _(
                "The years match the period with the real inventory. Either may be open."
            )
        }


class AssumptionsForm(ProjectScoped, forms.ModelForm[Project]):
    class Meta:
        model = Project
        fields = ("it_system", *RATIOS)
        field_classes = dict.fromkeys(RATIOS, DecimalField)
