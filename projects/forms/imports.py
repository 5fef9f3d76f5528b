"""How an uploaded table is to be read."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from formats.dates import DAY_FIRST, MONTH_FIRST
from formats.text import ENCODINGS
from formats.workbooks import cell_text
from projects.importing import Importer, Sheet

_AUTOMATIC = [("", _("recognise"))]


class OptionsForm(forms.Form):
    sheet = forms.CharField(label=_("Sheet"), required=False, max_length=100, widget=forms.Select)
    header_line = forms.IntegerField(
        label=_("Header's row"), required=False, min_value=0, max_value=1000
    )
    encoding = forms.ChoiceField(
        label=_("encoding"),
        required=False,
        choices=[*_AUTOMATIC, *((name, name.upper()) for name in ENCODINGS)],
    )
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
        self, *args: Any, importer: Importer, sheet: Sheet | None = None, **kwargs: Any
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
