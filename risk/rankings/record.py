"""The list of record. Whoever reads it brings it up to date, with no history and no new edition."""

import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import RestrictedError
from django.utils import timezone

from methods import jobs, runs
from methods.core.inputs import MethodInput
from methods.core.types import MethodRefusalError
from methods.method import Method
from methods.models import Run
from methods.registry import METHODS
from risk.common.remembering import remembered
from risk.rankings.inputs import stored_input
from risk.rankings.method_of_record import method_in_force
from risk.rankings.models import Ranking
from risk.rankings.screens import keep_first_screen
from risk.rankings.services import result_of, stored_result, summary_of
from risk.studies.changes import locked
from risk.studies.models import Study
from risk.studies.moments import at_one_moment

Json = dict[str, Any]

# Up to these sizes a list takes well under a second, and needs no worker.
CHAINS_AT_ONCE, ANSWERS_AT_ONCE = 1000, 30_000
BRIEF_WAIT_SECONDS, LONG_WAIT_SECONDS, POLL_SECONDS = 3, 30, 0.05
# A reader may be about to fetch the result of a list that has just been replaced.
RUNS_KEPT, KEPT_AT_LEAST = 3, timedelta(seconds=10)

# A small study's run finishes in the web process, which does not load the worker's tasks.
runs.finished.connect(keep_first_screen)


@dataclass(frozen=True)
class RecordList:
    study: Study
    # The automatic rankings by the method in force, newest first.
    rankings: list[Ranking]

    @property
    def latest(self) -> Ranking | None:
        return next(iter(self.rankings), None)

    @property
    def is_updating(self) -> bool:
        return self.latest is None or self.latest.outdated or not self.latest.run.is_finished

    @property
    def method(self) -> Method:
        return METHODS[method_in_force(self.study)["method"]]

    @property
    def lacks_a_worker(self) -> bool:
        if self.latest is None or self.latest.run.status != Run.Status.QUEUED:
            return False
        return timezone.now() - self.latest.run.created_at > jobs.REPUBLISH_AFTER

    @property
    def error(self) -> str:
        """Why the method cannot rank the study as it stands."""
        return self.latest.run.error if self.latest and not self.is_updating else ""

    @property
    def current(self) -> Ranking | None:
        return None if self.is_updating or self.error else self.latest

    @property
    def shown(self) -> Ranking | None:
        """The current list, or an earlier one while that is being made."""
        done = (x for x in self.rankings if x.run.status == Run.Status.DONE)
        return None if self.error else next(done, None)


def stored_list(study: Study) -> RecordList:
    """As it is, starting no run."""
    wanted = method_in_force(study)
    automatic = study.rankings.filter(automatic=True, study_state__lte=study.state)
    listed = automatic.filter(run__method=wanted["method"]).select_related("run")
    newest_first = listed.order_by("-study_state", "-pk")
    return RecordList(study, [x for x in newest_first if x.run.params == wanted["params"]])


def list_of_record(study: Study, *, finished: bool = False) -> RecordList:
    """With `finished`, even a large study's list is computed before this returns."""
    record = stored_list(study)
    if not record.is_updating:
        return record
    latest, at_once = record.latest, finished or is_small(study)
    # A large study has one run at a time, or a team that types would bury the workers.
    if latest is None or (latest.outdated and (latest.run.is_finished or at_once)):
        study, latest = _start(study.pk, at_once)
    if at_once:
        runs.execute(latest.run_id)
        _wait_for(latest, LONG_WAIT_SECONDS if finished else BRIEF_WAIT_SECONDS)
    return stored_list(study)


def as_a_ranking(record: RecordList) -> Json:
    """While it is updating it is outdated and not done, and its rows are the earlier list's."""
    assert record.latest is not None
    summary = summary_of(record.latest) | {"chosen": bool(record.study.method_of_record)}
    if record.is_updating:
        summary |= {"outdated": True, "error": None}
        if record.latest.run.is_finished:
            summary |= {"status": Run.Status.QUEUED, "progress": 0}
    return summary | result_of(record.shown or record.latest)


def is_by_method_in_force(ranking: Ranking) -> bool:
    run = ranking.run
    return method_in_force(ranking.study) == {"method": run.method, "params": run.params}


def rank_of(study: Study, chain_code: str) -> int | None:
    """None unless the list is current. In a list of modes, only a mode's riskiest chain has one."""
    ranking = stored_list(study).current
    return ranks_in(ranking).get(chain_code) if ranking else None


def ranks_in(ranking: Ranking) -> dict[str, int]:
    """By the chains' codes."""

    def read() -> dict[str, int]:
        return {x.get("chain") or x["code"]: x["rank"] for x in stored_result(ranking)["rows"]}

    return remembered(("ranks", ranking.study_id), (ranking.pk, ranking.run.created_at), read)


def is_small(study: Study) -> bool:
    return (
        study.judgement_count <= ANSWERS_AT_ONCE
        and not method_in_force(study)["params"].get("stability")
        and study.chains.filter(deletion=None).count() <= CHAINS_AT_ONCE
    )


def _start(study_id: int, at_once: bool) -> tuple[Study, Ranking]:
    """The study as it was read, and the one ranking of that state."""
    with at_one_moment(study_id) as study:
        frozen = stored_input(study)
        wanted = method_in_force(study, frozen)
    with locked(study_id):
        latest = stored_list(study).latest
        if latest is None or latest.outdated:
            run = _submitted(frozen, wanted, at_once)
            latest = study.rankings.create(run=run, study_state=study.state, automatic=True)
            _prune(study)
    return study, latest


def _submitted(frozen: MethodInput, wanted: Json, at_once: bool) -> Run:
    try:
        return runs.submit(frozen, **wanted, wake_a_worker=not at_once)
    except MethodRefusalError as refusal:
        run = Run.objects.create(**wanted)
        jobs.finish(Run.objects.filter(pk=run.pk), Run.Status.FAILED, str(refusal))
        return run


def _wait_for(ranking: Ranking, seconds: float) -> None:
    """Another reader may have claimed the run."""
    deadline, run = time.monotonic() + seconds, Run.objects.filter(pk=ranking.run_id)
    while run.filter(finished_at=None).exists() and time.monotonic() < deadline:
        time.sleep(POLL_SECONDS)


def _prune(study: Study) -> None:
    automatic = study.rankings.filter(automatic=True).select_related("run").order_by("-pk")
    for ranking in automatic[RUNS_KEPT:]:
        if ranking.run.finished_at and ranking.run.finished_at < timezone.now() - KEPT_AT_LEAST:
            # One that a revision points to is restricted, and stays.
            with suppress(RestrictedError), transaction.atomic():
                ranking.delete()
                ranking.run.delete()
