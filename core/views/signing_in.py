"""Django's own sign-in and password pages, in PSIP's dress."""

from typing import Any

from django.conf import settings
from django.contrib.auth import views
from django.contrib.auth.decorators import login_not_required
from django.contrib.messages.views import SuccessMessageMixin
from django.http import Http404, HttpResponse
from django.urls import reverse, reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from core.forms import EmailForm, LoginForm
from core.services import accounts
from core.views.base import Page, ServiceForm


class Login(views.LoginView):
    template_name = "core/accounts/login.html"
    form_class = LoginForm

    def get_redirect_url(self) -> str:  # type: ignore[override]  # The stubs are of a later Django.
        """Whoever pressed "Sign out" after their session had ended is not led back to it."""
        wanted = super().get_redirect_url()
        return "" if wanted == reverse("logout") else wanted


class Logout(views.LogoutView, Page):
    """As a `Page`, it explains itself when its address is opened."""


class ChangePassword(SuccessMessageMixin, views.PasswordChangeView):  # type: ignore[type-arg]
    template_name = "core/form.html"
    get_title = submit = _("Change password")
    lead = _("If you have an API token, it will stop working.")
    success_url = reverse_lazy("profile")
    success_message = _("Your password is changed.")

    def back(self) -> str:
        return reverse("profile")


class SetPassword(SuccessMessageMixin, views.PasswordResetConfirmView):  # type: ignore[type-arg]
    template_name = "core/accounts/set_password.html"
    success_url = reverse_lazy("login")
    success_message = _("Your password is set. Sign in with it now.")

    def form_valid(self, form: Any) -> HttpResponse:
        accounts.revoke_token(user=form.user)  # Whoever had the old password may have taken one.
        return super().form_valid(form)


@method_decorator(login_not_required, "dispatch")
class ForgottenPassword(ServiceForm):
    template_name = "core/accounts/forgotten.html"
    form_class = EmailForm
    done = _("If an account has this address, a link is on its way.")

    def can_mail(self) -> bool:
        return bool(settings.EMAIL_HOST)

    def perform(self, form: EmailForm) -> None:
        if not self.can_mail():
            raise Http404
        accounts.ask_for_link(form.cleaned_data["email"])

    def back(self) -> str:
        return reverse("login")
