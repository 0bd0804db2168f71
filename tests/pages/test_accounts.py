from fmea_site.accounts.models import User
from fmea_site.accounts.services import new_setup_secret
from tests.support.invented import PASSWORD

ACCOUNT = {"name": "First", "email": "First@Example.test", "password": PASSWORD}


def test_the_setup_link_makes_one_administrator(db, client):
    replaced, link = (f"/setup/{new_setup_secret()}/" for _ in range(2))
    assert client.post(replaced, ACCOUNT).status_code == 404
    assert "too common" in client.post(link, ACCOUNT | {"password": "password"}).text
    assert client.post(link, ACCOUNT).url == "/"
    assert client.post(link, ACCOUNT | {"email": "second@example.test"}).status_code == 404
    assert list(User.objects.values_list("email", "is_admin")) == [("first@example.test", True)]
    assert new_setup_secret() is None


def test_an_invitation_makes_no_administrator_and_takes_no_account_over(cast, client):
    link = cast.lead.ok("POST", "invitations/", {})["link"]
    assert "already an account" in client.post(link, ACCOUNT | {"email": cast.lead.email}).text
    assert client.post(link, ACCOUNT | {"is_admin": "on"}).url == f"/studies/{cast.study}/"
    assert not User.objects.get(name="First").is_admin


def test_sign_in_change_password_and_sign_out(cast, client):
    def signs_in(password):
        form = {"username": cast.lead.email.upper(), "password": password}
        return client.post("/sign-in/", form).status_code == 302

    new = "another long phrase"
    assert signs_in(PASSWORD)
    change = {"old_password": PASSWORD, "new_password1": new, "new_password2": new}
    assert client.post("/account/password/", change).url == "/account/"
    assert cast.lead.browser.get("/").status_code == 302
    client.post("/sign-out/")
    assert client.get("/").status_code == 302
    assert not signs_in(PASSWORD)
    assert signs_in(new)


def test_a_new_token_is_shown_once(cast):
    shown = cast.lead.submit("/account/", {"name": "MES"}).context["secret"]
    assert shown.startswith("fmea_")
    assert shown not in cast.lead.page("/account/")
