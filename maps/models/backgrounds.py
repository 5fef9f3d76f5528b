"""The WMS services that users may switch on beneath a map."""

from auditlog.registry import auditlog
from django.db import models
from django.utils.translation import gettext_lazy as _

VERSIONS = [("1.3.0", "1.3.0"), ("1.1.1", "1.1.1")]
FORMATS = [("image/png", "PNG"), ("image/jpeg", "JPEG")]


class Background(models.Model):
    """Layers of a WMS service, offered on every map. Only users' browsers request them."""

    label = models.CharField(_("name"), max_length=80, unique=True)
    address = models.CharField(_("address of the service"), max_length=2000)
    layers = models.CharField(_("layers"), max_length=500)
    version = models.CharField(_("WMS version"), max_length=5, choices=VERSIONS, default="1.3.0")
    format = models.CharField(
        _("image format"), max_length=10, choices=FORMATS, default="image/png"
    )
    attribution = models.CharField(_("attribution"), max_length=200, blank=True)

    class Meta:
        ordering = ("label",)
        verbose_name = _("map background")

    def __str__(self) -> str:
        return self.label


auditlog.register(Background)
