"""Signing several documents at once."""

import re

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import FilesField
from projects.forms.signing import KeyForm

#: A document's id, and the SHA-256 of its PDF as the signer was shown it.
SHOWN = re.compile(r"\A([0-9]{1,18}):([0-9a-f]{64})\Z")


def read_shown(values: list[str]) -> dict[int, str]:
    return {int(found[1]): found[2] for found in map(SHOWN.match, values) if found}


class ShownField(forms.Field):
    """The ticked documents. The page draws the boxes itself, in its table."""

    widget = forms.MultipleHiddenInput

    def to_python(self, value: list[str] | None) -> dict[int, str]:
        if not all(map(SHOWN.match, value or [])):
            raise forms.ValidationError(_("Open this page again, and choose the documents anew."))
        return read_shown(value or [])


class ManyWithKeyForm(KeyForm):
    shown = ShownField(error_messages={"required": _("Choose at least one document.")})


class SignedFilesForm(forms.Form):
    uploads = FilesField(
        label=_("Signed files"),
        allow_empty_file=True,
        help_text=_(
            "PDFs or XAdES files, loose or in a ZIP. Each is recognised by its content, "
            "so its name does not matter."
        ),
    )
