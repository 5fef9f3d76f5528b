"""Uploading a file, seeing how it was understood, and importing it."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.forms import validated
from core.views.base import Action
from projects.forms import MappingForm, UploadForm
from projects.importing import IMPORTERS, ImportKind, Sheet
from projects.models import Import
from projects.services import imports
from projects.views.base import ProjectFormPage, ProjectPage


class ImportPage(ProjectPage):
    @cached_property
    def batch(self) -> Import:
        return self.find(Import)

    @cached_property
    def importer(self) -> ImportKind[Any]:
        key = self.kwargs.get("kind") or self.batch.kind
        if key not in IMPORTERS:
            raise Http404
        self.access.require(*IMPORTERS[key].rights)
        return IMPORTERS[key]

    @property
    def section(self) -> str:  # type: ignore[override]
        return self.importer.section

    def get_title(self) -> StrOrPromise:
        return self.importer.title


class Upload(ImportPage, ProjectFormPage):
    template_name = "projects/import_upload.html"
    submit, done = _("Read the file"), ""

    def get_form_class(self) -> type[UploadForm]:
        self.lead = self.importer.lead
        return self.importer.upload_form

    def perform(self, form: UploadForm) -> str:
        return imports.upload(
            user=self.user,
            project=self.project,
            importer=self.importer,
            file=form.cleaned_data["file"],
            options=form.options(),
        ).get_absolute_url()


class Preview(ImportPage, Action):
    """Posting the form either reads the file again, or imports it as the form says."""

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if self.batch.applied_at:
            return redirect(self.url(self.section))
        preview = imports.preview(user=self.user, batch=self.batch)
        sheet, plan = preview.sheet, preview.plan
        context = self.get_context_data(
            batch=self.batch,
            preview=preview,
            options=self._options(sheet),
            mapping=MappingForm(importer=self.importer, sheet=sheet) if sheet else None,
            headings=plan.labels.values(),
            sample=[[row.get(name, "") for name in plan.labels] for row in plan.sample],
            unused=[
                text
                for i, text in enumerate(sheet.table.headings)
                if text and i not in sheet.columns.values()
            ]
            if sheet
            else [],
        )
        return render(request, "projects/import.html", context)

    def _options(self, sheet: Sheet | None) -> forms.Form:
        """A sheet is asked for only where the file has several."""
        sheets = sheet.table.sheets if sheet else []
        choice: dict[str, Any] = {"sheets": sheets} if sheets[1:] else {}
        form = self.importer.options_form(initial=self.batch.options, **choice)
        if not choice:
            form.fields.pop("sheet", None)
        return form

    def perform(self) -> str | None:
        data = self.request.POST
        if "apply" in data:
            counts = imports.apply(user=self.user, batch=self.batch).counts
            done = gettext(
                "Imported. New: %(added)s. Changed: %(changed)s. Unchanged: %(unchanged)s."
            )
            messages.success(self.request, done % counts)
            return self.url(self.section)
        mapping = validated(MappingForm(data, importer=self.importer)).cleaned_data
        columns = {name: column for name, column in mapping.items() if column is not None}
        options = validated(self.importer.options_form(data)).cleaned_data
        imports.adjust(user=self.user, batch=self.batch, options=options, columns=columns or None)
        return None

    def back(self) -> str:
        return self.batch.get_absolute_url()
