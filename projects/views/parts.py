"""Units, obręby, firms and stages."""

from functools import cached_property
from typing import Any

from django.db.models import Count, QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.views.base import Action
from projects import forms, tables
from projects.models import CadastralUnit, Obreb
from projects.models.imports import TERRITORY
from projects.roles import Right
from projects.services import boundaries, setup
from projects.views.base import ProjectFormPage, ProjectPage, ProjectTablePage
from projects.views.guarded import GuardedFormPage


class ObrebList(ProjectTablePage):
    title = _("Units and obręby")
    section = "obreby"
    template_name = "projects/obreby.html"
    table_class, filter_class, export_name = tables.ObrebTable, tables.ObrebFilter, "obreby"
    edit_right = Right.SET_UP
    empty = _("There are no obręby yet. The manager imports them from a file, or types them in.")

    def get_queryset(self) -> QuerySet[Obreb]:
        obreby: QuerySet[Obreb] = self.visible(Obreb).select_related("unit", "boundary")
        return obreby.defer("boundary__wkt")

    @cached_property
    def units(self) -> list[CadastralUnit]:
        return list(self.visible(CadastralUnit).annotate(size=Count("obreby")).order_by("teryt"))

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        if not self.may(Right.SET_UP):
            return []
        paste = [(_("Add obręby"), self.url("obreby-add"))] if self.units else []
        from_file = (_("Import from a file"), self.url("import-new", TERRITORY))
        return [from_file, *paste, (_("Add a unit"), self.url("unit-new"))]


class ObrebPaste(ProjectFormPage):
    title = _("Add obręby")
    section = "obreby"
    rights = (Right.SET_UP,)
    form_class = forms.ObrebListForm

    def perform(self, form: forms.ObrebListForm) -> None:
        setup.add_obreby(user=self.user, **form.cleaned_data)


class PartForm(GuardedFormPage, ProjectFormPage):
    """Adds a part of the set-up or, when the address has an id, changes or deletes one."""

    rights = (Right.SET_UP,)
    form_class: Any
    new_title: StrOrPromise = ""

    def get_title(self) -> StrOrPromise:
        return self.title if self.deletable else self.new_title

    @cached_property
    def record(self) -> Any:
        model = self.form_class._meta.model
        return self.find(model) if "pk" in self.kwargs else model(project=self.project)

    @property
    def deletable(self) -> bool:
        return "pk" in self.kwargs

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": self.record}

    def perform(self, form: Any) -> None:
        setup.save_part(
            user=self.user,
            project=self.project,
            part=self.record,
            values=form.cleaned_data,
            seen=self.seen,
        )

    def delete_record(self) -> None:
        setup.delete_part(user=self.user, part=self.record, seen=self.seen)


class UnitEdit(PartForm):
    title, new_title = _("Cadastral unit"), _("Add a unit")
    section = "obreby"
    form_class = forms.UnitForm


class ObrebEdit(PartForm):
    title = _("Obręb")
    section = "obreby"
    template_name = "projects/obreb.html"
    form_class = forms.ObrebForm


class ObrebBoundaryRemove(ProjectPage, Action):
    section = "obreby"
    rights = (Right.SET_UP,)
    done = _("Deleted.")

    def perform(self) -> None:
        boundaries.remove_obreb_boundary(user=self.user, obreb=self.find(Obreb))


class ContractorEdit(PartForm):
    title, new_title = _("Contracting firm"), _("Add a firm")
    section = "members"
    form_class = forms.ContractorForm


class StageEdit(PartForm):
    title, new_title = _("Stage"), _("Add a stage")
    section = "stages"
    form_class = forms.StageForm
