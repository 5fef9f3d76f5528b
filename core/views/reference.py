"""The administrator's page of reference data."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from core.models import Job, ReferenceChange
from core.reference.kinds import KINDS, Kind
from core.services import reference
from core.views.accounts import Administration
from core.views.base import Action, poll

#: The page lists this many changes. The API has them all.
RECENT = 20


class ReferencePage(Administration, TemplateView):
    title = _("Reference data")
    lead = _(
        "Files of other publishers that PSIP may not ship. "
        "It contacts nobody for them unless you ask it to."
    )
    template_name = "core/reference.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return poll(request, self.job) or super().get(request, *args, **kwargs)

    @cached_property
    def job(self) -> Job | None:
        """The earliest change that is still under way."""
        return Job.objects.filter(kind=reference.JOB, state__in=Job.PENDING).order_by("pk").first()

    def statuses(self) -> list[reference.Status]:
        return reference.statuses()

    @cached_property
    def changes(self) -> QuerySet[ReferenceChange]:
        return reference.changes()[:RECENT]


class ReferenceAction(Administration, Action):
    @property
    def kind(self) -> Kind:
        if self.kwargs["kind"] not in KINDS:
            raise Http404
        return KINDS[self.kwargs["kind"]]

    def back(self) -> str:
        return reverse("reference")


class ReferenceAdd(ReferenceAction):
    def perform(self) -> None:
        reference.add(user=self.user, kind=self.kind, uploads=self.request.FILES.getlist("files"))


class ReferenceDownload(ReferenceAction):
    def perform(self) -> None:
        reference.download(user=self.user, kind=self.kind)


class ReferenceRemove(ReferenceAction):
    done = _("Deleted.")

    def perform(self) -> None:
        reference.remove(user=self.user, kind=self.kind, key=self.request.POST.get("key", ""))
