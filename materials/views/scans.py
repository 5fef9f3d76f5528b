"""Scans: the list, uploading, assigning and showing."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.views.base import Action
from core.views.downloads import attachment, picture
from formats.messages import Refusal
from materials import forms, tables
from materials.models import Material, Scan
from materials.services import scans
from materials.services.inventory import find_materials
from materials.views.inventory import InventoryPage
from projects.roles import Right
from projects.selection import whole_number
from projects.views.base import ProjectFormPage, ProjectTablePage


class ScanPage(InventoryPage):
    @cached_property
    def scan(self) -> Scan:
        return self.find(Scan)

    def back(self) -> str:
        return self.url("scans")


class ScanList(ScanPage, ProjectTablePage):
    title = _("Inventory")
    template_name = "materials/scans.html"
    table_class, filter_class, export_name = tables.ScanTable, tables.ScanFilter, "skany"
    edit_right = Right.KEEP_INVENTORY
    empty = _(
        "There are no scans yet. The county's staff upload them, named after their materials."
    )

    def get_queryset(self) -> QuerySet[Scan]:
        return self.visible(Scan).select_related("material")

    def get_table(self, rows: Any) -> Any:
        table = super().get_table(rows)
        if not self.may(Right.READ_SCANS):
            table.columns["name"].link = None
        return table

    def unmatched(self) -> bool:
        return bool(self.visible(Scan).filter(material=None).exists())


class Upload(ScanPage, ProjectFormPage):
    """With scripts on, the page sends its files to the API a few at a time, and shows progress."""

    title = _("Upload scans")
    lead = _(
        "Each file goes to the material whose identifier or KERG number is in its name, such as "
        "P.1804.2015.123_szkic1.pdf. The rest are kept for you to assign."
    )
    template_name = "materials/upload.html"
    rights = (Right.KEEP_INVENTORY,)
    form_class = forms.ScansForm
    submit = _("Upload")

    @cached_property
    def material(self) -> Material | None:
        chosen = self.request.GET.get("material")
        return (
            get_object_or_404(self.visible(Material), pk=whole_number(chosen)) if chosen else None
        )

    def perform(self, form: forms.ScansForm) -> None:
        scans.add_scans(
            user=self.user,
            project=self.project,
            uploads=form.cleaned_data["files"],
            material=self.material,
        )

    def back(self) -> str:
        return self.material.get_absolute_url() if self.material else super().back()


class MatchAgain(ScanPage, Action):
    rights = (Right.KEEP_INVENTORY,)

    def perform(self) -> None:
        matched = scans.match_again(user=self.user, project=self.project)
        if matched:
            done = _("Scans that found their material: %(count)s.")
            messages.success(self.request, done % {"count": matched})
        else:
            messages.info(
                self.request,
                _("No more scans match by name. Choose Edit beside a scan to assign it."),
            )


class Assign(ScanPage, ProjectFormPage):
    task = _("Which material is this a scan of?")
    rights = (Right.KEEP_INVENTORY,)
    template_name = "materials/scan.html"
    form_class = forms.ScanForm
    deletable = True

    def get_title(self) -> str:
        return self.scan.name

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(scans=[self.scan], **context)

    def get_initial(self) -> dict[str, Any]:
        return {"material": self.scan.material or ""}

    def perform(self, form: forms.ScanForm) -> None:
        try:
            found = find_materials(self.project, [form.cleaned_data["material"]])
        except Refusal:
            error = _("The inventory has no material with this number, or has several.")
            raise ValidationError({"material": error}) from None
        scans.assign(user=self.user, scan=self.scan, material=found[0] if found else None)

    def delete_record(self) -> None:
        scans.delete_scan(user=self.user, scan=self.scan)


class Download(ScanPage):
    rights = (Right.READ_SCANS,)

    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        return attachment(self.scan.file, self.scan.name)


class Picture(ScanPage):
    """A page as a JPEG. If there is none, the viewer asks again for plain text and gets the cause."""

    rights = (Right.READ_SCANS,)

    def get(self, request: HttpRequest, page: int, **kwargs: Any) -> HttpResponse:
        if not 1 <= page <= max(self.scan.pages, 1):
            raise Http404
        try:
            response = picture(self.scan.file, page)
        except Refusal as refusal:
            if request.headers.get("Accept") == "text/plain":
                cause = " ".join(refusal.lines(gettext))
                return HttpResponse(cause, "text/plain; charset=utf-8")
            if not self.scan.pages:
                raise Http404 from None
            raise
        if not self.scan.pages:
            scans.count_again(self.scan)
        return response
