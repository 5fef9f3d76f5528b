"""Check digits of PESEL, REGON and identity cards. No message repeats the number."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from stdnum.pl import pesel, regon

_CARD_WEIGHTS = (7, 3, 1, 9, 7, 3, 1, 7, 3)


def compact(number: str) -> str:
    return re.sub(r"[\s-]", "", number).upper()


def validate_pesel(number: str) -> None:
    if not pesel.is_valid(number):
        raise ValidationError(_("This is not a PESEL: its length, date or check digit is wrong."))


def validate_regon(number: str) -> None:
    if not regon.is_valid(number):
        raise ValidationError(_("This is not a REGON: its length or check digit is wrong."))


def is_identity_card(number: str) -> bool:
    """Three letters and six digits, the first of which is the check digit."""
    number = compact(number)
    if not re.fullmatch(r"[A-Z]{3}[0-9]{6}", number):
        return False
    return (
        sum(weight * int(sign, 36) for weight, sign in zip(_CARD_WEIGHTS, number, strict=True)) % 10
        == 0
    )
