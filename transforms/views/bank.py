"""The control-point bank."""

from functools import cached_property
from typing import Any

import numpy as np
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from maps.views.overlays import MAX_MARKS
from projects.services.setup import load_outline
from projects.views.base import ProjectFormPage, ProjectPage, ProjectTablePage
from transforms import tables
from transforms.bank import identifiers
from transforms.forms.bank import BankImportForm, ControlPointForm
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.transformer import Transformer
from transforms.models import ControlPoint
from transforms.outline import outline_for_map
from transforms.services import bank

MAX_DRAWN = 10_000


class BankPage(ProjectPage):
    section = "bank"

    def may_keep(self) -> bool:
        return self.may(*bank.KEEPERS)


class Bank(BankPage, ProjectTablePage):
    title = _("Control-point bank")
    template_name = "transforms/bank.html"
    table_class, filter_class = tables.ControlPointTable, tables.ControlPointFilter
    export_name, max_drawn = "osnowa", MAX_DRAWN
    max_marks = MAX_MARKS

    @property
    def empty(self) -> StrOrPromise:  # type: ignore[override]
        if self.may_keep():
            return _("The bank is empty. Import a list in “2000”, then the same points in “1965”.")
        return _("The bank is empty. The county or a contractor imports its points.")

    def get_queryset(self) -> QuerySet[ControlPoint]:
        return self.visible(ControlPoint)

    def get_table(self, rows: Any) -> Any:
        return self.table_class.of(self.project, rows)

    def map_query(self) -> str:
        """The table's filters, so that the map shows the same points."""
        given, names = self.request.GET, self.filter_class.base_filters
        return urlencode({name: given[name] for name in names if given.get(name)})

    def decoded(self) -> identifiers.Decoded | None:
        return identifiers.decode(self.request.GET.get("q", ""))

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        return [(_("Import points"), self.url("import-new", "bank"))] if self.may_keep() else []


class BankMap(BankPage):
    """The filtered points in "1992", for programs. Pages show the overlay `bank` instead."""

    def get(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        points = tables.ControlPointFilter(request.GET, self.visible(ControlPoint)).qs[:MAX_DRAWN]
        places = np.array([complex(point.latitude, point.longitude) for point in points], complex)
        plane = SYSTEMS["1992"]
        marks = [
            [
                z.real,
                z.imag,
                "error" if point.military else "warning" if point.misclassed else "plain",
                f"{point} ({point.get_point_class_display()})",
            ]
            for point, z in zip(
                points, Transformer(SYSTEMS["BL-GRS80"], plane)(places), strict=True
            )
        ]
        return JsonResponse(
            {"marks": marks, "outline": outline_for_map(load_outline(self.project.outline), plane)}
        )


class Import(BankPage, ProjectFormPage):
    """One step, for programs that post a list here. People are led to the import with a preview."""

    title = _("Import points")
    rights = bank.KEEPERS
    form_class, submit, done = BankImportForm, _("Import"), ""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect(self.url("import-new", "bank"))

    def perform(self, form: BankImportForm) -> None:
        done = bank.import_points(user=self.user, project=self.project, **form.arguments())
        messages.success(
            self.request, _("Points added: %(added)s, changed: %(changed)s.") % vars(done)
        )
        for note in done.notes:
            messages.warning(self.request, note.text(gettext))


class Point(BankPage, ProjectFormPage):
    template_name = "transforms/control_point.html"
    form_class = ControlPointForm

    @cached_property
    def point(self) -> ControlPoint:
        return self.find(ControlPoint)

    @property
    def deletable(self) -> bool:
        """A page drawn before the point was flagged still gets the service's refusal."""
        return self.may_keep() and ("delete" in self.request.POST or not self.guarded)

    @property
    def guarded(self) -> bool:
        return self.point.military and self.access.contractor is not None

    def get_title(self) -> str:
        return self.point.number

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": self.find(ControlPoint)}

    def post(self, *args: Any, **kwargs: Any) -> Any:
        self.access.require(*bank.KEEPERS)
        return super().post(*args, **kwargs)

    def perform(self, form: ControlPointForm) -> None:
        bank.update_point(user=self.user, point=self.point, values=form.changes())

    def delete_record(self) -> None:
        bank.delete_point(user=self.user, point=self.point)
