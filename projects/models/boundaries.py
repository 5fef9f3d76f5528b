"""The boundaries of obręby."""

from functools import cached_property

import shapely
from auditlog.registry import auditlog
from django.db import models
from django.utils.translation import gettext_lazy as _

from projects.models.access import SetUpQuerySet


class ObrebBoundary(models.Model):
    """An obręb's boundary, in the system of the file that gave it.

    It has a table of its own, so that lists of obręby do not load coordinates.
    """

    project = models.ForeignKey("Project", models.CASCADE, related_name="+")
    obreb = models.OneToOneField("Obreb", models.CASCADE, related_name="boundary")
    source = models.CharField(_("source file"), max_length=200, blank=True)
    #: Its parcels were joined for want of an outline, so it may be only a part of the obręb.
    from_parcels = models.BooleanField(_("made of parcels"), default=False)
    hectares = models.FloatField(_("area [ha]"))
    #: North and east, for people: by it the history shows that a boundary has moved.
    centre = models.CharField(_("centre"), max_length=40)
    #: Such as "2000/21", "1965/3", "1992" or "BL-GRS80".
    system = models.CharField(_("coordinate system"), max_length=10)
    #: A valid polygon or multipolygon as well-known text: east (or longitude) first.
    wkt = models.TextField("WKT")

    objects = SetUpQuerySet.as_manager()

    class Meta:
        verbose_name = _("obręb's boundary")

    def __str__(self) -> str:
        return str(self.obreb)

    @cached_property
    def geometry(self) -> shapely.Geometry:
        """In `system`, with x east and y north."""
        return shapely.from_wkt(self.wkt)


auditlog.register(
    ObrebBoundary, include_fields=["source", "from_parcels", "hectares", "centre", "system"]
)
