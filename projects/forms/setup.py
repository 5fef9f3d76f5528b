"""A project's particulars, boundary, units, obręby, firms and stages."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DateField, Grouped, NumberField, name_blanks
from projects.forms.base import ProjectScoped
from projects.models import CadastralUnit, Contractor, Obreb, Project, Stage
from projects.services.setup import PROJECT_FIELDS


class ProjectForm(Grouped, forms.ModelForm[Project]):
    groups = (
        (_("Contract"), ("name", "county", "teryt", "contract_number")),
        (_("Ordering party"), ("office_town", "office_name", "office_address")),
        (_("Coordinates"), ("zone_1965", "zone_2000", "mean_height")),
    )

    class Meta:
        model = Project
        fields = PROJECT_FIELDS
        field_classes = {"mean_height": NumberField}
        help_texts = {
            "teryt": _("Four digits, such as 1804. It begins every document's number."),
            "county": _("Without the word “powiat”, such as jarosławski."),
            "office_town": _(
                "Such as Jarosławiu. Protocols and Annex 4 print it, as in "
                "“Starostwo Powiatowe w Jarosławiu”."
            ),
            "office_name": _(
                "Only if it is not the usual Starostwo Powiatowe or Urząd Miasta in that town."
            ),
            "zone_2000": _(
                "The zone in which the county keeps its records, whatever its longitude."
            ),
            "mean_height": _(
                "Used for points without a height. A rough figure will do: an error of 100 m "
                "moves a point by 2.4 mm."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        name_blanks(self)


class BoundaryForm(ProjectScoped, forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_(
            "GeoJSON, or a list of points (nr X Y) in order around the county, in the project's "
            "zone of “2000” or “1965”, or in “1992”."
        ),
    )


class UnitForm(ProjectScoped, forms.ModelForm[CadastralUnit]):
    class Meta:
        model = CadastralUnit
        fields = ("teryt", "name")
        help_texts = {"teryt": _("The unit's TERYT code, such as 180404_2.")}


class ObrebForm(ProjectScoped, forms.ModelForm[Obreb]):
    class Meta:
        model = Obreb
        fields = ("unit", "number", "name")


class ObrebListForm(ProjectScoped, forms.Form):
    unit = forms.ModelChoiceField(
        CadastralUnit.objects.none(), label=_("Cadastral unit"), empty_label=None
    )
    text = forms.CharField(
        label=_("Obręby"),
        widget=forms.Textarea({"rows": 12}),
        max_length=50_000,
        help_text=_(
            "One a line, number and name: 0001 Koniaczów. You can paste from a spreadsheet."
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        unit: Any = self.fields["unit"]
        unit.initial = unit.queryset.filter(obreby=None).first()


class ContractorForm(ProjectScoped, forms.ModelForm[Contractor]):
    class Meta:
        model = Contractor
        fields = ("name", "address")
        help_texts = {"address": _("The hand-over documents need it.")}


class StageForm(Grouped, ProjectScoped, forms.ModelForm[Stage]):
    groups = (
        (_("Stage"), ("name",)),
        (_("Dates in the contract"), ("starts_on", "due_on")),
        (_("Review of deliverables"), ("review_days", "mend_days", "working_days")),
    )

    class Meta:
        model = Stage
        fields = ("name", "starts_on", "due_on", "review_days", "mend_days", "working_days")
        field_classes = {"starts_on": DateField, "due_on": DateField}
        help_texts = {
            "due_on": _(
                "A deadline on a Saturday, a Sunday or a holiday moves to the next working day."
            ),
            "review_days": _("As the contract says. Leave it empty if it sets none."),
            "mend_days": _("Gives the deadline that is suggested for each defect."),
            "working_days": _("Saturdays, Sundays and Polish public holidays then do not count."),
        }
