"""What the navigation knows."""

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from core.models import User
from projects.models import Notice


def notices(request: HttpRequest) -> dict[str, object]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {}
    return {"unread": SimpleLazyObject(Notice.objects.visible_to(user).filter(read=False).count)}
