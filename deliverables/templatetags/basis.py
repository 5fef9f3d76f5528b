"""`{{ round|basis }}`: what a round was checked as and against."""

from django import template

from deliverables.basis import basis_of

register = template.Library()
register.filter("basis", basis_of)
