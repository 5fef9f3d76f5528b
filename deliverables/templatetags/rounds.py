"""What the pages that show a round or a trial need to know of it, whichever view draws them."""

from typing import Any

from django import template
from django.db.models import QuerySet
from django.urls import reverse

from deliverables.contents import RoundContents
from deliverables.models import Deliverable
from deliverables.models.trials import Checked, Trial, kind_of, was_read
from deliverables.services.trials import takes_trial
from deliverables.standards import standards_of
from formats.messages import Message

register = template.Library()
register.filter(was_read)
register.filter(takes_trial)


@register.simple_tag
def contents_of(submission: Checked) -> RoundContents:
    return RoundContents(submission)


@register.filter
def standards(submission: Checked) -> list[Message]:
    return standards_of(submission)


@register.filter
def open_warnings(submission: Checked) -> int:
    """Those that nobody has accepted."""
    summary = submission.summary or {}
    return int(summary.get("warnings", 0) - summary.get("accepted", 0))


@register.filter
def page(checked: Checked, name: str) -> str:
    """The address of one of its pages, such as "findings"."""
    return reverse(f"{kind_of(checked)}-{name}", args=[checked.project_id, checked.pk])


@register.simple_tag(takes_context=True)
def trials_of(context: Any, deliverable: Deliverable) -> QuerySet[Trial]:
    """Those that the user may see."""
    trials: QuerySet[Trial] = context["access"].visible(Trial).filter(deliverable=deliverable)
    return trials.select_related("job", "submitted_by", "deliverable")
