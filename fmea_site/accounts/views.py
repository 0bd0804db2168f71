from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from fmea_site.accounts import administration, resets, services
from fmea_site.accounts.forms import NewAccountForm, NewUserForm, TokenForm, UserForm
from fmea_site.accounts.models import User
from fmea_site.accounts.password_views import ChangePassword as ChangePassword
from fmea_site.accounts.password_views import SignIn as SignIn
from risk.common.pages import bound, page, page_of, submit
from risk.common.users import signed_in
from risk.next_steps import next_step
from risk.studies import invitations
from risk.studies.departures import led_alone
from risk.studies.models import Member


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
    return render(
        request,
        "accounts/join.html",
        {"invitation": invitation, "form": form, "sign_on": settings.SIGN_ON_NAME},
    )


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
        "sign_on": settings.SIGN_ON_NAME,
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


@page("GET", "POST")
def user_page(request: HttpRequest, user_id: int) -> HttpResponse:
    admin = signed_in(request)
    user = administration.user_for(admin, user_id)
    initial = {"is_active": user.is_active, "is_admin": user.is_admin}
    wants_link = "link" in request.POST
    form = UserForm(initial=initial) if wants_link else bound(UserForm, request, initial=initial)

    def save(data: dict[str, Any]) -> User:
        return administration.edit_user(
            admin, user_id, data | {"successor": data["successor"] or None}
        )

    if submit(form, save):
        messages.success(request, _("%(name)s is saved.") % {"name": user.name})
        return redirect("users" if user != admin else "home")
    context = {
        "person": user,
        "form": form,
        "secret": wants_link and resets.reset_link(request, user),
        "led_alone": led_alone(user).filter(study__deleted_at=None).count(),
    }
    return render(request, "accounts/user.html", context)
