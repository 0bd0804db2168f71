"""Signing in with a password, changing it, and getting a new one."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.generic import FormView

from fmea_site.accounts import resets, services, throttling
from fmea_site.accounts.forms import ForgottenForm, SignInForm
from fmea_site.accounts.models import User
from fmea_site.error_pages import error_reply
from risk.common.pages import bound, page
from risk.common.users import signed_in


class GuessesCounted(FormView):
    """Only a wrong password counts."""

    http_method_names = ["get", "head", "post"]

    def count_guess(self) -> list[int]:
        return services.count_own_guess(signed_in(self.request))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            attempt = self.count_guess()
        except throttling.TooManyError as refusal:
            return error_reply(request, refusal.status, "throttled", str(refusal))
        response = super().post(request, *args, **kwargs)
        if response.status_code == 302:
            throttling.forget(attempt)
        return response


class SignIn(GuessesCounted, auth_views.LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def count_guess(self) -> list[int]:
        # As the form will read it, or each spelling of one address would get its own count.
        email = self.request.POST.get("username", "").strip()
        return throttling.count_password_guess(email, self.request.META.get("REMOTE_ADDR", ""))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        more = {"has_users": User.objects.exists(), "sign_on": settings.SIGN_ON_NAME}
        return super().get_context_data(**kwargs) | more


class ChangePassword(SuccessMessageMixin, GuessesCounted, auth_views.PasswordChangeView):
    template_name = "accounts/password.html"
    success_url = reverse_lazy("account")
    success_message = gettext_lazy("Your password has been changed.")


class Reset(SuccessMessageMixin, auth_views.PasswordResetConfirmView):
    template_name = "accounts/reset.html"
    http_method_names = ["get", "head", "post"]
    success_url = reverse_lazy("sign-in")
    success_message = gettext_lazy("Your password is set. Sign in with it.")

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None


@login_not_required
@page("GET", "POST")
def forgotten(request: HttpRequest) -> HttpResponse:
    form, by_mail = bound(ForgottenForm, request), resets.can_reset_by_mail()
    if by_mail and form.is_valid():
        resets.mail_reset_link(request, form.cleaned_data["email"])
        messages.success(request, _("If an account has that email, a link is on its way."))
        return redirect("sign-in")
    return render(request, "accounts/forgotten.html", {"form": form, "by_mail": by_mail})
