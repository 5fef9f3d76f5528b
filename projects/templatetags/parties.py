"""Filters for printing the parties of a document."""

from django import template

from projects.ordering import preposition

register = template.Library()
register.filter(preposition)
