from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.forms import DateField, FilesField, Grouped, RecordsField, Suggesting
from core.templatetags.psip import count
from materials.models import Analysis, Material
from materials.services.inventory import BULK_FIELDS, FIELDS, kinds_of
from projects.forms import ProjectScoped, Seen
from projects.models import Contractor, Obreb

_SYSTEMS = ("1965", "2000", "1992", "lokalny")
_KEEP_OR_SET = [("", _("leave as it is")), ("true", _("yes")), ("false", _("no"))]


class MaterialFields(ProjectScoped):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["kind"].widget = Suggesting(kinds_of(self.access.project))
        self.fields["system"].widget = Suggesting(_SYSTEMS)


def _obreby(help_text: StrOrPromise = "") -> forms.Field:
    return RecordsField(
        Obreb.objects.none(),
        label=_("Obręby"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=help_text,
    )


def _keep_or_set(label: str) -> forms.Field:
    return forms.NullBooleanField(
        label=label, required=False, widget=forms.Select(choices=_KEEP_OR_SET)
    )


class MaterialForm(Grouped, MaterialFields, Seen, forms.ModelForm[Material]):
    groups = (
        (_("Material"), ("seen", "identifier", "kerg", "kind", "system", "date", "year")),
        (_("What it concerns"), ("obreby", "parcels")),
        (_("Databases that it serves"), ("bdot500", "gesut", "egib")),
        (_("Contents"), ("sketches", "remarks")),
    )

    obreby = _obreby()

    class Meta:
        model = Material
        fields = FIELDS
        field_classes = {"date": DateField}
        widgets = {"parcels": forms.Textarea({"rows": 2}), "remarks": forms.Textarea({"rows": 2})}
        labels = {"sketches": _("Number of sketches")}
        help_texts = {
            "kerg": _(
                "Give the identifier, the KERG number or both. Part several with semicolons."
            ),
            "identifier": _("Such as P.1804.2015.123."),
            "kind": _("Choose from the list, or type a kind of your own."),
            "year": _("Only if the full date is not known."),
        }


class BulkEditForm(Grouped, MaterialFields, forms.Form):
    groups = (
        (_("Material"), ("kind", "system")),
        (_("What it concerns"), ("obreby",)),
        (_("Databases that it serves"), ("bdot500", "gesut", "egib")),
    )

    kind = forms.CharField(label=_("Kind"), required=False, max_length=150)
    system = forms.CharField(label=_("Coordinate system"), required=False, max_length=60)
    bdot500 = _keep_or_set("BDOT500")
    gesut = _keep_or_set("GESUT")
    egib = _keep_or_set("EGiB")
    obreby = _obreby(_("Those that you tick replace the obręby that each material has now."))

    def values(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {name: data[name] for name in BULK_FIELDS if data[name] or data[name] is False}


class LendForm(ProjectScoped, forms.Form):
    contractor = forms.ModelChoiceField(
        Contractor.objects.none(), label=_("Contractor"), empty_label=None
    )
    lent_on = DateField(label=_("Lent on"), initial=timezone.localdate)
    due_on = DateField(label=_("Due on"), required=False)


class ReturnForm(ProjectScoped, forms.Form):
    returned_on = DateField(label=_("Returned on"), initial=timezone.localdate)


class ScansForm(ProjectScoped, forms.Form):
    files = FilesField(  # type: ignore[assignment]
        label=_("Files"),
        allow_empty_file=True,
        help_text=_(
            "Choose or drop many files at once. PDF, TIFF, JPEG and PNG are shown on the "
            "material's page; other files can only be downloaded."
        ),
    )


class ScanForm(ProjectScoped, forms.Form):
    material = forms.CharField(
        label=_("Material"),
        required=False,
        max_length=100,
        help_text=_("Its identifier or KERG number."),
    )


class VerdictForm(ProjectScoped, forms.Form):
    verdict = forms.ChoiceField(
        label=_("The material is"), choices=Analysis.Verdict.choices, widget=forms.RadioSelect
    )
    justification = forms.CharField(
        label=_("Scope of use, or reason"),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Required unless the whole material is usable."),
    )


class BulkVerdictForm(VerdictForm):
    field_order = ["verdict", "keep", "justification"]

    keep = forms.BooleanField(required=False, initial=True)

    def __init__(self, *args: Any, judged: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        label = _("Leave alone those that already have a verdict (%(count)s)")
        self.fields["keep"].label = label % {"count": count(judged)}
        if not judged:
            del self.fields["keep"]


class ReviewForm(ProjectScoped, forms.Form):
    agree = forms.TypedChoiceField(
        label=_("Decision"),
        choices=[("yes", _("agree")), ("no", _("return to the contractor"))],
        coerce=lambda value: value == "yes",
        widget=forms.RadioSelect,
    )
    remark = forms.CharField(
        label=_("Remark"),
        required=False,
        max_length=1000,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Required when returning."),
    )


class EntryVerdictForm(Seen, VerdictForm):
    pass


class EntryReviewForm(Seen, ReviewForm):
    pass
