"""The inventory, and one material."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise

from materials import forms, queries, tables
from materials.estimate import beside_inventory
from materials.models import Analysis, Loan, Material
from materials.receipts import LoanReceipt
from materials.services import inventory, loans
from projects.history import history_of
from projects.models import Document
from projects.roles import Right
from projects.services import revisions
from projects.views.base import BulkFormPage, ProjectFormPage, ProjectPage, ProjectTablePage


class InventoryPage(ProjectPage):
    section = "materials"


class MaterialList(InventoryPage, ProjectTablePage):
    title = _("Inventory")
    template_name = "materials/list.html"
    table_class, filter_class, export_name = (
        tables.MaterialTable,
        tables.MaterialFilter,
        "materialy",
    )
    empty = _("The inventory is empty. The county's staff import it from their own register.")

    def get_queryset(self) -> QuerySet[Material]:
        return queries.inventory(self.access)

    def bulk_actions(self) -> list[tuple[StrOrPromise, str]]:
        actions = (
            (_("Edit"), "materials-edit"),
            (_("Lend"), "materials-lend"),
            (_("Take back"), "materials-return"),
        )
        return [
            (label, self.url(name)) for label, name in actions if self.may(Right.KEEP_INVENTORY)
        ]

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        if not self.may(Right.KEEP_INVENTORY):
            return []
        return [
            (_("Import a table"), self.url("import-new", "inventory")),
            (_("Add a material"), self.url("material-new")),
        ]


class Estimate(InventoryPage, TemplateView):
    title = _("Inventory")
    template_name = "materials/estimate.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**beside_inventory(self.access))


class LoanList(InventoryPage, ProjectTablePage):
    title = _("Inventory")
    template_name = "materials/loans.html"
    table_class, filter_class, export_name = tables.LoanTable, tables.LoanFilter, "wypozyczenia"
    empty = _(
        "Nothing has been lent. The county's staff select materials in the inventory and lend them."
    )

    def get_queryset(self) -> QuerySet[Loan]:
        return self.visible(Loan).select_related("material", "contractor")

    def get_table(self, rows: Any) -> Any:
        table = super().get_table(rows)
        oldest_first = self.visible(Document).filter(kind=LoanReceipt.key).order_by("pk")
        table.receipts = {(each.contractor_id, each.subject): each for each in oldest_first}
        table.may_draft = self.may(LoanReceipt.right)
        return table


class MaterialDetail(InventoryPage, TemplateView):
    template_name = "materials/material.html"

    @cached_property
    def material(self) -> Material:
        return self.find(Material)

    def get_title(self) -> str:
        return str(self.material)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        material = self.material
        runs: Any = material.transformations  # type: ignore[attr-defined,unused-ignore]
        return super().get_context_data(
            material=material,
            scans=list(material.scans.all()),
            lent=material.loans.filter(returned_on=None).exists(),
            loans=self.visible(Loan).filter(material=material).select_related("contractor"),
            analyses=self.visible(Analysis).filter(material=material).select_related("contractor"),
            runs=runs.visible_to(self.user).select_related("job"),
            history=history_of(self.access, material),
        )


class MaterialEdit(InventoryPage, ProjectFormPage):
    rights = (Right.KEEP_INVENTORY,)
    template_name = "materials/edit.html"
    form_class = forms.MaterialForm

    @property
    def deletable(self) -> bool:
        return "pk" in self.kwargs

    def get_title(self) -> StrOrPromise:
        return str(self.find(Material)) if self.deletable else _("Add a material")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        agreed = self.visible(Analysis).filter(
            material=self.kwargs.get("pk"), state=Analysis.State.AGREED
        )
        return super().get_context_data(agreed=agreed.exists(), **context)

    def back(self) -> str:
        return self.url("material", self.kwargs["pk"]) if self.deletable else super().back()

    def after_deletion(self) -> str:
        return super().back()

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"seen": revisions.current(self.project)}
        instance = self.find(Material) if self.deletable else None
        return {**super().get_form_kwargs(), "initial": initial, "instance": instance}

    def perform(self, form: forms.MaterialForm) -> str:
        if not self.deletable:
            return inventory.add_material(
                user=self.user, project=self.project, values=form.unseen()
            ).get_absolute_url()
        inventory.change_materials(
            user=self.user,
            project=self.project,
            materials=self.visible(Material).filter(pk=form.instance.pk),
            values=form.unseen(),
            seen=form.cleaned_data["seen"],
        )
        return form.instance.get_absolute_url()

    def delete_record(self) -> None:
        inventory.delete_material(user=self.user, material=self.find(Material))


class InventoryBulk(InventoryPage, BulkFormPage):
    rights = (Right.KEEP_INVENTORY,)
    filter_class = tables.MaterialFilter

    def get_queryset(self) -> QuerySet[Material]:
        return queries.inventory(self.access)


class BulkEdit(InventoryBulk):
    title = _("Edit materials")
    lead = _("A field left empty stays as it is in each material.")
    template_name = "materials/bulk_edit.html"
    form_class = forms.BulkEditForm
    outcome = ngettext_lazy(
        "The changes were saved in %(count)s material.",
        "The changes were saved in %(count)s materials.",
        "count",
    )

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        agreed = self.visible(Analysis).filter(
            material__in=self.selection.values("pk"), state=Analysis.State.AGREED
        )
        return super().get_context_data(agreed=agreed.count(), **context)

    def apply(self, form: forms.BulkEditForm) -> int:
        return inventory.change_materials(
            user=self.user,
            project=self.project,
            materials=self.selection,
            values=form.values(),
            seen=self.seen,
        )


class Lend(InventoryBulk):
    title = submit = _("Lend")
    form_class = forms.LendForm
    outcome = ngettext_lazy(
        "%(count)s material was lent.", "%(count)s materials were lent.", "count"
    )

    def perform(self, form: forms.LendForm) -> None:
        material = self.selection.first()  # The filter may no longer match once it is lent.
        super().perform(form)
        if loan := self.visible(Loan).filter(material=material, returned_on=None).first():
            address = tables.receipt_address(loan)
            link = format_html('<a href="{}">{}</a>', address, _("Prepare the receipt to sign"))
            messages.info(self.request, link)

    def apply(self, form: forms.LendForm) -> int:
        return loans.lend(
            user=self.user, project=self.project, materials=self.selection, **form.cleaned_data
        )


class TakeBack(InventoryBulk):
    title = submit = _("Take back")
    lead = _("Materials that are not on loan are passed over.")
    form_class = forms.ReturnForm
    outcome = ngettext_lazy(
        "The return of %(count)s material was recorded.",
        "The return of %(count)s materials was recorded.",
        "count",
    )

    def apply(self, form: forms.ReturnForm) -> int:
        return loans.take_back(
            user=self.user, project=self.project, materials=self.selection, **form.cleaned_data
        )
