from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DateField, FilesField, RecordsField
from deliverables.models import Defect, Deliverable
from deliverables.pins import read_corners
from deliverables.rules_form import RulesForm as RulesForm
from deliverables.services.review import DEFECT_FIELDS
from projects.forms import ProjectScoped
from projects.models import CadastralUnit, Contractor, Obreb, Stage

SETTLEMENTS = [choice for choice in Defect.State.choices if choice[0] != Defect.State.ANSWERED]


class ExpectForm(ProjectScoped, forms.Form):
    shown_if = {"changes_only": {"kind": ["BDOT500", "GESUT", "EGiB"]}}

    stage = forms.ModelChoiceField(Stage.objects.none(), label=_("Stage"), empty_label=None)
    contractor = forms.ModelChoiceField(
        Contractor.objects.none(), label=_("Contractor"), empty_label=None
    )
    kind = forms.ChoiceField(label=_("Kind"), choices=Deliverable.Kind.choices)
    changes_only = forms.BooleanField(
        label=_("Changes only"),
        required=False,
        help_text=_(
            "The files will hold just the objects that were added, changed or ended. "
            "Leave it unticked for a whole base."
        ),
    )
    note = forms.CharField(
        label=_("Description"),
        max_length=150,
        required=False,
        help_text=_("Added to the name, to tell apart deliverables of one kind."),
    )
    units = RecordsField(
        CadastralUnit.objects.none(),
        label=_("Cadastral units"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    obreby = RecordsField(
        Obreb.objects.none(), label=_("Obręby"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        stages: Any = self.fields["stage"]
        stages.queryset = stages.queryset.filter(accepted_on=None)

    def clean_changes_only(self) -> bool:
        """It may have been ticked before a kind was chosen that hides it."""
        kind = self.cleaned_data.get("kind", "")
        return self.cleaned_data["changes_only"] and Deliverable(kind=kind).is_gml


class ChangesOnlyForm(forms.Form):
    changes_only = forms.BooleanField(required=False)


class SubmitForm(ProjectScoped, forms.Form):
    files = FilesField(  # type: ignore[assignment]
        label=_("Files or a ZIP"), allow_empty_file=True, help_text=_("Up to 2 GB in all.")
    )
    comment = forms.CharField(
        label=_("Comment"),
        max_length=2000,
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("What was changed, and anything needed to read the files."),
    )


class DefectForm(ProjectScoped, forms.ModelForm[Defect]):
    class Meta:
        model = Defect
        fields = DEFECT_FIELDS
        field_classes = {"due_on": DateField}
        widgets = {"description": forms.Textarea({"rows": 4})}
        help_texts = {
            "place": _("The object, parcel, file or page."),
            "basis": _("The regulation or the clause of the contract that is not met."),
            "due_on": _("By when the contractor is to mend it."),
        }


class CornersField(forms.CharField):
    """Cleans to a list of `[north, east]`."""

    def clean(self, value: Any) -> Any:
        return read_corners(super().clean(value))


class PinForm(ProjectScoped, forms.Form):
    pin = CornersField(
        label=_("Place on the map"),
        required=False,
        max_length=10_000,
        widget=forms.Textarea({"rows": 3, "spellcheck": "false"}),
        help_text=_(
            "X (north) and Y (east) of a point, or a line for each corner of an area. "
            "Leave it empty for a defect that has no place on the map."
        ),
    )
    attachments = FilesField(
        label=_("Attachments"),
        required=False,
        help_text=_("Photos, sketches or PDFs: up to 10 files of 50 MB each."),
    )


class PinnedDefectForm(DefectForm):
    pin, attachments = PinForm.base_fields["pin"], PinForm.base_fields["attachments"]


class OverrideForm(ProjectScoped, forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=1000, widget=forms.Textarea({"rows": 3}))


class ReplyForm(forms.Form):
    text = forms.CharField(max_length=2000)
    uploads = FilesField(required=False, allow_empty_file=True)


class SettleForm(forms.Form):
    state = forms.ChoiceField(choices=SETTLEMENTS)


class VerifyForm(ProjectScoped, forms.Form):
    files = FilesField(  # type: ignore[assignment]
        label=_("Your copies"),
        required=False,
        help_text=_("Leave it empty to verify the files stored here."),
    )
