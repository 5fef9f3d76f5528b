"""E-mail. A flag on a row says that it is still to be sent, so an outage loses none."""

import logging
import smtplib
from collections.abc import Callable
from typing import Any, NamedTuple

from django.core import mail
from django.db.models import QuerySet

logger = logging.getLogger(__name__)

_AT_A_TIME = 200
_ONE_LETTER_REFUSED = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError)


class Letter(NamedTuple):
    address: str
    subject: str
    body: str


def send_flagged(rows: QuerySet[Any], flag: str, write: Callable[[Any], Letter]) -> None:
    """Mail the rows whose `flag` is set. One that fails keeps it, for the next round.

    Only letters that leave count towards a round's limit, so refused ones hold up no others.
    """
    waiting, sent = rows.filter(**{flag: True}), 0
    for row in waiting.order_by("pk"):
        if sent == _AT_A_TIME:
            return
        if not waiting.filter(pk=row.pk).update(**{flag: False}):  # Another worker has taken it.
            continue
        letter = write(row)
        subject = " ".join(letter.subject.split())[:150]
        try:
            mail.send_mail(f"[PSIP] {subject}", letter.body, None, [letter.address])
        except (OSError, ValueError) as error:
            logger.exception("Mail for %s %s was not sent", row._meta.model_name, row.pk)
            rows.filter(pk=row.pk).update(**{flag: True})
            if not isinstance(error, _ONE_LETTER_REFUSED):
                return  # The server is away, and each further try would wait for it as long.
        else:
            sent += 1
