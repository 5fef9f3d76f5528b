from typing import Any

from django.db.models import Count
from django.utils.translation import gettext_lazy as _

from projects.access import Access
from projects.kinds import awaiting
from projects.models import Document
from projects.registry import Group, Panel, Section, register


def document_figures(access: Access) -> dict[str, Any]:
    documents = Document.objects.visible_to(access.user).filter(project=access.project)
    counts = dict(documents.order_by().values_list("state").annotate(Count("pk")))
    figures = {state: counts.get(state, 0) for state in Document.State.values}
    return {**figures, "awaiting_me": awaiting(documents, access.membership).count()}


register(
    Section(0, _("Status"), "project", set_up=True),
    Section(10, _("Scope"), "scope", group=Group.MATERIALS),
    Section(70, _("Documents"), "documents", group=Group.ACCEPTANCE),
    Panel(70, "documents", "projects/documents/panel.html", document_figures),
    Section(80, _("Units and obręby"), "obreby", set_up=True, group=Group.PROJECT),
    Section(85, _("Members"), "members", set_up=True, group=Group.PROJECT),
    Section(90, _("History"), "history", group=Group.PROJECT),
)
