from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import NumberField
from projects.forms import EncodingField, ProjectScoped, UploadForm
from projects.forms.imports import HeaderLineField, SheetsField
from transforms.geodesy.catalogue import SYSTEMS
from transforms.models import LOCAL, ControlPoint
from transforms.models.bank import EDITABLE, ERRORS, POINT_CLASSES


def system_in(options: Mapping[str, Any]) -> str:
    """As the bank's coordinates are keyed."""
    return f"local:{options['local_name']}" if options.get("local_name") else options["system"]


class ListFacts(forms.Form):
    """What a point list does not say of itself."""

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

    def clean(self) -> None:
        data = self.cleaned_data
        if "system" in data and (data["system"] == LOCAL) != bool(data.get("local_name")):
            self.add_error("local_name", _("A local system needs a name, and no other takes one."))


class BankOptionsForm(ListFacts):
    sheets = SheetsField()
    header_line = HeaderLineField()
    encoding = EncodingField()
    swap_xy = forms.BooleanField(label=_("east comes before north"), required=False)
    ignore_heights = forms.BooleanField(
        label=_("the figure after X and Y is no height"), required=False
    )
    confirm_outside = forms.BooleanField(
        label=_("I confirm that the points outside the county belong to this work"),
        required=False,
        help_text=_("Needed only for points far from the county's boundary. It is recorded."),
    )

    field_order = ("system", "local_name", "point_class", "header_line", "encoding", "sheets")


class BankImportForm(ListFacts, UploadForm):
    #: For programs. A person is asked in the preview, which names the points.
    confirm_outside = forms.BooleanField(
        required=False,
        widget=forms.HiddenInput,
        help_text="Take points that lie far outside the county. The import records who did.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["system"] = self.access.project.system_2000
        self.fields["file"].help_text = _(
            "A text file or a spreadsheet, one point a line: "
            "“nr X Y [H]”, then perhaps the class, “mp=0,03” and “wojskowy”."
        )

    def arguments(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {
            "upload": data["file"],
            "system": system_in(data),
            "stated": {name: data[name] for name in ("point_class", "military")},
            "replace": data["replace"],
            "confirm_outside": data["confirm_outside"],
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
