"""What a round was checked as and against, and why it may be incomplete."""

from typing import Any

from django import template

from deliverables.basis import basis_of, doubts, whole_errors
from deliverables.checks.completeness import LIMITS
from deliverables.models.trials import Checked
from formats.messages import Message

register = template.Library()
register.filter(doubts)
register.filter(whole_errors)


@register.filter
def basis(submission: Checked) -> dict[str, list[Message]]:
    """How it was checked, and apart from that, what the check could not look at."""
    sentences = basis_of(submission, brief=True)
    return {
        "how": [each for each in sentences if each not in LIMITS],
        "limits": [each for each in sentences if each in LIMITS],
    }


@register.filter
def other_notes(submission: Checked) -> list[Any]:
    """The check's stored notes, without those that `basis` gives."""
    limits = [limit.to_json() for limit in LIMITS]
    return [note for note in (submission.summary or {}).get("notes", ()) if note not in limits]
