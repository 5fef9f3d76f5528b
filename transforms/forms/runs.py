from collections.abc import Container, Sequence
from typing import Any

from django import forms
from django.core.files import File
from django.utils.translation import gettext_lazy as _

from core.forms import Grouped, NumberField
from projects.forms import ProjectScoped
from projects.forms.imports import HeaderLineField, SheetsField, SkipForm
from transforms.models import LOCAL, InputFile, NamedSystem, Transformation
from transforms.models.runs import UPLOADED
from transforms.services.runs import FROM_BANK, LOCAL_SYSTEM, READ_OPTIONS, SETTINGS

_PERSONS = (("person", "licence"), ("second_person", "second_licence"))


_DEFAULTED = {"procedure": Transformation.Procedure.ANNEX_5, "degree": 1}


def _upload(role: InputFile.Role, help_text: Any, *, required: bool) -> forms.FileField:
    # An empty file is let through so that the reader, like the command line, names it.
    return forms.FileField(
        label=role.label, help_text=help_text, required=required, allow_empty_file=True
    )


class TransformationForm(Grouped, ProjectScoped, forms.ModelForm[Transformation]):
    groups = (
        (
            _("Task"),
            (
                "title",
                "source",
                "target",
                "local_system",
                "parlok",
                "point_class",
                "skip_stage_two",
                "height",
            ),
        ),
        (_("Point lists"), ("points", "fit", "from_bank", "control", "drop_control", "fit_system")),
        (_("Procedure"), ("procedure", "degree", "non_conformal")),
        (_("Responsible persons"), (*_PERSONS[0], *_PERSONS[1])),
    )

    shown_if = {
        **{name: {"source": [LOCAL], "target": [LOCAL]} for name in ("local_system", "parlok")},
        **{name: {"procedure": ["g2"]} for name in ("degree", "non_conformal")},
        "skip_stage_two": {"point_class": ["detail"]},
        "fit": {"from_bank": [False]},
    }

    parlok = _upload(
        InputFile.Role.PARLOK,
        _(
            "The parameters that tie the local system to “1965”. Not needed if you choose a kept one."
        ),
        required=False,
    )
    points = _upload(
        InputFile.Role.POINTS,
        _(
            "Fit, control and other points together (Xy65 in Annex 5). Text or a spreadsheet, "
            "one point a line: number, X (north), Y (east), perhaps H."
        ),
        required=True,
    )
    fit = _upload(
        InputFile.Role.FIT,
        _(
            "At least 4 that surround all other points (xy2), numbered as in the first list. "
            "Required, unless they come from the bank."
        ),
        required=False,
    )
    from_bank = forms.BooleanField(
        label=_("Take the fit points from the bank"),
        required=False,
        help_text=_(
            "Points of a higher class that surround the job. The first list need not hold them."
        ),
    )
    local_system = forms.ModelChoiceField(
        NamedSystem.objects.none(), label=_("A kept local system"), required=False
    )
    control = _upload(
        InputFile.Role.CONTROL,
        _("Optional. They take no part in the fit, so they check it independently (xyk)."),
        required=False,
    )
    drop_control = forms.BooleanField(label=_("Remove the control points"), required=False)
    person = forms.CharField(label=_("Full name"), max_length=200)
    licence = forms.CharField(label=_("Licence or experience"), max_length=200)
    second_person = forms.CharField(label=_("Second person"), max_length=200, required=False)
    second_licence = forms.CharField(
        label=_("Their licence or experience"), max_length=200, required=False
    )

    class Meta:
        model = Transformation
        fields = SETTINGS
        field_classes = {"height": NumberField}
        labels = {
            "source": _("Source system"),
            "target": _("Target system"),
            "point_class": _("Class of the points"),
        }
        widgets = {"point_class": forms.RadioSelect}
        help_texts = {
            "title": _("For the list and the report: the obręb or the job, for example."),
            "procedure": _("Whose limits judge the result. Only G-2 allows polynomials."),
            "height": _("Serves points without a height. 100 m moves a point by 2.4 mm."),
            "skip_stage_two": _("For detail points only."),
            "degree": _("1 is Helmert's transformation. More only under G-2, § 91."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        run, project, user = self.instance, self.access.project, self.access.user
        kept = {file.role: file.name for file in run.inputs.all()} if run.pk else {}
        self.initial["from_bank"] = bool(kept.pop(InputFile.Role.BANK, None))
        if not self.access.visible(NamedSystem).exists():
            del self.fields["local_system"]
        for name in _DEFAULTED:
            self.fields[name].required = False
        for role, name in kept.items():
            self.fields[role].required = False
            self.fields[role].help_text = _("Leave empty to keep %(name)s.") % {"name": name}
        if InputFile.Role.CONTROL not in kept:
            del self.fields["drop_control"]
        persons = run.persons or [{"name": user.get_full_name(), "licence": user.licence}]
        for (name, licence), person in zip(_PERSONS, persons, strict=False):
            self.initial.update({name: person["name"], licence: person["licence"]})
        if not run.pk:
            self.initial.update(
                source=project.system_1965, target=project.system_2000, height=project.mean_height
            )

    def clean(self) -> None:
        super().clean()
        for name, default in _DEFAULTED.items():
            if self.cleaned_data.get(name) in ("", None):
                self.cleaned_data[name] = default
        if self.cleaned_data.get("second_person") and not self.cleaned_data.get("second_licence"):
            self.add_error("second_licence", _("The report must state it for each person."))

    def values(self) -> dict[str, Any]:
        data = self.cleaned_data
        persons = [
            {"name": data[name], "licence": data[licence]}
            for name, licence in _PERSONS
            if data[name]
        ]
        further = self.instance.persons[len(_PERSONS) :]  # Given through the API.
        return {
            **{name: data.get(name) for name in (*SETTINGS, FROM_BANK, LOCAL_SYSTEM)},
            "persons": persons + further,
        }

    def uploads(self) -> "dict[str, File[Any] | None]":
        data = self.cleaned_data
        dropped = {InputFile.Role.CONTROL.value: None} if data.get("drop_control") else {}
        return dropped | {role: data[role] for role in UPLOADED if data[role] is not None}


class ReadOptionsForm(forms.ModelForm[InputFile]):
    sheets = SheetsField()
    header_line = HeaderLineField()

    field_order = ("header_line", "encoding", "sheets")

    class Meta:
        model = InputFile
        fields = READ_OPTIONS

    def __init__(self, *args: Any, sheets: Sequence[str] = (), **kwargs: Any) -> None:
        """`sheets` are the file's own. They are asked for only where it has several."""
        super().__init__(*args, **kwargs)
        self.fields["header_line"].help_text = _("0 if there is no header.")
        field = self.fields["sheets"]
        assert isinstance(field, SheetsField)
        field.choices = [(name, name) for name in sheets]
        field.help_text = _("With none ticked, every visible sheet of points is read.")
        if len(sheets) < 2 and not self.is_bound:
            del self.fields["sheets"]


class SkipRowsForm(SkipForm):
    seen = forms.IntegerField(widget=forms.HiddenInput)


class StartForm(forms.Form):
    confirm_outside = forms.BooleanField(required=False)


class ExclusionForm(ProjectScoped, forms.Form):
    numbers = forms.CharField(
        label=_("Fit points to exclude"),
        max_length=2000,
        help_text=_("Their numbers, separated by commas or semicolons."),
    )
    reason = forms.CharField(
        label=_("Reason"), max_length=300, help_text=_("The report states it.")
    )

    def exclusions(self, known: Container[str] | None = None) -> dict[str, str]:
        """Given the `known` numbers, a comma separates too, except inside one of them."""
        numbers: list[str] = []
        for part in map(str.strip, self.cleaned_data["numbers"].split(";")):
            numbers += [part] if known is None or part in known else map(str.strip, part.split(","))
        return {number: self.cleaned_data["reason"] for number in numbers if number}


class MaterialsForm(ProjectScoped, forms.Form):
    names = forms.CharField(
        label=_("Materials"),
        required=False,
        max_length=20_000,
        widget=forms.Textarea({"rows": 5}),
        help_text=_(
            "The operaty that the points come from: identifiers or KERG numbers, one a line."
        ),
    )
