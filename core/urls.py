from django.contrib.auth.decorators import login_not_required
from django.urls import path
from django.views.i18n import set_language

from core.views import accounts, health, reference, second_factor, signing_in, trust

urlpatterns = [
    path("login/", signing_in.Login.as_view(), name="login"),
    path("logout/", signing_in.Logout.as_view(), name="logout"),
    path("language/", login_not_required(set_language), name="set-language"),
    path("password/<uidb64>/<token>/", signing_in.SetPassword.as_view(), name="set-password"),
    path("password/", signing_in.ForgottenPassword.as_view(), name="forgotten-password"),
    path("code/", second_factor.Code.as_view(), name="code"),
    path("account/code/", second_factor.TurnOff.as_view(), name="code-off"),
    path("people/<id:pk>/code/", second_factor.Reset.as_view(), name="account-code"),
    path("health/", health.Probe.as_view(), name="health-probe"),
    path("health/details/", health.Health.as_view(), name="health"),
    path("account/", accounts.Profile.as_view(), name="profile"),
    path("account/password/", signing_in.ChangePassword.as_view(), name="change-password"),
    path("account/token/", accounts.TokenChange.as_view(), name="token"),
    path("certificates/", trust.Roots.as_view(), name="roots"),
    path("certificates/<id:pk>/remove/", trust.RootRemove.as_view(), name="root-remove"),
    path("reference/", reference.ReferencePage.as_view(), name="reference"),
    path("reference/<slug:kind>/add/", reference.ReferenceAdd.as_view(), name="reference-add"),
    path(
        "reference/<slug:kind>/download/",
        reference.ReferenceDownload.as_view(),
        name="reference-download",
    ),
    path(
        "reference/<slug:kind>/remove/",
        reference.ReferenceRemove.as_view(),
        name="reference-remove",
    ),
    path("people/", accounts.AccountList.as_view(), name="accounts"),
    path("people/new/", accounts.AccountCreate.as_view(), name="account-new"),
    path("people/<id:pk>/", accounts.AccountEdit.as_view(), name="account-edit"),
    path("people/<id:pk>/password/", accounts.PasswordLink.as_view(), name="account-password"),
]
