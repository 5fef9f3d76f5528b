"""The obręby that a deliverable is for."""

from deliverables.models import Deliverable
from projects.models import Obreb


def bounded_obreby(deliverable: Deliverable) -> list[int]:
    """The id of its obręb, or those of its unit's. Empty unless each has a boundary."""
    if deliverable.obreb_id:
        own = Obreb.objects.filter(pk=deliverable.obreb_id)
    elif deliverable.unit_id:
        own = Obreb.objects.filter(unit=deliverable.unit_id)
    else:
        return []
    boundaries = dict(own.order_by("pk").values_list("pk", "boundary"))
    return list(boundaries) if all(boundaries.values()) else []
