"""A file to import, and how it is to be read."""

from collections.abc import Sequence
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


class OptionsForm(forms.Form):
    """For a table with headings."""

    sheet = forms.CharField(label=_("Sheet"), required=False, max_length=100, widget=forms.Select)
    header_line = forms.IntegerField(
        label=_("Header's row"),
        required=False,
        min_value=0,
        max_value=1000,
        widget=forms.NumberInput({"placeholder": _("recognise")}),
    )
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
