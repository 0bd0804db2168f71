from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from pydantic_core import from_json

from methods import runs
from methods.core.fuzzy.orderings import OVERTURNS, STEPS_BY_EXPERT
from methods.core.inputs import MethodInput
from methods.core.types import MethodRefusalError
from methods.models import Run
from methods.planning import plan
from risk.common.errors import InvalidError, found
from risk.common.shapes import parse
from risk.rankings.forecast import with_planned_actions
from risk.rankings.inputs import stored_input
from risk.rankings.method_of_record import method_in_force
from risk.rankings.models import Ranking
from risk.rankings.shapes import NewRanking
from risk.studies.access import Right, require
from risk.studies.changes import Change, changing
from risk.studies.first_release import positions_naming_experts
from risk.studies.models import Member, Study
from risk.studies.moments import at_one_moment


def rankings_of(study: Study) -> QuerySet[Ranking]:
    """Those that someone asked for."""
    return study.rankings.filter(automatic=False).select_related("run").order_by("-pk")


def finished_rankings(study: Study) -> QuerySet[Ranking]:
    """Newest first, and no forecast."""
    return rankings_of(study).filter(run__status=Run.Status.DONE, plan_state=None)


def current_rankings(study: Study) -> QuerySet[Ranking]:
    """Those that were computed here from the study as it stands."""
    return finished_rankings(study).filter(
        study_state=study.state, as_of_round=None, imported=False
    )


def ranking_of(study: Study, ranking_id: int) -> Ranking:
    ranking = study.rankings.select_related("run").filter(pk=ranking_id).first()
    return found(ranking, _("There is no such ranking."))


@contextmanager
def method_refusals_as_invalid() -> Iterator[None]:
    try:
        yield
    except MethodRefusalError as refusal:
        raise InvalidError.of(refusal.field, refusal.code, str(refusal)) from None


@contextmanager
def changing_with_input(member: Member, number: int | None) -> Iterator[tuple[Change, MethodInput]]:
    edition, early = _read_early(member.study_id, number)
    with changing(member, Right.LEAD) as change:
        still_holds = edition == change.study.edition
        yield change, early if still_holds else input_as_of(change.study, number)


def request_ranking(member: Member, data: Any) -> Ranking:
    require(member, Right.LEAD)
    given = parse(NewRanking, data)
    with changing_with_input(member, given.round) as (change, frozen):
        params = given.params or {}
        with method_refusals_as_invalid():
            if given.planned:
                frozen = with_planned_actions(change.study, frozen)
                if plan(frozen, given.method, params).from_orderings:
                    message = _("Actions expect ratings, so a forecast cannot use orderings.")
                    raise InvalidError.of("planned", "invalid", message)
            ranking = start_ranking(change, frozen, given.method, params, given.round)
        if given.planned:
            ranking.plan_state = change.study.plan_state
            ranking.save(update_fields=["plan_state"])
        change.record("ranking.requested", f"#{ranking.pk}", after=given.given())
        return ranking


def _read_early(study_id: int, number: int | None) -> tuple[UUID, MethodInput]:
    """Before the study's lock is taken, so that experts need not wait to save their answers."""
    with at_one_moment(study_id) as study:
        return study.edition, input_as_of(study, number)


def request_forecast(member: Member) -> Ranking:
    """By the method of record, so that the two lists can be read side by side."""
    return request_ranking(member, method_in_force(member.study) | {"planned": True})


def input_as_of(study: Study, number: int | None) -> MethodInput:
    if number is not None and not study.rounds.filter(number=number).exists():
        message = _("The study has no round %(number)d.") % {"number": number}
        raise InvalidError.of("round", "unknown_round", message)
    return stored_input(study, number)


def start_ranking(
    change: Change,
    frozen: MethodInput,
    method: str,
    params: dict[str, Any],
    as_of_round: int | None,
    comparison: int | None = None,
) -> Ranking:
    return change.study.rankings.create(
        run=runs.submit(frozen, method, params),
        as_of_round=as_of_round,
        comparison=comparison,
        study_state=change.study.state,
        requested_by=change.user.name,
    )


def result_of(ranking: Ranking) -> dict[str, Any]:
    """Empty tables until the run is done."""
    if ranking.run.status == ranking.run.Status.DONE:
        return as_shown(ranking, stored_result(ranking))
    tables: dict[str, Any] = {
        key: [] for key in ("criteria", "rows", "unranked", "warnings", "steps")
    }
    return {
        "settings": {},
        "weights": {},
        "follows": {},
        "validity": None,
        "stability": None,
    } | tables


def stored_result(ranking: Ranking) -> dict[str, Any]:
    return cast(dict[str, Any], from_json(runs.stored_text(ranking.run_id, "result")))


def as_shown(ranking: Ranking, result: dict[str, Any]) -> dict[str, Any]:
    return without_names(result) if ranking.study.hide_names else result


def without_names(result: dict[str, Any]) -> dict[str, Any]:
    """Only FUCOM speaks of single experts."""
    naming = result.get("naming_experts")
    if naming is None:
        naming = positions_naming_experts(result["warnings"])
    warnings = [text for i, text in enumerate(result["warnings"]) if i not in naming]
    if naming:
        warnings.append(
            f"{OVERTURNS} {len(naming)} of the experts' orderings. This study hides names."
        )
    steps = [step for step in result["steps"] if step["key"] not in STEPS_BY_EXPERT]
    return result | {"warnings": warnings, "naming_experts": [], "steps": steps}


def summary_of(ranking: Ranking) -> dict[str, Any]:
    run = ranking.run
    return {
        "id": ranking.pk,
        "method": run.method,
        "params": run.params,
        "round": ranking.as_of_round,
        "comparison": ranking.comparison,
        "status": run.status,
        "progress": run.progress,
        "error": run.error or None,
        "planned": ranking.planned,
        "outdated": ranking.outdated,
        "imported": ranking.imported,
        "requested_by": ranking.requested_by,
        "created_at": run.created_at,
    }
