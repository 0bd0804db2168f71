from datetime import timedelta

import pytest
from django.utils import timezone

from methods import jobs, runs
from methods.models import Run


@pytest.fixture
def published(monkeypatch):
    sent = []
    monkeypatch.setattr(jobs.current_app, "send_task", lambda name, args, retry: sent.extend(args))
    return sent


@pytest.fixture
def run(cast):
    cast.lead.type_in("1", S=2, O=3, D=4)
    cast.lead.ok("POST", "rankings/", {"method": "rpn"})
    return Run.objects.get()


def fall_silent(run, **state):
    Run.objects.update(touched_at=timezone.now() - timedelta(minutes=5), **state)
    runs.sweep()
    run.refresh_from_db()


def test_a_run_is_published_only_on_commit(cast, published, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        cast.lead.ok("POST", "rankings/", {"method": "rpn"})
        assert published == []
    assert published == [Run.objects.get().pk]


def test_a_second_delivery_computes_nothing(run):
    runs.execute(run.pk)
    runs.execute(run.pk)
    run.refresh_from_db()
    assert (run.status, run.attempts) == ("done", 1)


def test_a_run_computes_from_its_frozen_input(cast, run):
    cast.lead.type_in("1", S=10)
    runs.execute(run.pk)
    assert run.data.result["rows"][0]["score"] == 24


def test_the_sweep_leaves_a_fresh_run_alone(run, published):
    runs.sweep()
    assert published == []


def test_the_sweep_queues_again_what_a_dead_worker_left(run, published):
    fall_silent(run, status="running", attempts=1)
    assert (run.status, published) == ("queued", [run.pk])


def test_the_sweep_gives_up_after_three_attempts(run, published):
    fall_silent(run, status="running", attempts=3)
    assert (run.status, published) == ("failed", [])


def test_a_crash_in_a_method_fails_the_run_and_its_page_says_so(cast, run, monkeypatch):
    monkeypatch.setattr(runs.ranking, "rank", lambda *args: 1 / 0)
    runs.execute(run.pk)
    [ranking] = cast.lead.listed("rankings/")
    assert ranking["status"] == "failed"
    assert "This ranking failed" in cast.lead.page(f"rankings/{ranking['id']}/")
