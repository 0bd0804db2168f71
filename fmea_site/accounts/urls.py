from django.contrib.auth.views import LogoutView
from django.urls import path

from fmea_site.accounts import api as resources
from fmea_site.accounts import views

pages = [
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("setup/<slug:secret>/", views.setup, name="setup"),
    path("join/<slug:secret>/", views.join, name="join"),
    path("account/", views.account, name="account"),
    path("account/password/", views.ChangePassword.as_view(), name="password"),
    path("account/tokens/<int:token_id>/revoke/", views.revoke_token, name="revoke-token"),
    path("users/", views.users, name="users"),
]

api = [
    path("me/", resources.Me.as_view(), name="me"),
    path("me/password/", resources.Password.as_view(), name="password"),
    path("tokens/", resources.Tokens.as_view(), name="tokens"),
    path("tokens/<int:token_id>/", resources.Token.as_view(), name="token"),
    path("users/", resources.Users.as_view(), name="users"),
]
