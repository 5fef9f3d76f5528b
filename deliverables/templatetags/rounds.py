"""What the pages that show a round need to know of it, whichever view draws them."""

from django import template

from deliverables.contents import RoundContents
from deliverables.models import Round
from deliverables.standards import standards_of
from formats.messages import Message

register = template.Library()


@register.simple_tag
def contents_of(submission: Round) -> RoundContents:
    return RoundContents(submission)


@register.filter
def standards(submission: Round) -> list[Message]:
    return standards_of(submission)


@register.filter
def open_warnings(submission: Round) -> int:
    """Those that nobody has accepted."""
    summary = submission.summary or {}
    return int(summary.get("warnings", 0) - summary.get("accepted", 0))
