from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fmea_site.accounts import services
from fmea_site.accounts.forms import NewAccountForm, NewUserForm, SignInForm, TokenForm
from fmea_site.accounts.models import User
from risk.common.pages import bound, page, page_of, submit
from risk.common.users import signed_in
from risk.studies import invitations
from risk.studies.models import Member
from risk.studies.next_steps import next_step


class SignIn(auth_views.LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm
    http_method_names = ["get", "head", "post"]
    extra_context = {"has_users": User.objects.exists}


class ChangePassword(SuccessMessageMixin, auth_views.PasswordChangeView):
    template_name = "accounts/password.html"
    http_method_names = ["get", "head", "post"]
    success_url = reverse_lazy("account")
    success_message = gettext_lazy("Your password has been changed.")


@login_not_required
@page("GET", "POST")
def setup(request: HttpRequest, secret: str) -> HttpResponse:
    services.usable_setup_link(secret)
    form = bound(NewAccountForm, request)
    if user := submit(form, lambda data: services.create_first_administrator(secret, data)):
        login(request, user)
        return redirect("home")
    return render(request, "accounts/setup.html", {"form": form})


@login_not_required
@page("GET", "POST")
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = invitations.usable(secret)
    form = bound(NewAccountForm, request)
    if request.user.is_authenticated:
        if request.method == "POST":
            return _welcome(invitations.accept(request.user, secret))
    elif member := submit(form, lambda data: services.sign_up_by_invitation(secret, data)):
        login(request, member.user)
        return _welcome(member)
    return render(request, "accounts/join.html", {"invitation": invitation, "form": form})


def _welcome(member: Member) -> HttpResponse:
    step = next_step(member)
    return redirect(step.url) if step.code == "workshop" else redirect("study", member.study_id)


@page("GET", "POST")
def account(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = bound(TokenForm, request)
    created = submit(form, lambda data: services.create_token(user, data))
    context = {
        "form": TokenForm() if created else form,
        "secret": created[1] if created else None,
        "tokens": services.live_tokens(user),
    }
    return render(request, "accounts/account.html", context)


@page("POST")
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    services.revoke_token(signed_in(request), token_id)
    messages.success(request, _("The token no longer works."))
    return redirect("account")


@page("GET", "POST")
def users(request: HttpRequest) -> HttpResponse:
    services.require_admin(signed_in(request))
    form = bound(NewUserForm, request)
    if user := submit(form, services.create_user):
        messages.success(request, _("%(name)s can now sign in.") % {"name": user.name})
        return redirect("users")
    listed = page_of(request, User.objects.order_by("name", "pk"))
    return render(request, "accounts/users.html", {"form": form, "page": listed})
