"""Setting up and giving the second factor."""

import base64
import textwrap
from collections.abc import Callable
from typing import Any

import django_otp
import segno
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _

from core.forms import CodeForm
from core.services import second_factor
from core.views.accounts import Administration
from core.views.base import Action, ServiceForm


def middleware(
    handle: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """A session that owes a code reaches nothing else."""

    def guarded(request: HttpRequest) -> HttpResponse:
        user: Any = request.user
        owing = (
            user.is_authenticated
            and (user.has_second_factor or user.needs_second_factor)
            and not user.is_verified()
        )
        request.owes_code = owing  # type: ignore[attr-defined]
        if not owing or request.path in map(reverse, ("code", "login", "logout", "set-language")):
            return handle(request)
        if request.path.startswith("/api/"):
            return JsonResponse(
                {"detail": _("Give the code from your authenticator app first.")}, status=403
            )
        return redirect(reverse("code", query={"next": request.get_full_path()}))

    return guarded


class Code(ServiceForm):
    title = _("Two-step sign-in")
    template_name = "core/accounts/code.html"
    form_class, done = CodeForm, ""

    def set_up(self) -> dict[str, str] | None:
        """Never for a device in use: the password alone must not reveal its key."""
        device = second_factor.device_to_set_up(self.user)
        if device.confirmed:
            return None
        picture = segno.make(device.config_url).png_data_uri(scale=4)
        key = base64.b32encode(device.bin_key).decode()
        return {"picture": picture, "key": " ".join(textwrap.wrap(key, 4))}

    def perform(self, form: CodeForm) -> None:
        first = not self.user.has_second_factor
        django_otp.login(self.request, second_factor.accept(user=self.user, **form.cleaned_data))
        self.request.session.cycle_key()
        if first:
            messages.success(self.request, _("Two-step sign-in is on."))

    def back(self) -> str:
        wanted = self.request.GET.get("next", "")
        return (
            wanted
            if url_has_allowed_host_and_scheme(wanted, None) and wanted.startswith("/")
            else reverse("profile")
        )


class TurnOff(Action):
    done = _("Codes from the phone used so far no longer work.")

    def perform(self) -> None:
        second_factor.remove(user=self.user, account=self.user)

    def back(self) -> str:
        return reverse("profile")


class Reset(Administration, Action):
    done = _(
        "Two-step sign-in is reset. The person can sign in with the password and set it up again."
    )

    def perform(self) -> None:
        second_factor.remove(user=self.user, account=self.account)
