from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DateField, Grouped, NumberField
from core.models import User
from core.polish import alphabetical
from core.services.accounts import PROFILE_FIELDS
from projects.access import Access
from projects.models import CadastralUnit, Contractor, Membership, Obreb, Project, Stage
from projects.roles import Role
from projects.services.setup import PROJECT_FIELDS


class ProjectScoped(forms.BaseForm):
    """Narrows every choice of records to those of this project that the user may see."""

    def __init__(self, *args: Any, access: Access, **kwargs: Any) -> None:
        self.access = access
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            model: Any = getattr(getattr(field, "queryset", None), "model", None)
            if isinstance(field, forms.ModelChoiceField) and hasattr(model, "project"):
                field.queryset = access.visible(model)


class Seen(forms.Form):
    """Carries the revision at which the form was drawn."""

    seen = forms.IntegerField(widget=forms.HiddenInput, min_value=0)

    def unseen(self) -> dict[str, Any]:
        """The values of the other fields."""
        return {name: value for name, value in self.cleaned_data.items() if name != "seen"}


class ForFirm(ProjectScoped, forms.Form):
    """Contractors act for their own firm; the county's side says for which."""

    contractor = forms.ModelChoiceField(
        Contractor.objects.none(), label=_("Contractor"), empty_label=None
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.access.contractor:
            del self.fields["contractor"]

    @property
    def firm(self) -> Contractor:
        return self.access.contractor or self.cleaned_data["contractor"]


class ProjectForm(Grouped, forms.ModelForm[Project]):
    groups = (
        (_("Contract"), ("name", "county", "teryt", "contract_number")),
        (_("Coordinates"), ("zone_1965", "zone_2000", "mean_height")),
    )

    class Meta:
        model = Project
        fields = PROJECT_FIELDS
        field_classes = {"mean_height": NumberField}
        help_texts = {
            "county": _("As in “powiat jarosławski”: jarosławski."),
            "zone_2000": _(
                "The zone in which the county keeps its records, whatever its longitude."
            ),
            "mean_height": _("Serves points without a height. 100 m moves a point by 2.4 mm."),
        }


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
        help_texts = {"teryt": _("Write it as in 180404_2.")}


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


class ContractorForm(ProjectScoped, forms.ModelForm[Contractor]):
    class Meta:
        model = Contractor
        fields = ("name", "address")


class StageForm(ProjectScoped, forms.ModelForm[Stage]):
    class Meta:
        model = Stage
        fields = ("name", "starts_on", "due_on", "review_days", "mend_days", "working_days")
        field_classes = {"starts_on": DateField, "due_on": DateField}
        help_texts = {
            "review_days": _("As the contract says. Leave it empty if it sets none."),
            "working_days": _("Saturdays, Sundays and Polish public holidays then do not count."),
        }


class RoleForm(ProjectScoped, forms.Form):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.STAFF)
    contractor = forms.ModelChoiceField(
        Contractor.objects.none(),
        label=_("Contracting firm"),
        required=False,
        help_text=_(
            "For contractors only. A firm's people share their work and see no other firm's."
        ),
    )


class AccountChoice(forms.ModelChoiceField[User]):
    def label_from_instance(self, obj: User) -> str:
        return f"{obj} ({obj.username})"


class MemberForm(RoleForm):
    field_order = ["account"]

    account = AccountChoice(User.objects.none(), label=_("Person"))

    def __init__(self, *args: Any, access: Access, **kwargs: Any) -> None:
        super().__init__(*args, access=access, **kwargs)
        field: Any = self.fields["account"]
        field.queryset = candidates(access.project)


class InvitationForm(Grouped, RoleForm):
    groups = ((_("Person"), ("username", *PROFILE_FIELDS)), (_("Role"), ("role", "contractor")))

    def __init__(self, *args: Any, access: Access, **kwargs: Any) -> None:
        super().__init__(*args, access=access, **kwargs)
        self.fields.update(forms.fields_for_model(User, ["username", *PROFILE_FIELDS]))


def candidates(project: Project) -> Any:
    """The accounts that could become members."""
    members = Membership.objects.filter(project=project).values("user")
    others = User.objects.filter(is_active=True).exclude(pk__in=members)
    return others.order_by(alphabetical("last_name"), "username")
