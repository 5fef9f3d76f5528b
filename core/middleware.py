"""What every request passes through."""

import re
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.deprecation import MiddlewareMixin

from core.services.files import DamagedFile
from formats.messages import Refusal

Handler = Callable[[HttpRequest], HttpResponse]

_POLICY = (
    "default-src 'self'; img-src 'self' data:{images}; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
_ORIGIN = re.compile(r"https?://[a-z0-9.-]+(:[0-9]+)?")
_IMAGE_ORIGINS = "psip.image_origins"


def language(handle: Handler) -> Handler:
    """Polish unless the user has switched. Office browsers are often set to English, so only
    the API listens to Accept-Language."""

    def middleware(request: HttpRequest) -> HttpResponse:
        code = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, "")
        if request.path.startswith("/api/"):
            code = translation.get_language_from_request(request)
        translation.activate(code if code in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE)
        response = handle(request)
        patch_vary_headers(response, ["Cookie"])
        response.headers.setdefault("Content-Language", str(translation.get_language()))
        return response

    return middleware


def allow_images(request: HttpRequest, origin: str) -> None:
    """Let the page that answers this request load images from one more server."""
    if not _ORIGIN.fullmatch(origin):
        raise ValueError(f"Not a scheme, host and port: {origin!r}")
    request.META.setdefault(_IMAGE_ORIGINS, set()).add(origin)


def content_security_policy(handle: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = handle(request)
        # Swagger UI styles its elements inline. That page shows no user's text.
        extra = "; style-src 'self' 'unsafe-inline'" if request.path == "/api/v1/docs/" else ""
        images = "".join(f" {origin}" for origin in sorted(request.META.get(_IMAGE_ORIGINS, ())))
        policy = _POLICY.format(images=images) + extra
        response.headers.setdefault("Content-Security-Policy", policy)
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    return middleware


def request_size_limit(handle: Handler) -> Handler:
    """Refuse an oversized upload by its header, before any of it is read."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            text = translation.gettext("The upload is over the limit of 2 GB.")
            if "text/html" in request.headers.get("Accept", ""):
                page = render_to_string("400.html", {"reason": text, "too_large": True})
                return HttpResponse(page, status=413)
            return HttpResponse(text, "text/plain; charset=utf-8", status=413)
        return handle(request)

    return middleware


def address_behind_proxy(request: HttpRequest) -> str:
    """The last entry is our proxy's word; a client can write any of the others."""
    forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()
    return forwarded or request.META["REMOTE_ADDR"]


class RefusalPage(MiddlewareMixin):
    """Shows a refusal that no form caught, such as a damaged file behind a download link."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refusal):
            return None
        status = 500 if isinstance(error, DamagedFile) else 409
        return render(request, "refused.html", {"reasons": error.messages}, status=status)
