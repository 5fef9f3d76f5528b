"""The administrator's list of WMS backgrounds."""

from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.views.accounts import Administration
from core.views.base import ServiceForm
from maps import backgrounds
from maps.models.backgrounds import FORMATS, VERSIONS, Background


class BackgroundForm(forms.Form):
    """Not a model's form: the service fills in what is blank, and then validates the record."""

    label = forms.CharField(
        label=_("name"), max_length=80, help_text=_("As users will see it in the list of layers.")
    )
    address = forms.CharField(
        label=_("address of the service"),
        max_length=2000,
        help_text=_(
            "A GetCapabilities or GetMap address may be pasted whole. The national orthophoto, "
            "for example, is the layer Raster at "
            "https://mapy.geoportal.gov.pl/wss/service/PZGIK/ORTO/WMS/StandardResolution"
        ),
    )
    layers = forms.CharField(
        label=_("layers"),
        max_length=500,
        required=False,
        help_text=_(
            "Their names in the service, with commas between. May be left blank if the address "
            "names them."
        ),
    )
    version = forms.ChoiceField(
        label=_("WMS version"),
        required=False,
        choices=[("", _("As in the address, or else 1.3.0")), *VERSIONS],
    )
    format = forms.ChoiceField(
        label=_("image format"),
        required=False,
        choices=[("", _("As in the address, or else PNG")), *FORMATS],
        help_text=_("JPEG loads faster for photographs."),
    )
    attribution = forms.CharField(
        label=_("attribution"),
        max_length=200,
        required=False,
        help_text=_("Whose data it is. Shown in the map's corner."),
    )


class BackgroundList(Administration, ServiceForm):
    title = _("Map backgrounds")
    lead = _(
        "WMS services that users may switch on beneath any map. Their browsers ask the service "
        "directly, so its owner learns which area they look at. PSIP itself sends it nothing."
    )
    template_name = "maps/backgrounds.html"
    form_class = BackgroundForm
    task = _("Add a background")
    submit = _("Add")

    def backgrounds(self) -> QuerySet[Background]:
        return Background.objects.all()

    def perform(self, form: BackgroundForm) -> None:
        backgrounds.save_background(user=self.user, values=form.cleaned_data)

    def back(self) -> str:
        return reverse("backgrounds")


class BackgroundEdit(Administration, ServiceForm):
    form_class = BackgroundForm
    task = _("Change the background")
    deletable = True

    @cached_property
    def background(self) -> Background:
        return get_object_or_404(Background, pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return str(self.background)

    def get_initial(self) -> dict[str, Any]:
        return forms.model_to_dict(self.background)

    def perform(self, form: BackgroundForm) -> None:
        backgrounds.save_background(
            user=self.user, values=form.cleaned_data, background=self.background
        )

    def delete_record(self) -> None:
        backgrounds.remove_background(user=self.user, background=self.background)

    def back(self) -> str:
        return reverse("backgrounds")
