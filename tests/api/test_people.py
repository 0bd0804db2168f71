from django.test import Client
from django.utils import timezone

from fmea_site.accounts.models import ApiToken
from risk.models import Invitation
from tests.support.cases import scores
from tests.support.cast import Person

ACCEPT = "/invitations/accept/"


def invite(cast, **options):
    invitation = cast.lead.ok("POST", "invitations/", options)
    return invitation["id"], {"secret": invitation["link"].split("/")[-2]}


def test_an_invitation_gives_its_role_and_discipline_once(cast):
    _id, secret = invite(cast, role="viewer", discipline="Audit")
    assert cast.lead.ok("POST", ACCEPT, secret)["role"] == "lead"
    assert cast.outsider.ok("POST", ACCEPT, secret)["role"] == "viewer"
    assert cast.lead.listed("members/")[-1]["discipline"] == "Audit"
    assert Person("late").refused("POST", ACCEPT, secret) == (404, ("", "used"))


def test_a_reusable_invitation_works_until_it_is_revoked(cast):
    invitation, secret = invite(cast, reusable=True)
    for person in (cast.outsider, Person("second")):
        assert person.ok("POST", ACCEPT, secret)["id"] == cast.study
    cast.lead.ok("DELETE", f"invitations/{invitation}/")
    assert Person("late").refused("POST", ACCEPT, secret) == (404, ("", "revoked"))


def test_an_invitation_expires(cast):
    _id, secret = invite(cast)
    Invitation.objects.update(expires_at=timezone.now())
    assert cast.outsider.refused("POST", ACCEPT, secret) == (404, ("", "expired"))


def test_secrets_are_not_stored(cast):
    _id, secret = invite(cast)
    assert secret["secret"] not in str([*Invitation.objects.values(), cast.lead.get("export/")])
    assert cast.lead.token not in str(list(ApiToken.objects.values()))


def test_a_revoked_token_stops_working(cast):
    [token] = cast.viewer.listed("/tokens/")
    cast.viewer.ok("DELETE", f"/tokens/{token['id']}/")
    assert cast.viewer.refused("GET", "/me/")[0] == 401


def test_a_session_cannot_write_to_the_api_without_its_csrf_token(cast):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(cast.lead.user)
    assert browser.post("/api/v1/studies/", {"name": "x"}, "application/json").status_code == 403


def test_the_last_lead_cannot_leave_or_step_down(cast):
    me = f"members/{cast.lead.listed('members/')[0]['id']}/"
    assert cast.lead.refused("DELETE", me) == (409, ("role", "last_lead"))
    assert cast.lead.refused("PATCH", me, {"role": "expert"}) == (409, ("role", "last_lead"))


def test_a_removed_member_loses_access_and_their_judgements_stay(cast):
    cast.open_round()
    cast.expert.rate("1", S=2, O=2, D=2)
    cast.lead.ok("DELETE", f"members/{cast.lead.listed('members/')[1]['id']}/")
    cast.close_round()
    assert cast.expert.refused("GET", "")[0] == 404
    assert scores(cast.lead.rank()) == {"1": 8}
