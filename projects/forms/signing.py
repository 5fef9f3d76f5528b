"""Signing with a key, and deciding on a signature."""

from django import forms
from django.utils.translation import gettext_lazy as _


class KeyForm(forms.Form):
    key = forms.FileField(label=_("Key file (PKCS#12: .p12 or .pfx)"))
    password = forms.CharField(
        label=_("The key's password"),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "off"}),
    )


class SignedFileForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        allow_empty_file=True,
        help_text=_("The signed PDF, or a XAdES signature of the downloaded PDF."),
    )


class ScanForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        allow_empty_file=True,
        help_text=_("All pages in one file: PDF, TIFF, JPEG or PNG."),
    )


class DecisionForm(forms.Form):
    accept = forms.BooleanField(required=False)
    grounds = forms.CharField(max_length=1000, required=False)

    def clean_accept(self) -> bool:
        """A rejection is final, so silence is not taken for one."""
        if "accept" not in self.data:
            raise forms.ValidationError(self.fields["accept"].error_messages["required"])
        return self.cleaned_data["accept"]
