"""Django's own sign-in and password pages, in PSIP's dress."""

from django.contrib.auth import views
from django.contrib.messages.views import SuccessMessageMixin
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _


class Login(views.LoginView):
    template_name = "core/accounts/login.html"


class ChangePassword(SuccessMessageMixin, views.PasswordChangeView):  # type: ignore[type-arg]
    template_name = "core/form.html"
    get_title = submit = _("Change password")
    success_url = reverse_lazy("profile")
    success_message = _("Your password is changed.")

    def back(self) -> str:
        return reverse("profile")


class SetPassword(SuccessMessageMixin, views.PasswordResetConfirmView):  # type: ignore[type-arg]
    template_name = "core/accounts/set_password.html"
    success_url = reverse_lazy("login")
    success_message = _("Your password is set. Sign in with it now.")
