"""What every page knows."""

from django.conf import settings
from django.http import HttpRequest

from core.version import PROGRAM


def program(request: HttpRequest) -> dict[str, object]:
    return {"program": PROGRAM, "demo": settings.DEMO}
