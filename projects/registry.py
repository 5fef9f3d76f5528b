"""Where apps add themselves to a project's navigation and status page, from their `panels`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.access import Access
from projects.roles import Right


class Group(TextChoices):
    """The headings of the navigation."""

    MATERIALS = "materials", _("Source materials")
    GEODESY = "geodesy", _("Coordinates")
    REGISTER = "register", _("Land register")
    ACCEPTANCE = "acceptance", _("Hand-over")
    PROJECT = "project", _("Project")


@dataclass(frozen=True)
class Section:
    """An entry of the project's navigation."""

    order: int
    label: StrOrPromise
    url_name: str
    #: Part of the set-up, which an administrator sees without being a member.
    set_up: bool = False
    group: Group | None = None
    #: Without it the page would have nothing to offer, so the entry is left out.
    right: Right | None = None


@dataclass(frozen=True)
class Panel:
    """A card of the status page. The API's `status/` gives the same figures under `key`."""

    order: int
    key: str
    template: str
    figures: Callable[[Access], dict[str, Any]]


_sections: list[Section] = []
_panels: list[Panel] = []


def register(*entries: Section | Panel) -> None:
    _sections.extend(entry for entry in entries if isinstance(entry, Section))
    _panels.extend(entry for entry in entries if isinstance(entry, Panel))


def sections(access: Access) -> list[Section]:
    shown = [
        section
        for section in _sections
        if (access.membership or section.set_up) and section.right in (None, *access.rights)
    ]
    return sorted(shown, key=lambda section: section.order)


def status(access: Access) -> list[tuple[Panel, dict[str, Any]]]:
    panels = sorted(_panels, key=lambda panel: panel.order) if access.membership else []
    return [(panel, panel.figures(access)) for panel in panels]
