"""Uploading a file, seeing how it was understood, and importing it."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.forms import validated
from core.views.base import Action
from projects.forms import MappingForm, UploadForm
from projects.forms.imports import KindsForm, SheetsField, SkipForm
from projects.importing import IMPORTERS, ImportKind, Place, Plan
from projects.importing.rows import grouped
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

    def incomplete_imports(self) -> QuerySet[Import]:
        """The user's latest imports of this kind in which rows were skipped."""
        applied = (
            self.access.visible(Import).filter(kind=self.importer.key).exclude(applied_at=None)
        )
        return applied.filter(options__has_key="skipped").defer("options")[:20]

    def perform(self, form: UploadForm) -> str:
        return imports.upload(
            user=self.user,
            project=self.project,
            importer=self.importer,
            file=form.cleaned_data["file"],
            options=form.options(),
        ).get_absolute_url()


class Preview(ImportPage, Action):
    """Shows how the file is read. A post reads it differently, skips its bad rows or imports it."""

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        skipped = imports.skipped_rows(self.batch)
        if self.batch.applied_at and not skipped:
            return redirect(self.url(self.section))
        context = self.get_context_data(
            batch=self.batch,
            skipped=grouped(skipped),
            skipped_count=len({row.place for row in skipped}),
        )
        if self.batch.applied_at:
            return render(request, "projects/import_record.html", context)
        return render(request, "projects/import.html", context | self._preview())

    def _preview(self) -> dict[str, Any]:
        preview = imports.preview(user=self.user, batch=self.batch)
        sheet, plan = preview.sheet, preview.plan
        bad_rows = list(dict.fromkeys(row.place for row in preview.skippable))
        return {
            "preview": preview,
            "options": self._options(plan),
            "mapping": MappingForm(importer=self.importer, sheet=sheet) if sheet else None,
            "kinds": KindsForm(standard=self.importer.standard_kinds, own=plan.own_kinds),
            "skip": SkipForm(initial={"rows": bad_rows}),
            "bad_count": len(bad_rows),
            "headings": plan.labels.values(),
            "sample": [[row.get(name, "") for name in plan.labels] for row in plan.sample],
        }

    def _options(self, plan: Plan) -> forms.Form:
        """Sheets are asked for only where the file has several."""
        read = [name for name, is_read in plan.sheets.items() if is_read]
        form = self.importer.options_form(initial=self.batch.reading_options | {"sheets": read})
        form.fields.pop("sheet", None)
        if len(plan.sheets) > 1 and isinstance(field := form.fields.get("sheets"), SheetsField):
            field.choices = [(name, name) for name in plan.sheets]
        else:
            form.fields.pop("sheets", None)
        return form

    def perform(self) -> str | None:
        data = self.request.POST
        if "apply" in data:
            return self._apply()
        if "skip" in data:
            rows = validated(SkipForm(data)).cleaned_data["rows"]
            imports.skip(user=self.user, batch=self.batch, rows=map(Place._make, rows))
        elif "unskip" in data:
            imports.skip_nothing(user=self.user, batch=self.batch)
        else:
            self._adjust(data)
        return None

    def _apply(self) -> str:
        batch = imports.apply(user=self.user, batch=self.batch)
        done = gettext("Imported. New: %(added)s. Changed: %(changed)s. Unchanged: %(unchanged)s.")
        done %= batch.counts
        if skipped := {row.place for row in imports.skipped_rows(batch)}:
            done += " " + gettext("Skipped rows: %(count)s.") % {"count": len(skipped)}
        messages.success(self.request, done)
        return self.url(self.section)

    def _adjust(self, data: QueryDict) -> None:
        mapping = validated(MappingForm(data, importer=self.importer)).cleaned_data
        columns = {name: column for name, column in mapping.items() if column is not None}
        form = validated(self.importer.options_form(data))
        options = form.cleaned_data
        if options.get("sheets") and "sheets" not in form.changed_data:
            # The ticks show what was read. Left alone they are no new choice.
            options |= {name: self.batch.options.get(name) for name in ("sheet", "sheets")}
        kinds = validated(KindsForm.posted(data, self.importer.standard_kinds)).kinds()
        imports.adjust(
            user=self.user, batch=self.batch, options=options, columns=columns or None, kinds=kinds
        )

    def back(self) -> str:
        return self.batch.get_absolute_url()
