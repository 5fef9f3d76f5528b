"""The installation's health: JSON for a monitor, and a page for the administrator."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views import View
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise

from core.services import health, reference
from core.views.accounts import Administration


@method_decorator(login_not_required, "dispatch")
class Probe(View):
    def get(self, request: HttpRequest) -> JsonResponse:
        parts = {part.key: part.working for part in health.examine()}
        return JsonResponse(parts, status=200 if all(parts.values()) else 503)


class Health(Administration, TemplateView):
    title = _("Health")
    template_name = "core/health.html"

    def parts(self) -> list[health.Part]:
        return health.examine()

    def facts(self) -> list[tuple[StrOrPromise, object]]:
        return health.facts()

    def reference_data(self) -> list[reference.Status]:
        return reference.statuses()
