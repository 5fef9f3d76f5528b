"""A defect's place and files: pinning it, its attachments, and exporting the pins."""

from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from core.views.base import Action
from core.views.downloads import attachment, picture
from deliverables import clips, defect_files, forms, tables
from deliverables.models import Defect, Round
from deliverables.models.deliveries import UNSETTLED
from deliverables.pins import Pin, corners_text, read_corners
from deliverables.services import defects, review
from deliverables.views.deliverables import DeliverablesPage
from deliverables.views.rounds import RaiseDefect, RoundPage
from projects.roles import Right
from projects.views.base import ProjectFormPage


class PinFormPage(ProjectFormPage):
    """A form with a `pin` field, which the map fills in through the address. It shows that place."""

    template_name = "deliverables/defect_form.html"
    #: The round on whose map the pin is shown.
    round: Round

    def pin_text(self) -> str:
        """What the field begins with: a line for each corner."""
        given = self.request.GET.get("pin", "")
        try:
            return corners_text(read_corners(given))
        except ValidationError:
            return given

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context = super().get_context_data(**context)
        try:
            pin = defects.pin_on(self.round, read_corners(context["form"]["pin"].value() or ""))
        except ValidationError as error:
            return context | {"pin_faults": error.messages}
        return context | {"pin": pin}


class RaisePinnedDefect(PinFormPage, RaiseDefect):
    form_class = forms.PinnedDefectForm
    done = _("The defect has been raised.")

    def get_form_kwargs(self) -> dict[str, Any]:
        arguments = super().get_form_kwargs()
        arguments["initial"] |= {
            "pin": self.pin_text(),
            "place": self.request.GET.get("place", "")[:300],
        }
        return arguments

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        others = self.round.defects_so_far().filter(state__in=UNSETTLED)
        return super().get_context_data(open_defects=others, **context)

    def back(self) -> str:
        return self.round.get_absolute_url() if "pin" in self.request.GET else super().back()

    def perform(self, form: Any) -> Any:
        values = dict(form.cleaned_data)
        corners, uploads = values.pop("pin"), values.pop("attachments")
        defect = review.raise_defect(
            user=self.user, submission=self.round, values=values, pin=corners, uploads=uploads
        )
        return defect.map_url if defect.pin else None


class DefectPage(DeliverablesPage):
    @cached_property
    def defect(self) -> Defect:
        return self.find(Defect, "deliverable", "round")

    def get_title(self) -> str:
        return str(self.defect)

    def back(self) -> str:
        return self.defect.get_absolute_url()


class MovePin(DefectPage, PinFormPage):
    task = _("Pin and attachments")
    lead = _("Protocols of rounds that are over keep the pin where it was.")
    rights = (Right.REVIEW,)
    form_class = forms.PinForm

    @cached_property
    def round(self) -> Round:  # type: ignore[override]
        return self.defect.deliverable.rounds.first() or self.defect.round

    def get_initial(self) -> dict[str, Any]:
        return {"pin": self.pin_text() or self.defect.present_pin.text}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(defect=self.defect, round=self.round, **context)

    def perform(self, form: forms.PinForm) -> str | None:
        values = form.cleaned_data
        if values["pin"] != self.defect.pin:  # A bad pin must not leave the files attached.
            defects.pin_on(self.round, values["pin"])
        defects.attach(user=self.user, defect=self.defect, uploads=values["attachments"])
        defect = defects.move_pin(user=self.user, defect=self.defect, corners=values["pin"])
        return defect.url_on_map_of(self.round) if defect.pin else None


class PinClip(RoundPage):
    """A picture of the round's map around the `pin` of the address."""

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        submission = self.round
        try:
            pin = defects.pin_on(submission, read_corners(request.GET.get("pin", "")))
        except ValidationError:
            pin = Pin()
        if not pin:
            raise Http404
        return HttpResponse(clips.preview(self.access, submission, pin), "image/png")


class AttachmentDownload(DefectPage):
    def get(self, request: HttpRequest, part: int, **kwargs: Any) -> FileResponse:
        found = defect_files.opened_attachment(self.access, self.defect, part)
        return attachment(found.file, found.name)


class AttachmentPicture(DefectPage):
    def get(self, request: HttpRequest, part: int, **kwargs: Any) -> HttpResponse:
        return picture(defect_files.opened_attachment(self.access, self.defect, part).file, 1)


class AttachmentRemoval(DefectPage, Action):
    rights = (Right.REVIEW, Right.DELIVER)
    done = _("Deleted.")

    def perform(self) -> None:
        found = get_object_or_404(self.defect.attachments, pk=self.kwargs["part"])
        defects.detach(user=self.user, attachment=found)


class DefectExport(DeliverablesPage):
    """The defects that the list's filter matches: the project's, or those up to one round."""

    def get(self, request: HttpRequest, kind: str, **kwargs: Any) -> FileResponse:
        rows = self.find(Round).defects_so_far() if "pk" in kwargs else self.visible(Defect)
        chosen = tables.DefectFilter(request.GET, rows).qs
        return defect_files.exported(chosen, self.project.system_2000, kind)
