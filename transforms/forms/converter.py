from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from formats.messages import Refusal, listing, msg
from projects.forms import ProjectScoped
from transforms.calculators.base import MATHEMATICAL, height_field
from transforms.models import NamedSystem
from transforms.services import systems
from transforms.tools import converter


class ConverterForm(ProjectScoped, forms.Form):
    text = forms.CharField(
        label=_("Points"),
        max_length=200_000,
        strip=False,
        widget=forms.Textarea({"rows": 8, "spellcheck": "false"}),
        help_text=_(
            "One point a line: number, X (north), Y (east), perhaps H. For example: 101 5401000.00 4753000.00"
        ),
    )
    source = forms.ChoiceField(label=_("From system"), required=False, help_text=MATHEMATICAL)
    target = forms.ChoiceField(label=_("To system"))
    height = height_field()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        project = self.access.project
        self.kept = {f"local:{system.pk}": system for system in self.access.visible(NamedSystem)}
        choices = [*((code, code) for code in sorted(converter.CHOICES)), *self.kept.items()]
        fields: Any = self.fields
        fields["source"].choices = [("", _("suggest it from the numbers")), *choices]
        fields["target"].choices = choices
        self.initial.update(target=project.system_2000, height=project.mean_height)

    def suggestions(self) -> list[str]:
        """The project's own zones first."""
        project = self.access.project
        own = (project.system_1965, project.system_2000)
        return sorted(
            converter.suggest(self.cleaned_data["text"]), key=lambda code: code not in own
        )

    def converted(self) -> converter.Converted:
        """Never from a guess: a wrong system would give plausible figures."""
        data = self.cleaned_data
        if not data["source"]:
            if found := self.suggestions():
                raise Refusal(
                    msg(
                        "Choose the source system. The numbers fit: %(names)s.",
                        names=listing(found),
                    )
                )
            raise Refusal(
                msg("The numbers fit no national system. Choose one to see what is wrong.")
            )
        source, target = (
            systems.load(self.kept[code]) if code in self.kept else code
            for code in (data["source"], data["target"])
        )
        height = self.access.project.mean_height if data["height"] is None else data["height"]
        return converter.convert_text(data["text"], source, target, height=height)
