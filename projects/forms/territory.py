"""A file of obręby: choosing it, saying how to read it, and starting a project from it."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import FileForm
from formats.districts import Territory
from formats.districts.interpretation import MAX_NAME, SWAPPED_AXES, USUAL_AXES
from formats.districts.systems import SYSTEMS, label
from formats.text import LEGACY_ENCODINGS
from projects.forms.imports import UploadForm
from projects.forms.setup import ProjectForm
from projects.models import Project

_AUTOMATIC = ("", _("recognise"))
_FILE_HELP = _(
    "GeoJSON, GeoPackage, GML or a shapefile in a ZIP, such as the obręby of the national register "
    "of boundaries (PRG); or the land register's GML or SWDE. Only identifiers, place names and "
    "boundaries are taken from it. The file itself is not kept."
)
_OUTLINE_LABEL = _("Make the outer edge of these obręby the county's boundary")
_OUTLINE_HELP = _("Deliveries are checked against it, so the file must cover all of the work.")


class TerritoryUploadForm(UploadForm):
    file = forms.FileField(label=_("File"), allow_empty_file=True, help_text=_FILE_HELP)


class TerritoryReadingForm(forms.Form):
    system = forms.ChoiceField(
        label=_("Coordinate system"),
        required=False,
        choices=[_AUTOMATIC, *((system, label(system)) for system in SYSTEMS)],
    )
    axes = forms.ChoiceField(
        label=_("Order of axes"),
        required=False,
        choices=[
            _AUTOMATIC,
            (USUAL_AXES, _("as the format has it")),
            (SWAPPED_AXES, _("reversed")),
        ],
    )
    encoding = forms.ChoiceField(
        label=_("encoding"),
        required=False,
        choices=[_AUTOMATIC, *((name, name.upper()) for name in LEGACY_ENCODINGS)],
    )


class TerritoryOptionsForm(TerritoryReadingForm):
    only_known = forms.BooleanField(
        label=_("Add no obręby: only give boundaries to those of the project"), required=False
    )
    county_outline = forms.BooleanField(
        label=_OUTLINE_LABEL, required=False, help_text=_OUTLINE_HELP
    )


class ProjectFileForm(FileForm):
    file = forms.FileField(label=_("File"), allow_empty_file=True, help_text=_FILE_HELP)
    county_code = forms.CharField(
        label=_("County to take from it"),
        required=False,
        max_length=4,
        validators=Project._meta.get_field("teryt").validators,
        help_text=_("Its TERYT code, such as 1804. Needed only if the file has several counties."),
    )


class ProjectFromFileForm(ProjectForm):
    """Asks for what the file cannot tell, which may include the names of its units."""

    county_outline = forms.BooleanField(
        label=_OUTLINE_LABEL, required=False, help_text=_OUTLINE_HELP
    )

    def __init__(self, *args: Any, territory: Territory, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["teryt"].disabled = True
        for family in ("1965", "2000") if territory.system else ("1965",):
            self.fields[f"zone_{family}"].help_text = (
                _("The file is in this zone.")
                if territory.system.startswith(family)
                else _("Suggested by the county's location. Check it in the contract.")
            )
        self.fields["county_outline"].initial = not territory.is_partial
        if territory.outline is None:
            del self.fields["county_outline"]
        self._unnamed = {f"unit_{code}": code for code, name in territory.units.items() if not name}
        for field, code in self._unnamed.items():
            self.fields[field] = forms.CharField(label=code, required=False, max_length=MAX_NAME)
        self.groups = (  # type: ignore[misc, assignment]
            *ProjectForm.groups,
            (_("Names of the cadastral units"), tuple(self._unnamed)),
            (_("County boundary"), ("county_outline",)),
        )

    def arguments(self) -> dict[str, Any]:
        """For `founding.create_project`."""
        data = self.cleaned_data
        return {
            "values": {name: data[name] for name in self.Meta.fields},
            "unit_names": {code: data[field] for field, code in self._unnamed.items()},
            "county_outline": data.get("county_outline", False),
        }
