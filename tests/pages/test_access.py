import re
from datetime import timedelta

import pytest
from django.core import mail
from django.core.cache import cache
from django.test import Client
from django.utils import timezone

from fmea_site.accounts import throttling
from fmea_site.accounts.models import Attempt
from tests.support.invented import PASSWORD
from tests.support.running import wait_for

NEW_PASSWORD = "quite another phrase"


@pytest.fixture
def admin(cast):
    cast.outsider.user.is_admin = True
    cast.outsider.user.save()
    return cast.outsider


def sign_in(email, password=PASSWORD, address="127.0.0.1"):
    return (
        Client(REMOTE_ADDR=address)
        .post("/sign-in/", {"username": email, "password": password})
        .status_code
    )


def use_link(link):
    client = Client()
    form = client.get(link, follow=True).request["PATH_INFO"]
    return client.post(
        form, {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
    ).status_code


def test_ten_wrong_passwords_lock_that_address_out_for_a_quarter_of_an_hour(cast):
    assert {sign_in(cast.lead.email) for _right in range(12)} == {302}
    assert {sign_in(cast.lead.email.upper(), "wrong") for _wrong in range(10)} == {200}
    assert sign_in(cast.lead.email) == 429
    assert (sign_in(cast.expert.email), sign_in(cast.lead.email, address="127.0.0.2")) == (302, 302)
    Attempt.objects.update(at=timezone.now() - timedelta(minutes=16))
    assert sign_in(cast.lead.email) == 302


def test_guesses_from_many_addresses_or_through_a_token_are_limited_too(cast):
    assert [sign_in(cast.lead.email, "wrong", f"127.0.0.{n}") for n in range(51)][-2:] == [200, 429]
    body = {"old_password": "wrong", "new_password": NEW_PASSWORD}
    assert [cast.expert.refused("POST", "/me/password/", body)[0] for _guess in range(11)][-2:] == [
        400,
        429,
    ]


def test_the_api_is_throttled_for_each_user(cast, settings, monkeypatch):
    cache.clear()
    settings.API_RATE = 3
    monkeypatch.setattr(throttling, "time", type("Clock", (), {"time": lambda: 6015}))
    responses = [cast.lead.send("GET", "/me/") for _call in range(4)]
    assert [each.status_code for each in responses] == [200, 200, 200, 429]
    assert (responses[3]["Retry-After"], responses[3].json()["errors"][0]["code"]) == (
        "45",
        "throttled",
    )
    cast.expert.get("/me/")


def test_a_read_only_token_cannot_write_or_make_another(cast):
    token = cast.lead.ok("POST", "/tokens/", {"name": "Reports", "read_only": True})["token"]
    cast.lead.client = Client(headers={"Authorization": f"Bearer {token}"})
    assert cast.lead.codes() == ["1", "2", "3"]
    for method, path in (("PATCH", ""), ("POST", "/tokens/"), ("DELETE", "criteria/D/")):
        assert cast.lead.refused(method, path, {"name": "x"}) == (403, ("", "read_only"))


def test_a_mailed_link_sets_the_password_once_and_ends_old_sessions(cast, settings):
    settings.MAIL_CONFIGURED, settings.PUBLIC_URL = True, "http://testserver"
    replies = [
        Client().post("/forgotten/", {"email": x}).url
        for x in ("nobody@example.test", cast.lead.email)
    ]
    (message,) = wait_for(lambda: mail.outbox, "the mail")
    link = re.search(r"http://testserver\S+", message.body)[0]
    assert (replies[0], use_link(link), use_link(link)) == (replies[1], 302, 200)
    assert (sign_in(cast.lead.email), sign_in(cast.lead.email, NEW_PASSWORD)) == (200, 302)
    assert cast.lead.browser.get("/").status_code == 302
    assert [
        Client().post("/forgotten/", {"email": "nobody@example.test"}).status_code for _ in range(3)
    ] == [302, 302, 429]


def test_no_link_is_mailed_while_a_stranger_could_choose_its_host(cast, settings):
    settings.MAIL_CONFIGURED, settings.ALLOWED_HOSTS = True, ["*"]
    assert "cannot mail you" in Client().post("/forgotten/", {"email": cast.lead.email}).text


def test_an_administrators_link_works_but_not_for_a_deactivated_user(cast, admin):
    links = [
        admin.ok("POST", f"/users/{x.user.pk}/reset-link/")["link"]
        for x in (cast.expert, cast.viewer)
    ]
    admin.ok("PATCH", f"/users/{cast.viewer.user.pk}/", {"is_active": False})
    assert list(map(use_link, links)) == [302, 200]


def test_deactivating_ends_access_everywhere_and_for_good(cast, admin):
    lead, user = cast.lead, f"/users/{cast.lead.user.pk}/"
    invitation = lead.ok("POST", "invitations/", {"role": "lead"})["link"]
    cast.open_round()
    lead.rate("1", S=7)
    admin.ok("PATCH", user, {"is_active": False, "successor": cast.expert.email})
    assert (sign_in(lead.email), Client().get(invitation).status_code) == (200, 404)
    cast.expert.ok("POST", "rounds/1/close/")
    assert cast.expert.listed("rounds/1/judgements/")[0]["value"] == 7
    admin.ok("PATCH", user, {"is_active": True})
    assert (lead.send("GET", "").status_code, lead.browser.get("/").status_code) == (401, 302)
    assert sign_in(lead.email) == 302


@pytest.mark.parametrize("edit", [{"is_active": False}, {"is_admin": False}])
def test_the_last_administrator_stays(admin, edit):
    assert admin.refused("PATCH", f"/users/{admin.user.pk}/", edit) == (409, ("", "last_admin"))


@pytest.mark.parametrize("path", ["/sign-in/", "/api/v1/docs/"])
def test_the_content_security_policy_allows_nothing_inline_or_foreign(db, path):
    policy = Client().get(path)["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert not re.search(r"unsafe|https?:|\*", policy)
