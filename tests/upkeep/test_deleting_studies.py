from datetime import timedelta

import pytest
from django.apps import apps
from django.conf import settings as site_settings
from django.db.models import F
from django.utils import timezone
from django.utils.dateparse import parse_datetime

from risk import tasks
from risk.common.errors import NotFoundError
from risk.consensus.comments import add_comment
from risk.exchange import import_jobs
from risk.models import Study
from risk.ratings.table import rebuild_after_upgrade
from risk.studies.access import member_of
from risk.studies.moments import at_one_moment
from tests.support.invented import ACTION
from tests.support.routes import ROUTES, attempt, ids_in_a_busy_study


def age_by(**span):
    Study.objects.update(deleted_at=F("deleted_at") - timedelta(**span))


def row_counts():
    models = [x for x in apps.get_models() if x._meta.app_label in ("risk", "methods")]
    return {model.__name__: count for model in models if (count := model.objects.count())}


def test_every_route_of_a_deleted_study_is_gone_even_for_its_lead(cast):
    ids = ids_in_a_busy_study(cast)
    cast.lead.submit("delete/")
    answered = {
        (method, route)
        for method, route, _who, *body in ROUTES
        if "<study_id>" in route
        and attempt(cast, ids, "lead", method, route, *body)[0].status_code != 404
    }
    assert answered == {
        ("POST", "studies/<study_id>/restore/"),
        ("POST", "api/v1/studies/<study_id>/restore/"),
    }


def test_a_deleted_study_is_in_no_list_and_comes_back_to_each(cast, settings, mailoutbox):
    settings.MAIL_CONFIGURED = True
    lead = cast.lead
    lead.ok("POST", "actions/", ACTION | {"owner": lead.email, "due": "2020-01-01"})
    lead.ok("POST", "revisions/", {"approvers": [lead.email]})
    cast.open_round()
    cause = lead.chain("1")["cause"]
    lists = ["/studies/", "/actions/", "/overview/", "/waiting/"]
    lists.append(f"/suggestions/?field=cause&q={cause[:4]}")
    join = "/join/" + lead.ok("POST", "invitations/", {})["link"].split("/join/")[1]
    before = [lead.get(path) for path in lists]
    assert all(x["results"] if isinstance(x, dict) else x for x in before)

    lead.submit("delete/")
    after = [lead.get(path) for path in lists]
    assert not any(x["results"] if isinstance(x, dict) else x for x in after)
    assert "is deleted" in lead.page("/studies/deleted/")
    for path in ("/", "/?archived", "/actions/", "/overview/"):
        assert "Bottling line" not in lead.page(path)
    assert cast.outsider.browser.get(join).status_code == 404
    acceptance = {"secret": join.split("/")[2]}
    assert cast.outsider.refused("POST", "/invitations/accept/", acceptance)[0] == 404
    tasks.send_reminders()
    assert mailoutbox == []

    lead.ok("POST", "restore/")
    assert [lead.get(path) for path in lists] == before
    assert "Bottling line" in cast.outsider.page(join)
    tasks.send_reminders()
    assert len(mailoutbox) == 1


def test_a_restored_study_is_whole_and_its_history_says_what_happened(cast):
    ids_in_a_busy_study(cast)
    before = cast.lead.get("export/")
    cast.lead.submit("delete/")
    age_by(days=29, hours=23)
    assert cast.lead.ok("POST", "restore/")["name"] == "Bottling line"
    after = cast.lead.get("export/")
    assert [x["action"] for x in after["history"][-2:]] == ["study.deleted", "study.restored"]
    assert after | {"history": after["history"][:-2]} == before
    assert cast.lead.refused("POST", "restore/") == (409, ("", "not_deleted"))
    assert cast.lead.submit("restore/").status_code == 302


def test_each_lead_and_nobody_else_sees_it_with_the_day_it_goes(cast):
    colleague = next(x for x in cast.lead.listed("members/") if x["name"] == "Colleague")
    cast.lead.ok("PATCH", f"members/{colleague['id']}/", {"role": "lead"})
    assert "Deleted studies" not in cast.colleague.page("/")
    cast.lead.submit("delete/")
    [listed] = cast.colleague.listed("/studies/deleted/")
    until = parse_datetime(listed["restorable_until"])
    assert until - parse_datetime(listed["deleted_at"]) == timedelta(days=30)
    assert "Deleted studies" in cast.colleague.page("/")
    assert f"{until.day} {until:%b %Y}" in cast.colleague.page("/studies/deleted/")
    assert cast.expert.listed("/studies/deleted/") == []
    assert "Deleted studies" not in cast.expert.page("/")
    assert cast.colleague.submit("restore/").url == cast.colleague.page_url("")
    assert cast.expert.get("")["name"] == "Bottling line"


