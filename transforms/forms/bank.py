from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import FileForm, NumberField
from projects.forms import ProjectScoped
from transforms.geodesy.catalogue import SYSTEMS
from transforms.models import LOCAL, ControlPoint
from transforms.models.bank import EDITABLE, ERRORS, POINT_CLASSES


class BankImportForm(ProjectScoped, FileForm):
    shown_if = {"local_name": {"system": [LOCAL]}}

    system = forms.ChoiceField(
        label=_("System"),
        choices=[*((code, code) for code in sorted(SYSTEMS)), (LOCAL, _("a local system"))],
    )
    local_name = forms.CharField(
        label=_("Name of the local system"),
        max_length=60,
        required=False,
        help_text=_("Only for a local system."),
    )
    point_class = forms.ChoiceField(
        label=_("Class"),
        choices=[("", _("as the file says")), *POINT_CLASSES[1:]],
        required=False,
        help_text=_("A point without a class is never picked as a fit point."),
    )
    military = forms.BooleanField(label=_("All are points of the military network"), required=False)
    replace = forms.BooleanField(
        label=_("Replace coordinates that the bank already has"), required=False
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["system"] = self.access.project.system_2000
        self.fields["file"].help_text = _(
            "“nr X Y [H]”, then perhaps the class, “mp=0,03” and “wojskowy”."
        )

    def clean(self) -> None:
        data = self.cleaned_data
        if "system" in data and (data["system"] == LOCAL) != bool(data.get("local_name")):
            self.add_error("local_name", _("A local system needs a name, and no other takes one."))

    def arguments(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {
            "upload": data["file"],
            "system": f"local:{data['local_name']}" if data["local_name"] else data["system"],
            "stated": {name: data[name] for name in ("point_class", "military")},
            "replace": data["replace"],
        }


class ControlPointForm(ProjectScoped, forms.ModelForm[ControlPoint]):
    class Meta:
        model = ControlPoint
        fields = EDITABLE
        field_classes = dict.fromkeys(ERRORS, NumberField)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.show_hidden_initial = True

    def changes(self) -> dict[str, Any]:
        """Only what this person changed, so that a stale page undoes nobody else's change."""
        return {
            name: value
            for name, value in self.cleaned_data.items()
            if name in self.changed_data or self.add_initial_prefix(name) not in self.data
        }
