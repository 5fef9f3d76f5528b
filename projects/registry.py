"""Where apps add themselves to a project's navigation and status page, from their `panels`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django_stubs_ext import StrOrPromise

from projects.access import Access


@dataclass(frozen=True)
class Section:
    """An entry of the project's navigation."""

    order: int
    label: StrOrPromise
    url_name: str
    #: Part of the set-up, which an administrator sees without being a member.
    set_up: bool = False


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
    shown = [section for section in _sections if access.membership or section.set_up]
    return sorted(shown, key=lambda section: section.order)


def status(access: Access) -> list[tuple[Panel, dict[str, Any]]]:
    panels = sorted(_panels, key=lambda panel: panel.order) if access.membership else []
    return [(panel, panel.figures(access)) for panel in panels]
