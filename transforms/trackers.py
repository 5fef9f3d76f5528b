import datetime
from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.access import Access
from projects.status.trackers import Tracker, register
from transforms.models import Transformation


@register
class Transformations(Tracker):
    order = 30

    def events(
        self, access: Access, since: datetime.date, until: datetime.date
    ) -> Iterator[tuple[StrOrPromise, int]]:
        yield (
            _("Transformations passed"),
            access.visible(Transformation)
            .filter(passed=True, started_at__date__range=(since, until))
            .count(),
        )
