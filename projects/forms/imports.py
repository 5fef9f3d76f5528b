"""A file to import, and how it is to be read."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import FileForm
from formats.dates import DAY_FIRST, MONTH_FIRST
from formats.text import ENCODINGS
from formats.workbooks import cell_text
from projects.forms.base import ProjectScoped

if TYPE_CHECKING:
    from projects.importing import ImportKind, Sheet

_AUTOMATIC = [("", _("recognise"))]


class UploadForm(ProjectScoped, FileForm):
    def options(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "file"}


class EncodingField(forms.ChoiceField):
    def __init__(self) -> None:
        choices = [*_AUTOMATIC, *((name, name.upper()) for name in ENCODINGS)]
        super().__init__(label=_("encoding"), required=False, choices=choices)


class SheetsField(forms.MultipleChoiceField):
    """The sheets to read. The form does not know the file, so its reader checks the names."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self) -> None:
        super().__init__(label=_("Sheets to read"), required=False, show_hidden_initial=True)

    def valid_value(self, value: str) -> bool:
        return len(value) <= 100 and "\0" not in value


class HeaderLineField(forms.IntegerField):
    def __init__(self) -> None:
        super().__init__(
            label=_("Header's row"),
            required=False,
            min_value=0,
            max_value=1000,
            widget=forms.NumberInput({"placeholder": _("recognise")}),
        )


class OptionsForm(forms.Form):
    """For a table with headings."""

    sheet = forms.CharField(label=_("Sheet"), required=False, max_length=100, widget=forms.Select)
    sheets = SheetsField()
    header_line = HeaderLineField()
    encoding = EncodingField()
    date_order = forms.ChoiceField(
        label=_("03/04/2015 means"),
        required=False,
        choices=[*_AUTOMATIC, (DAY_FIRST, _("3 April")), (MONTH_FIRST, _("4 March"))],
    )

    def __init__(self, *args: Any, sheets: Sequence[str] = (), **kwargs: Any) -> None:
        """`sheets` are the file's own, to choose from."""
        super().__init__(*args, **kwargs)
        self.fields["sheet"].widget.choices = [*_AUTOMATIC, *((name, name) for name in sheets)]


class MappingForm(forms.Form):
    def __init__(
        self, *args: Any, importer: "ImportKind[Any]", sheet: "Sheet | None" = None, **kwargs: Any
    ) -> None:
        kwargs |= {"initial": sheet.columns if sheet else None, "prefix": "column"}
        super().__init__(*args, **kwargs)
        choices: list[tuple[Any, Any]] = [("", _("(not in the file)"))]
        if sheet:
            first = sheet.table.rows[0].cells if sheet.table.rows else sheet.table.headings
            choices += [
                (i, f"{i + 1}. {text or cell_text(first[i])[:30]}")
                for i, text in enumerate(sheet.table.headings)
            ]
        for name, column in importer.columns.items():
            widget = forms.Select(choices=choices)
            self.fields[name] = forms.IntegerField(
                label=column.label, required=False, min_value=0, widget=widget
            )


class KindsForm(forms.Form):
    """A list of the standard kinds beside each of the file's own."""

    #: Two fields are posted for each, and Django takes a thousand.
    MAX_KINDS = 300

    def __init__(self, data: Any = None, *, standard: Sequence[str], own: dict[str, str]) -> None:
        super().__init__(data, prefix="kind")
        choices = [("", _("(keep as it is)")), *((kind, kind) for kind in standard)]
        for number, (kind, chosen) in enumerate(islice(own.items(), self.MAX_KINDS)):
            self.fields[f"own{number}"] = forms.CharField(
                initial=kind, max_length=150, widget=forms.HiddenInput
            )
            self.fields[str(number)] = forms.ChoiceField(
                label=kind, initial=chosen, choices=choices, required=False
            )

    @classmethod
    def posted(cls, data: Mapping[str, Any], standard: Sequence[str]) -> "KindsForm":
        """The form as the page showed it, without reading the file again."""
        count = sum(name.startswith("kind-own") for name in data)
        return cls(data, standard=standard, own=dict.fromkeys(map(str, range(count)), ""))

    def kinds(self) -> dict[str, str]:
        data = self.cleaned_data
        return {data[f"own{name}"]: data[name] for name in data if name.isdigit()}


class SkipForm(forms.Form):
    """The bad rows that the page listed, as `[[sheet, line], …]`."""

    rows = forms.JSONField(widget=forms.HiddenInput)

    def clean_rows(self) -> list[tuple[str, int]]:
        try:
            return [(str(sheet), int(line)) for sheet, line in self.cleaned_data["rows"]]
        except (TypeError, ValueError, OverflowError):
            raise forms.ValidationError(self.fields["rows"].error_messages["invalid"]) from None
