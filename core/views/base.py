"""The three kinds of page: a form that calls a service, a button that does, and a table."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, ClassVar, cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views import View
from django.views.generic import FormView, TemplateView
from django.views.generic.base import ContextMixin
from django_htmx.http import HttpResponseClientRefresh
from django_stubs_ext import StrOrPromise
from django_tables2 import RequestConfig, Table

from core.models import Job, User
from core.tables import SearchFilter
from core.views.downloads import attachment
from formats.exports import to_csv, to_xlsx
from formats.messages import Refusal

PAGE_SIZE = 50


class Page(ContextMixin, View):
    """Templates read the title and the lead from `view`."""

    title: StrOrPromise = ""
    lead: StrOrPromise = ""

    @property
    def user(self) -> User:
        return cast(User, self.request.user)  # The middleware lets no stranger this far.

    def get_title(self) -> StrOrPromise:
        return self.title

    def http_method_not_allowed(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """Signing in again leads to the address of the button that was pressed."""
        refusal = super().http_method_not_allowed(request, *args, **kwargs)
        refusal.content = render_to_string("405.html", request=request)
        return refusal


def poll(request: HttpRequest, job: Job | None) -> HttpResponse | None:
    """The answer to the progress bar, which asks its own page; None for any other request."""
    if not getattr(request, "htmx", False):
        return None
    if job and job.pending:
        return render(request, "core/parts/progress.html", {"job": job})
    return HttpResponseClientRefresh()


class ServiceForm(Page, FormView[Any]):
    """A valid form goes to `perform`. What the service refuses is shown on the form."""

    template_name = "core/form.html"
    #: What the form is for, where the page's title only names a record.
    task: StrOrPromise = ""
    submit: StrOrPromise = _("Save")
    done: StrOrPromise = _("Saved.")

    @property
    def deletable(self) -> bool:
        """Whether the page offers `delete_record`."""
        return False

    def delete_record(self) -> None:
        raise NotImplementedError

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "delete" not in request.POST or not self.deletable:
            return super().post(request, *args, **kwargs)
        try:
            self.delete_record()
        except Refusal as refusal:
            messages.error(request, " ".join(refusal.lines(gettext)))
            return redirect(request.path)
        messages.success(request, _("Deleted."))
        return redirect(self.after_deletion())

    def after_deletion(self) -> str:
        return self.back()

    def perform(self, form: Any) -> str | None:
        """Call the service. Return where to go next, or None for `back`."""
        raise NotImplementedError

    def back(self) -> str:
        raise NotImplementedError

    def form_valid(self, form: BaseForm) -> HttpResponse:
        try:
            destination = self.perform(form)
        except Refusal as refusal:
            form.add_error(None, ValidationError(refusal.lines(gettext)))
        except ValidationError as error:
            for field, errors in error.update_error_dict({}).items():
                form.add_error(field if field in form.fields else None, errors)
        else:
            if self.done:
                messages.success(self.request, self.done)
            return redirect(destination or self.back())
        return self.form_invalid(form)


class Action(Page):
    """A button's POST. What the service refuses is shown on the page that it came from."""

    done: StrOrPromise = ""

    def perform(self) -> str | None:
        """Call the service. Return where to go next, or None for `back`."""
        raise NotImplementedError

    def back(self) -> str:
        raise NotImplementedError

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        try:
            destination = self.perform()
        except Refusal as refusal:
            errors = refusal.lines(gettext)
        except ValidationError as error:
            errors = error.messages
        else:
            if self.done:
                messages.success(request, self.done)
            return redirect(destination or self.back())
        for text in errors[:20]:
            messages.error(request, text)
        return redirect(self.back())


class TablePage(Page, TemplateView):
    """A table that searches, filters, sorts, pages and exports."""

    template_name = "core/list.html"
    table_class: ClassVar[type[Table]]
    filter_class: ClassVar[type[SearchFilter]]
    export_name: ClassVar[str]
    #: The columns to draw first, since a tablet shows only those. An export keeps the table's order.
    leading: ClassVar[tuple[str, ...]] = ()
    #: What to do next, shown while there are no rows at all.
    empty: StrOrPromise = ""

    def get_queryset(self) -> QuerySet[Any]:
        raise NotImplementedError

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        """Labels and addresses of the buttons beside the title, the main one first."""
        return []

    def get_filter(self) -> SearchFilter:
        return self.filter_class(self.request.GET, self.get_queryset(), request=self.request)

    def get_table(self, rows: QuerySet[Any]) -> Table:
        return self.table_class(rows)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        filters = self.get_filter()
        table = self.get_table(filters.qs if filters.is_valid() else filters.queryset.none())
        export = request.GET.get("export")
        paging = False if export in ("xlsx", "csv") else {"per_page": PAGE_SIZE}
        RequestConfig(request, paginate=paging).configure(table)
        if not paging:
            return self._export(table, str(export))
        if self.leading:
            table.sequence = [*(name for name in self.leading if name in table.columns), "..."]
        filtered = any(request.GET.get(name) for name in filters.filters)
        context = self.get_context_data(table=table, filter=filters, filtered=filtered)
        return self.render_to_response(context)

    def _export(self, table: Table, extension: str) -> HttpResponseBase:
        header, *rows = _exported(table)
        write = to_xlsx if extension == "xlsx" else to_csv
        return attachment(write([*map(str, header)], rows), f"{self.export_name}.{extension}")


def _exported(table: Table) -> Iterator[list[object]]:
    for row in table.as_values():
        yield [timezone.localtime(cell) if isinstance(cell, datetime) else cell for cell in row]
