"""The administrator's list of trusted certificates."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.forms import FileForm
from core.models import TrustedRoot
from core.services import trust
from core.views.accounts import Administration
from core.views.base import Action, ServiceForm


class RootsPage(Administration):
    def back(self) -> str:
        return reverse("roots")


class Roots(RootsPage, ServiceForm):
    title = _("Trusted certificates")
    lead = _(
        "A signature whose chain reaches one of these is accepted; any other waits for a person's "
        "decision. Add certificates as PEM, DER or P7B, and compare their fingerprints with the issuer's."
    )
    template_name = "core/roots.html"
    form_class = FileForm
    task = _("Add a certificate")
    submit = _("Upload")

    def roots(self) -> QuerySet[TrustedRoot]:
        return TrustedRoot.objects.all()

    def perform(self, form: FileForm) -> None:
        trust.add_roots(user=self.user, upload=form.cleaned_data["file"])


class RootRemove(RootsPage, Action):
    done = _("Deleted.")

    def perform(self) -> None:
        trust.remove_root(user=self.user, root=get_object_or_404(TrustedRoot, pk=self.kwargs["pk"]))
