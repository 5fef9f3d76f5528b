from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DateField, FilesField, Grouped, NumberField
from projects.forms import ForFirm, ProjectScoped, Seen
from projects.models import Membership, Obreb, Project
from protocols.models import Declarant, Finding, Protocol
from protocols.models.findings import Subject
from protocols.services.ownerless import DECLARANT_FIELDS, PERSONAL_FIELDS, PUBLIC_FIELDS

_SHORT = {"rows": 2}


class ComparisonForm(ForFirm):
    register = FilesField(
        label=_("The register"),
        required=False,
        allow_empty_file=True,
        help_text=_("SWDE or GML, whole or split, or ZIPs of them. You can choose several files."),
    )
    description = FilesField(
        label=_("The description, if it is in separate files"),
        required=False,
        allow_empty_file=True,
        help_text=_("SWDE, GML, or a table (CSV, XLSX) of parcels, land uses and areas."),
    )
    map = FilesField(
        label=_("The map, if it is in separate files"),
        required=False,
        allow_empty_file=True,
        help_text=_("SWDE, GML, a table, or a listing of class areas from the map program."),
    )

    def uploads(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {"": data["register"], "description": data["description"], "map": data["map"]}


class ReasonForm(ProjectScoped, forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=1000,
        widget=forms.Textarea(_SHORT),
        help_text=_("It is recorded with your name, and the contractor sees it."),
    )


class TolerancesForm(ProjectScoped, forms.ModelForm[Project]):
    class Meta:
        model = Project
        fields = ("sliver", "point_error")
        field_classes = dict.fromkeys(fields, NumberField)
        error_messages = {name: {"min_value": _("Give at least 0.01.")} for name in fields}
        help_texts = {
            "sliver": _("A smaller piece of a contour within a parcel is ignored."),
            "point_error": _(
                "The area tolerance follows from it. It is this project's setting, not the law's."
            ),
        }


class NewFindingForm(ForFirm):
    shown_if = {"parcels": {"subject": ["building"]}}

    subject = forms.ChoiceField(label=_("Object"), choices=Subject.choices)
    obreb = forms.ModelChoiceField(Obreb.objects.none(), label=_("Obręb"))
    number = forms.CharField(label=_("Number of the parcel or building"), max_length=100)
    parcels = forms.CharField(
        label=_("Parcels that the building stands on"), max_length=2000, required=False
    )
    code = forms.IntegerField(
        label=_("Code"),
        min_value=1,
        max_value=5,
        widget=forms.Select(
            choices=[
                (1, _("1: missing from the map")),
                (2, _("2: missing from the description")),
                (3, _("3: a parcel's land uses; anything else about a building")),
                (4, _("4: a parcel's soil classes")),
                (5, _("5: anything else about a parcel")),
            ]
        ),
    )
    description = forms.CharField(
        label=_("Description"),
        max_length=2000,
        required=False,
        widget=forms.Textarea(_SHORT),
        help_text=_("Required for “anything else”: code 5 of a parcel, code 3 of a building."),
    )

    def values(self) -> dict[str, Any]:
        return {**self.cleaned_data, "contractor": self.firm}


class ResolutionForm(ProjectScoped, forms.Form):
    state = forms.ChoiceField(
        label=_("State"),
        choices=Finding.State.choices,
        widget=forms.RadioSelect,
        help_text=_(
            "TAK and NIE are the columns of Annex 7. A dismissed discrepancy is left out of it."
        ),
    )
    cause = forms.CharField(
        label=_("Cause"),
        max_length=1000,
        required=False,
        widget=forms.Textarea(_SHORT),
        help_text=_("Required if it is not removed, or is dismissed."),
    )
    remarks = forms.CharField(
        label=_("Remarks"), max_length=1000, required=False, widget=forms.Textarea(_SHORT)
    )


class FindingForm(Seen, ResolutionForm):
    description = forms.CharField(
        label=_("Description"),
        max_length=2000,
        required=False,
        widget=forms.Textarea(_SHORT),
        help_text=_("Printed in Annex 7, in place of any description that PSIP gives."),
    )


class ProtocolForm(Grouped, ProjectScoped, Seen, forms.ModelForm[Protocol]):
    groups = (
        (_("1. The land"), ("seen", "obreb", "parcels")),
        (
            _("2. The search of records"),
            ("searched_from", "searched_until", "office", "office_town", "court_town"),
        ),
        (_("3. The inspection"), ("inspected_on", *PERSONAL_FIELDS)),
        (_("The author"), ("drawn_up_by",)),
    )

    class Meta:
        model = Protocol
        fields = (*PUBLIC_FIELDS, *PERSONAL_FIELDS)
        field_classes = dict.fromkeys(
            ("searched_from", "searched_until", "inspected_on"), DateField
        )
        widgets = {name: forms.Textarea(_SHORT) for name in PERSONAL_FIELDS}
        help_texts = {
            **dict.fromkeys(
                ("office_town", "court_town"),
                _("The town as it follows “w” in Polish, such as “Jarosławiu”."),
            ),
            "parcels": _("Their numbers, such as “88, 89/2”."),
            "informants": _("As it follows “od” in Polish, such as “sołtysa wsi”."),
            **dict.fromkeys(
                ("buildings", "structures", "devices"), _("Write “brak” where there are none.")
            ),
        }


_OF_PERSON = ("parents", "pesel", "without_pesel")
_OF_ORGANISATION = ("full_name", "short_name", "seat", "regon")


class DeclarantForm(Grouped, ProjectScoped, Seen, forms.ModelForm[Declarant]):
    groups = (
        (_("Declarant"), ("seen", "kind", "address")),
        (
            _("The person, or the organisation's representative"),
            ("given_names", "surname", "card_number", "card_issuer", "other_document"),
        ),
        (_("For a natural person"), _OF_PERSON),
        (_("For an organisation"), _OF_ORGANISATION),
        (_("How the land came into possession"), ("statement",)),
    )
    shown_if = {
        **{name: {"kind": ["person"]} for name in _OF_PERSON},
        **{name: {"kind": ["organisation"]} for name in _OF_ORGANISATION},
    }

    class Meta:
        model = Declarant
        fields = DECLARANT_FIELDS
        widgets = {"statement": forms.Textarea({"rows": 6})}
        help_texts = {
            "other_document": _(
                "As it follows “legitymujący się” in Polish, such as “paszportem”. "
                "Its number and issuer go in the fields above."
            )
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():  # The browser must not remember other people's data.
            field.widget.attrs["autocomplete"] = "off"


class AttachmentsForm(ProjectScoped, forms.Form):
    files = FilesField(  # type: ignore[assignment]
        label=_("Photos and documents"),
        help_text=_("Up to 100 MB each. They are restricted like personal data."),
    )


class AuthorForm(ProjectScoped, forms.Form):
    colleague = forms.ModelChoiceField(
        Membership.objects.none(),
        label=_("Person"),
        help_text=_("They will see and edit all of the protocol."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["colleague"]
        field.queryset = (
            field.queryset.filter(contractor=self.access.contractor)
            .exclude(user=self.access.user)
            .select_related("user")
        )
