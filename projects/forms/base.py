"""The bases of every form inside a project."""

from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext_lazy as _

from core.forms import name_blanks
from projects.access import Access
from projects.models import Contractor

_NO_UNITS = _("There are none yet. The manager adds them under Units and obręby.")
#: By the field's name: what to do while a new project has nothing to choose in it.
_WHEN_EMPTY = {
    **dict.fromkeys(("unit", "units", "obreb", "obreby"), _NO_UNITS),
    "contractor": _("There is no firm yet. The manager adds it under Members."),
    "stage": _("There is no stage to choose. The manager adds stages under Stages."),
    "round": _("Nothing has been sent yet. The contractor sends files under Deliverables."),
    "protocol": _("There is no protocol yet. The contractor begins one under Ownerless land."),
    "calculation": _("There is no calculation yet. The contractor runs one under Calculations."),
    "run": _(
        "Your firm has no transformation that passed its checks yet. Run one under "
        "Transformations first."
    ),
    "account": _("Every account is already a member. Add a new person instead."),
}


def explain_empty_choices(form: forms.BaseForm) -> None:
    for name in form.fields.keys() & _WHEN_EMPTY.keys():
        field: Any = form.fields[name]
        if hasattr(field, "choices") and not any(value for value, _label in field.choices):
            field.help_text = _WHEN_EMPTY[name]


class ProjectScoped(forms.BaseForm):
    """Narrows every choice of records to those of this project that the user may see."""

    def __init__(self, *args: Any, access: Access, **kwargs: Any) -> None:
        self.access = access
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            model: Any = getattr(getattr(field, "queryset", None), "model", None)
            if isinstance(field, forms.ModelChoiceField) and hasattr(model, "project"):
                field.queryset = access.visible(model)
        name_blanks(self)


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

    def clean(self) -> dict[str, Any] | None:
        """An administrator sees the firms, which are set-up, but reaches their work only as a member."""
        if self.access.membership is None:
            raise PermissionDenied
        return super().clean()

    @property
    def firm(self) -> Contractor:
        return self.access.contractor or self.cleaned_data["contractor"]
