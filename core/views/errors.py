"""The answers to errors that no view caught."""

import sys
from contextlib import suppress

from django.core.exceptions import DisallowedHost
from django.core.files.uploadhandler import TemporaryFileUploadHandler
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext

from core.services import files


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    reason, unknown_host = "", isinstance(exception, DisallowedHost)
    if unknown_host:
        reason = gettext(
            "PSIP does not know the host name in this address. "
            "The administrator must add it to PSIP_HOSTS."
        )
    page = render_to_string("400.html", {"reason": reason, "unknown_host": unknown_host})
    return HttpResponse(page, status=400)


def server_error(request: HttpRequest) -> HttpResponse:
    """A full disk is named. No middleware can do that: a form's files arrive before its view runs."""
    if not files.is_disk_full(sys.exception()):
        return HttpResponse(render_to_string("500.html"), status=500)
    for handler in request.upload_handlers:
        if isinstance(handler, TemporaryFileUploadHandler):
            with suppress(OSError):
                handler.upload_interrupted()  # Gives the room back at once.
    with suppress(OSError):
        while request.read(1 << 20):  # A client hears no answer until it has sent everything.
            pass
    reason = files.DISK_FULL.text(gettext)
    if request.path.startswith("/api/"):
        return JsonResponse({"non_field_errors": [reason]}, status=507)
    return HttpResponse(render_to_string("500.html", {"reason": reason}), status=507)
