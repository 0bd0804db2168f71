from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.utils.translation import gettext_lazy as _


class SignInForm(AuthenticationForm):
    username = forms.EmailField(
        label=_("Email"),
        widget=forms.EmailInput(attrs={"autofocus": True, "autocomplete": "username"}),
    )
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("That email and password do not match an account."),
    }


class NewAccountForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)
    email = forms.EmailField(label=_("Email"))
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        help_text=_("At least 8 characters, and not a common password."),
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
    )


class NewUserForm(NewAccountForm):
    is_admin = forms.BooleanField(label=_("Administrator"), required=False)


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What is the token for?"), max_length=200)
    read_only = forms.BooleanField(label=_("It may only read"), required=False)


class ForgottenForm(forms.Form):
    email = forms.EmailField(label=_("Email"))


class UserForm(forms.Form):
    is_active = forms.BooleanField(
        label=_("Active"),
        required=False,
        help_text=_(
            "Deactivating ends their sessions, tokens and invitation links. What they wrote stays."
        ),
    )
    is_admin = forms.BooleanField(label=_("Administrator"), required=False)
    successor = forms.EmailField(
        label=_("Successor's email"),
        required=False,
        help_text=_("If you deactivate them: who takes over the studies that have no other lead."),
    )
