"""A project's settings."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from projects.forms.setup import ProjectForm


class ProjectSettingsForm(ProjectForm):
    """The particulars, and what is chosen only once the project exists."""

    groups = (*ProjectForm.groups, (_("Signatures"), ("required_signature",)))  # type: ignore[assignment]

    class Meta(ProjectForm.Meta):
        fields = (*ProjectForm.Meta.fields, "required_signature")  # type: ignore[assignment]
        help_texts = ProjectForm.Meta.help_texts | {
            "required_signature": _(
                "With a requirement, lesser signatures and scans are refused from now on; only the "
                "declarant of Annex 6 still signs by hand. PSIP tells a signature’s kind by the "
                "trusted list, which the administrator installs."
            )
        }

    def clean(self) -> dict[str, Any]:
        """A request that does not mention the requirement does not lift it."""
        if "required_signature" not in self.data:
            self.cleaned_data.pop("required_signature", None)
        return super().clean() or {}