def test_a_write_or_a_reading_that_began_before_the_deletion_is_refused(cast):
    waiting, chain = member_of(cast.expert.user, cast.study), cast.lead.chain("1")["id"]
    cast.lead.submit("delete/")
    with pytest.raises(NotFoundError):
        add_comment(waiting, chain, {"text": "Too late"})
    with pytest.raises(NotFoundError), at_one_moment(cast.study):
        pass


def test_the_imports_of_a_deleted_study_are_gone_and_a_waiting_one_writes_nothing(cast):
    lead, table = cast.lead, "Code,Failure mode,S,O\n9,Leak,7,3\n"
    waiting = lead.upload("import/?background=true", table, "a.csv").json()["id"]
    made = lead.upload("/studies/import/?background=true", table, "a.csv").json()["id"]
    import_jobs.execute(made)
    lead.submit(f"/studies/{lead.get(f'/imports/{made}/')['study']}/delete/")
    lead.submit("delete/")
    import_jobs.execute(waiting)
    assert [lead.refused("GET", f"/imports/{job}/")[0] for job in (waiting, made)] == [404, 404]
    lead.ok("POST", "restore/")
    assert lead.get(f"/imports/{waiting}/")["status"] == "failed"
    assert lead.codes() == ["1", "2", "3"]


def test_after_30_days_it_cannot_be_restored_though_its_rows_are_still_there(cast):
    cast.lead.submit("delete/")
    age_by(days=30)
    assert cast.lead.listed("/studies/deleted/") == []
    assert cast.lead.refused("POST", "restore/") == (404, ("", "not_found"))
    assert cast.lead.refused("POST", f"/studies/{2**70}/restore/") == (404, ("", "not_found"))
    assert Study.objects.exists()


def test_after_30_days_the_task_removes_every_row_of_it_and_no_other(cast):
    for key in ("brake-hoses", "weaving"):
        cast.outsider.study = cast.outsider.ok("POST", f"/samples/{key}/")["id"]
    cast.outsider.rank()
    ids_in_a_busy_study(cast)
    cast.expert.rate("2", S=2, O=2)
    cast.expert.ok("PUT", "rounds/1/priorities/", [{"chain": "2", "value": "low"}])
    cast.lead.submit("delete/")
    kept = cast.outsider.get("export/")
    age_by(days=29, hours=23)
    before = row_counts()
    tasks.purge_deleted_studies()
    assert row_counts() == before
    age_by(hours=1)
    tasks.purge_deleted_studies()
    assert not Study.objects.filter(pk=cast.study).exists()
    assert cast.outsider.get("export/") == kept

    Study.objects.update(deleted_at=timezone.now() - timedelta(days=30))
    tasks.purge_deleted_studies()
    # These two uploads were to become new studies.
    assert row_counts() == {"Upload": 2, "ImportJob": 1}
    scheduled = [x["task"] for x in site_settings.CELERY_BEAT_SCHEDULE.values()]
    assert tasks.purge_deleted_studies.name in scheduled


def test_a_departing_leads_deleted_study_passes_to_the_successor_without_their_links(cast):
    admin = cast.outsider
    admin.user.is_admin = True
    admin.user.save()
    cast.lead.ok("POST", "invitations/", {})
    cast.lead.submit("delete/")
    assert "only lead of" not in admin.page(f"/users/{cast.lead.user.pk}/")
    leaving = {"is_active": False, "successor": cast.expert.email}
    admin.ok("PATCH", f"/users/{cast.lead.user.pk}/", leaving)
    cast.expert.ok("POST", "restore/")
    assert [x["status"] for x in cast.expert.listed("invitations/")] == ["revoked"]


def test_an_upgrade_works_out_a_deleted_studys_values_too(cast):
    cast.lead.submit("delete/")
    Study.objects.update(needs_rebuild=True)
    rebuild_after_upgrade()
    assert not Study.objects.get().needs_rebuild
