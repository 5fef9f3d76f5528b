"""Codes from an authenticator app (TOTP), asked for after the password."""

from django.db import transaction
from django_otp.plugins.otp_totp.models import TOTPDevice

from core.models import User
from core.services import accounts, records
from formats.messages import Refusal, msg


@transaction.atomic
def device_to_set_up(user: User) -> TOTPDevice:
    """It counts for nothing until a code from it is accepted."""
    records.locked(user)
    return TOTPDevice.objects.get_or_create(
        user=user, defaults={"confirmed": False, "name": "app"}
    )[0]


def accept(*, user: User, code: str) -> TOTPDevice:
    """Each code works once, and each wrong one doubles the wait before the next try."""
    with transaction.atomic():  # Ends before the refusal, so that the failure stays counted.
        device = records.locked(device_to_set_up(user))
        if valid := device.verify_token(code.replace(" ", "")):
            device.confirmed = True
            device.save()
            if not user.has_second_factor:
                accounts.revoke_token(user=user)  # It was issued on the password alone.
                records.save(records.locked(user), {"has_second_factor": True})
    if not valid:
        raise Refusal(
            msg("That code does not work. Wait for the next one, and check the phone's clock.")
        )
    return device


@transaction.atomic
def remove(*, user: User, account: User) -> None:
    """By its owner, or by an administrator when the phone is lost."""
    if user != account:
        accounts.require_administrator(user)
        accounts.revoke_token(user=account)  # It needs no code, and may be on the phone.
    TOTPDevice.objects.filter(user=account).delete()
    records.save(records.locked(account), {"has_second_factor": False})
