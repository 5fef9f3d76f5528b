"""The quick converter, and the local systems kept in a project."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest, HttpResponse
from django.utils.formats import get_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.forms import FileForm
from core.services.files import read_upload
from core.views.base import Action, ServiceForm
from core.views.downloads import attachment
from formats import parlok
from formats.messages import Refusal
from projects.views.base import ProjectFormPage
from transforms.forms.converter import ConverterForm
from transforms.models import NamedSystem
from transforms.services import bank, systems
from transforms.tools.converter import Converted
from transforms.views.calculations import CalculationsPage

#: The converter's own headings are Polish, and the API gives them so.
_HEADINGS = {
    "Nr": _("No."),
    "Zniekształcenie [cm/km]": _("Distortion [cm/km]"),
    "Zbieżność [g]": _("Convergence [g]"),
}


def _shown(converted: Converted) -> dict[str, Any]:
    """The result's table in the user's language."""
    mark = get_format("DECIMAL_SEPARATOR")
    return {
        "header": [_HEADINGS.get(heading, heading) for heading in converted.header],
        "rows": [
            [number, *(figure.replace(".", mark) for figure in figures)]
            for number, *figures in converted.rows
        ],
        "figures": range(1, len(converted.header)),
    }


class Converter(CalculationsPage, ProjectFormPage):
    template_name = "transforms/converter.html"
    form_class = ConverterForm

    def form_valid(self, form: Any) -> HttpResponse:
        if not form.cleaned_data["source"] and (suggested := form.suggestions()):
            return self.render_to_response(self.get_context_data(form=form, suggested=suggested))
        try:
            converted = form.converted()
        except Refusal as refusal:
            form.add_error(None, ValidationError(refusal.lines(gettext)))
            return self.form_invalid(form)
        return self.render_to_response(
            self.get_context_data(form=form, converted=converted, **_shown(converted))
        )


class LocalSystems(CalculationsPage, ServiceForm):
    template_name = "transforms/local_systems.html"
    form_class = FileForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        kept = self.visible(NamedSystem).select_related("contractor", "calculation")
        return super().get_context_data(systems=kept, may_keep=self.may(*bank.KEEPERS), **context)

    def post(self, *args: Any, **kwargs: Any) -> Any:
        self.access.require(*bank.KEEPERS)
        return super().post(*args, **kwargs)

    def perform(self, form: FileForm) -> str:
        name, data = read_upload(form.cleaned_data["file"], parlok.MAX_BYTES)
        systems.keep(user=self.user, project=self.project, name=name, data=data)
        return self.request.path


class LocalSystem(CalculationsPage, Action):
    """Its par.lok; a POST deletes it."""

    done = _("Deleted.")

    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        return attachment(self.find(NamedSystem).file, "par.lok")

    def perform(self) -> None:
        self.access.require(*bank.KEEPERS)
        systems.forget(user=self.user, system=self.find(NamedSystem))

    def back(self) -> str:
        return self.url("local-systems")
