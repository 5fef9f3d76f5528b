"""Tags and filters available in every template."""

import datetime
import json
import re
from collections.abc import Iterator
from typing import Any

from django import template
from django.forms import BoundField
from django.urls import reverse
from django.utils.formats import number_format
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django_tables2 import Table

from core.workdays import is_working_day, last_day
from formats.messages import Message
from formats.report import day_text

register = template.Library()


@register.filter
def said(message: Message | dict[str, Any] | None) -> str:
    """A `Message`, or its stored JSON, in the user's language."""
    if not message:
        return ""
    return (Message.from_json(message) if isinstance(message, dict) else message).text(gettext)


@register.filter
def deadline(due_on: datetime.date) -> str:
    """The day on which a deadline passes, with the date named for it if that is a free day."""
    if is_working_day(due_on):
        return day_text(due_on)
    days = {"day": day_text(last_day(due_on)), "named": day_text(due_on)}
    return gettext("%(day)s (moved from %(named)s)") % days


@register.filter
def count(value: int | str | None) -> str:
    return "" if value in (None, "") else number_format(value or 0, 0, force_grouping=True)


@register.filter
def figure(value: object) -> object:
    """A measurement with up to two decimals; text as it is; a dash for nothing."""
    if isinstance(value, int | float):
        return number_format(f"{value:z.2f}".rstrip("0").rstrip("."), force_grouping=True)
    return value or "—"


@register.filter
def drawn_rows(table: Table) -> Iterator[list[tuple[str, object]]]:
    """Each cell with its attributes. Those are a column's own, and slow to work out per cell.

    A column that has `draw(record)` is spared the library's look at `render` for each cell too.
    """
    columns = [
        (column.name, column.attrs["td"].as_html(), getattr(column.column, "draw", None))
        for column in table.columns
    ]
    for row in table.paginated_rows:
        yield [
            (attributes, draw(row.record) if draw else row.get_cell(name))
            for name, attributes, draw in columns
        ]


@register.filter
def unbroken(heading: object) -> SafeString:
    """Keeps words such as "G-2" and "E-mail" on one line. Markup passes as it is."""
    text = str(heading)
    if isinstance(text, SafeString):
        return text
    parts = re.split(r"(\b\w-\w+)", text)
    parts[1::2] = [format_html('<span class="nowrap">{}</span>', word) for word in parts[1::2]]
    return format_html_join("", "{}", zip(parts))


@register.simple_tag
def badge(text: object, tone: str) -> SafeString:
    """A status as colour and word. The tone is good, bad, warn, busy or idle."""
    return format_html('<span class="badge {}">{}</span>', tone, text)


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, url_name: str, label: str, *args: object) -> SafeString:
    """An item of a list of links, marked if it is the present page."""
    url = reverse(url_name, args=args)
    current = "page" if url == context["request"].path else "false"
    return format_html('<li><a href="{}" aria-current="{}">{}</a></li>', url, current, label)


@register.simple_tag
def shown_if(field: BoundField) -> str:
    """The attributes by which `forms.js` hides a field while it does not apply.

    A form's `shown_if` maps a field to `{other field: values}`; one match shows it.
    """
    condition = getattr(field.form, "shown_if", {}).get(field.name)
    if not condition or field.errors:
        return ""
    usual = "" if field.field.initial is None else field.field.initial
    return format_html(' data-shown-if="{}" data-usual="{}"', json.dumps(condition), usual)
