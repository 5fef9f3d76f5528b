"""Starting a project from a file of obręby: choosing the file, then confirming what it gave."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.views.base import ServiceForm
from formats.districts import Territory
from formats.messages import Refusal
from projects.forms.territory import ProjectFileForm, ProjectFromFileForm, TerritoryReadingForm
from projects.imports import LABELS, description_of, row_of
from projects.outline import territory_drawing
from projects.services import founding, setup


class FoundingPage(ServiceForm):
    title = _("New project")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        setup.require_creator(self.user)
        return super().dispatch(request, *args, **kwargs)

    def back(self) -> str:
        return reverse("project-new")


class ProjectFileUpload(FoundingPage):
    lead = _("Next you will see what the file holds. Nothing is saved until you confirm.")
    form_class, submit, done = ProjectFileForm, _("Read the file"), ""

    def perform(self, form: ProjectFileForm) -> str:
        data = form.cleaned_data
        ticket = founding.read_file(user=self.user, upload=data["file"], county=data["county_code"])
        return _confirmation(ticket)


def _confirmation(ticket: str) -> str:
    return f"{reverse('project-from-file')}?{urlencode({'ticket': ticket})}"


class ProjectFromFile(FoundingPage):
    """The address holds the file's ticket, and how the user wants it read."""

    template_name = "projects/project_from_file.html"
    form_class, submit = ProjectFromFileForm, _("Create project")
    territory: Territory

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            self.territory = founding.look(user=self.user, ticket=self.ticket, options=self.chosen)
        except Refusal as refusal:
            messages.error(request, " ".join(refusal.lines(gettext)))
            return redirect(_confirmation(self.ticket) if self.chosen else "project-file")
        return super().dispatch(request, *args, **kwargs)

    @property
    def ticket(self) -> str:
        return self.request.GET.get("ticket", "")

    @cached_property
    def reading(self) -> TerritoryReadingForm:
        return TerritoryReadingForm(self.request.GET)

    @cached_property
    def chosen(self) -> dict[str, str]:
        self.reading.is_valid()
        return {name: value for name, value in self.reading.cleaned_data.items() if value}

    def get_initial(self) -> dict[str, Any]:
        return founding.proposal(self.territory)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "territory": self.territory}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        found = self.territory
        return super().get_context_data(
            territory=found,
            description=description_of(found),
            drawing=territory_drawing(found),
            headings=[*LABELS.values(), _("Cadastral unit")],
            sample=[
                [*row_of(obreb, found.system).values(), found.units[obreb.unit] or obreb.unit]
                for obreb in found.districts
            ],
            **context,
        )

    def perform(self, form: ProjectFromFileForm) -> str:
        return founding.create_project(
            user=self.user, ticket=self.ticket, options=self.chosen, **form.arguments()
        ).get_absolute_url()
