"""Getting an installation ready to run: libraries, database, the first administrator."""

import contextlib
import getpass
import io
import os
import sys

import django
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import OperationalError, transaction

from config.cli.terminal import say, warn
from core.catalogue import translator
from core.fonts import polish_font
from formats.messages import Message, Refusal, msg


def check_printing() -> None:
    """Fail now, and not in the first job, if PDFs cannot be made."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            from weasyprint.text import ffi
    except OSError as error:
        raise Refusal(
            msg("PDFs need the Pango library, which did not load: %(reason)s", reason=str(error))
        ) from error
    polish_font()
    if not getattr(ffi, "harfbuzz_subset", True):
        warn(
            msg(
                "The library HarfBuzz-Subset is missing. PDFs are made without it, but more slowly. "
                "On Debian and Ubuntu, install libharfbuzz-subset0."
            )
        )


def set_up_django(*, demo: bool) -> None:
    os.environ["PSIP_DEMO"] = str(int(demo))  # The web server and the worker inherit it.
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    django.setup()


def prepare(*, demo: bool) -> None:
    check_printing()
    set_up_django(demo=demo)
    from core.models import Installation

    try:
        call_command("migrate", verbosity=0, interactive=False)
    except OperationalError as error:
        raise Refusal(
            msg("The database cannot be reached: %(reason)s", reason=str(error))
        ) from error
    if Installation.objects.get_or_create(pk=1, defaults={"is_demo": demo})[0].is_demo != demo:
        raise Refusal(
            msg(
                "The demo and real work cannot share a database. Point DATABASE_URL at another, or unset it."
            )
        )
    say(msg("Data folder: %(path)s", path=str(settings.DATA_DIR)))


def ensure_administrator() -> str | None:
    """Ask for the first administrator. With nobody at the keyboard, make the account `admin` and
    return the path at which its password is set."""
    from core.models import User
    from core.services import accounts

    administrators = User.objects.filter(is_superuser=True, is_active=True)
    if any(account.has_usable_password() for account in administrators):
        return None
    if not sys.stdin.isatty():
        account, _ = User.objects.get_or_create(
            username="admin", is_superuser=True, defaults={"password": "!"}
        )
        return accounts.password_path(account)
    say(msg("There is no administrator yet. Create one."))
    while True:
        name = input(_prompt(msg("User name"))).strip()
        password = getpass.getpass(_prompt(msg("Password")))
        if password != getpass.getpass(_prompt(msg("Password again"))):
            warn(msg("The two passwords differ."))
            continue
        try:
            with transaction.atomic():
                waiting = administrators.filter(username=name).first()
                account = waiting or accounts.new_account({"username": name, "is_superuser": True})
                validate_password(password, account)
                account.set_password(password)
                account.save()
        except ValidationError as error:
            warn(msg("%(text)s", text=" ".join(error.messages)))
        else:
            return None


def _prompt(message: Message) -> str:
    return message.text(translator()) + ": "
