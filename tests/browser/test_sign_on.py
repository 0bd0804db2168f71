from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import create_account
from tests.support.provider import CLIENT, running_provider
from tests.support.stack import served


@pytest.fixture(scope="module")
def company(chromium, tmp_path_factory):
    settings = CLIENT | {"FMEA_OIDC_NAME": "Plant login", "FMEA_OIDC_DOMAINS": "example.test"}
    with (
        running_provider() as provider,
        served(
            tmp_path_factory.mktemp("company"), FMEA_OIDC_ISSUER=provider.url, **settings
        ) as installation,
    ):
        yield SimpleNamespace(
            provider=provider, site=installation, admin=installation.account("Admin", "--admin")
        )


def claim(company, who, spoilt=None, **more):
    claims = {
        "sub": who,
        "email": f"{who.upper()}@example.test",
        "email_verified": True,
        "name": who.title(),
    }
    company.provider.claims, company.provider.spoilt = claims | more, spoilt or {}


def sign_on(company, new_page, path="/"):
    page = new_page(base_url=company.site.url)
    page.goto(path)
    page.get_by_role("link", name="Continue with Plant login").click()
    return page


def is_signed_in(page):
    return page.request.get("/api/v1/me/").ok


def test_a_newcomer_gets_an_account_that_follows_their_identity_until_it_is_deactivated(
    company, new_page
):
    claim(company, "newcomer")
    expect(sign_on(company, new_page, "/actions/").locator("h1")).to_have_text("My actions")
    claim(company, "newcomer", email="renamed@example.test")
    page = sign_on(company, new_page)
    me = page.request.get("/api/v1/me/").json()
    assert (me["email"], me["is_admin"]) == ("newcomer@example.test", False)
    company.admin.call("PATCH", f"users/{me['id']}/", {"is_active": False})
    assert not is_signed_in(page)
    expect(sign_on(company, new_page).locator("main")).to_contain_text("deactivated")


def test_an_account_that_an_administrator_made_is_found_by_a_verified_email(company, new_page):
    claim(company, "admin", email_verified=False)
    assert not is_signed_in(sign_on(company, new_page))
    claim(company, "admin")
    assert sign_on(company, new_page).request.get("/api/v1/me/").json()["is_admin"]
    claim(company, "heir-to-the-address", email="admin@example.test")
    assert not is_signed_in(sign_on(company, new_page))


def test_a_self_made_account_must_be_connected_by_its_owner(company, new_page):
    study = company.admin.call("POST", "studies/", {"name": "Line"})["id"]
    own = new_page(base_url=company.site.url)
    create_account(
        own,
        company.admin.call("POST", f"studies/{study}/invitations/", {})["link"],
        "Invited",
        "Create account and join",
    )
    claim(company, "invited")
    expect(sign_on(company, new_page).locator("main")).to_contain_text("Sign in with its password")
    own.goto("/account/")
    own.get_by_role("link", name="Connect Plant login").click()
    expect(sign_on(company, new_page).locator("main")).to_contain_text("Line")


@pytest.mark.parametrize(
    "wrong",
    [{"spoilt": {"aud": "other"}}, {"spoilt": {"iss": "https://other.example.test"}},
     {"spoilt": {"exp": 1}}, {"spoilt": {"sub": "other"}}, {"email": "a@elsewhere.test"},
     {"email": None}],
)  # fmt: skip
def test_a_wrong_answer_from_the_provider_signs_nobody_in(company, new_page, wrong):
    claim(company, "stranger", **wrong)
    page = sign_on(company, new_page)
    expect(page.locator("h1")).to_have_text("Not allowed")
    assert not is_signed_in(page)


def test_a_callback_that_this_browser_did_not_start_is_refused(company, new_page):
    page = new_page(base_url=company.site.url)
    assert page.goto("/sign-on/oidc/callback/?code=a&state=b").status == 403
