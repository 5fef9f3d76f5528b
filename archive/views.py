"""The page on which a project is exported."""

from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from archive import services
from archive.models import Export
from core.views.base import Action, poll
from core.views.downloads import attachment
from projects.views.base import ProjectPage


class Exports(ProjectPage, Action):
    section = "exports"
    title = _("Project archive")
    lead = _("All of the project's documents, files and tables in one ZIP, readable without PSIP.")

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        exports = list(self.visible(Export).select_related("job__created_by", "file"))
        job = exports[0].job if exports else None
        return poll(request, job) or render(
            request, "archive/exports.html", self.get_context_data(exports=exports, job=job)
        )

    def perform(self) -> None:
        services.start(user=self.user, project=self.project)


class Download(ProjectPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        export = self.find(Export)
        return attachment(services.fetch(user=self.user, export=export), str(export))
