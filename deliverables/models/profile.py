"""Which set of severities a project's GML checks start from."""

from auditlog.registry import auditlog
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from projects.models.access import SharedQuerySet


class RuleProfile(models.Model):
    """A project without one checks as GUGiK does. Its `RuleSetting`s come first either way."""

    project = models.OneToOneField("projects.Project", models.CASCADE, related_name="+")
    as_gugik = models.BooleanField(_("as GUGiK"), default=True)

    objects = SharedQuerySet.as_manager()

    class Meta:
        verbose_name = _("set of severities")

    def __str__(self) -> str:
        return gettext("GML checks")


auditlog.register(RuleProfile, include_fields=["as_gugik"])
