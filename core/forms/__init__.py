"""What all forms share, and the forms of accounts."""

from core.forms.accounts import AccountForm, CodeForm, EmailForm, LoginForm, ProfileForm, TokenForm
from core.forms.base import FileForm, Form, Grouped, name_blanks, validated
from core.forms.fields import (
    DateField,
    DecimalField,
    FilesField,
    ManyFiles,
    NumberField,
    RecordsField,
    Suggesting,
)

__all__ = [
    "AccountForm",
    "CodeForm",
    "DateField",
    "DecimalField",
    "EmailForm",
    "FileForm",
    "FilesField",
    "Form",
    "Grouped",
    "LoginForm",
    "ManyFiles",
    "NumberField",
    "ProfileForm",
    "RecordsField",
    "Suggesting",
    "TokenForm",
    "name_blanks",
    "validated",
]
