"""`{{ round|basis }}`: what a round was checked as and against."""

from django import template

from deliverables.basis import basis_of
from deliverables.models import Round
from formats.messages import Message

register = template.Library()


@register.filter
def basis(submission: Round) -> list[Message]:
    return basis_of(submission, brief=True)
