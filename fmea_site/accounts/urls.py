from django.contrib.auth.views import LogoutView
from django.urls import path

from fmea_site.accounts import api as resources
from fmea_site.accounts import password_views, sign_on, views

pages = [
    path("sign-in/", password_views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("setup/<slug:secret>/", views.setup, name="setup"),
    path("join/<slug:secret>/", views.join, name="join"),
    path("account/", views.account, name="account"),
    path("account/password/", password_views.ChangePassword.as_view(), name="password"),
    path("account/tokens/<int:token_id>/revoke/", views.revoke_token, name="revoke-token"),
    path("users/", views.users, name="users"),
    path("users/<int:user_id>/", views.user_page, name="user"),
    path("forgotten/", password_views.forgotten, name="forgotten"),
    path("reset/<slug:uidb64>/<slug:token>/", password_views.Reset.as_view(), name="reset"),
    # allauth looks these two up by name.
    path("sign-on/<slug:provider_id>/", sign_on.start, name="openid_connect_login"),
    path("sign-on/<slug:provider_id>/callback/", sign_on.callback, name="openid_connect_callback"),
]

api = [
    path("me/", resources.Me.as_view(), name="me"),
    path("me/password/", resources.Password.as_view(), name="password"),
    path("tokens/", resources.Tokens.as_view(), name="tokens"),
    path("tokens/<int:token_id>/", resources.Token.as_view(), name="token"),
    path("users/", resources.Users.as_view(), name="users"),
    path("users/<int:user_id>/", resources.UserDetail.as_view(), name="user"),
    path("users/<int:user_id>/reset-link/", resources.ResetLink.as_view(), name="reset-link"),
]
