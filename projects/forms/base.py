"""The bases of every form inside a project."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.forms import name_blanks
from projects.access import Access
from projects.models import Contractor

NO_UNITS = _("There are none yet. The manager adds them under Units and obręby.")
NO_FIRMS = _("There is no firm yet. The manager adds it under Members.")


def explain_if_empty(field: Any, advice: StrOrPromise) -> None:
    """For a choice of records, which a new project may still lack."""
    if not field.queryset.exists():
        field.help_text = advice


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

    @property
    def firm(self) -> Contractor:
        return self.access.contractor or self.cleaned_data["contractor"]
