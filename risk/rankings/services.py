from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from methods import runs
from methods.core.types import Criterion, MethodRefusalError
from methods.models import RunData
from risk.common.errors import InvalidError, found
from risk.common.shapes import parse
from risk.history.changes import changing
from risk.judging.evidence import frozen_input
from risk.judging.stored_evidence import stored_evidence
from risk.rankings.models import Ranking
from risk.rankings.shapes import NewRanking
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.models import Member, Study
from risk.worksheet.structure import Outline


def rankings_of(study: Study) -> QuerySet[Ranking]:
    return study.rankings.select_related("run").order_by("-pk")


def ranking_of(study: Study, ranking_id: int) -> Ranking:
    return found(rankings_of(study).filter(pk=ranking_id).first(), _("There is no such ranking."))


def method_criteria(study: Study) -> list[Criterion]:
    return [Criterion.from_json(facts.frozen()) for facts in Criteria(study).facts]


@contextmanager
def method_refusals_as_invalid() -> Iterator[None]:
    try:
        yield
    except MethodRefusalError as refusal:
        raise InvalidError.of(refusal.field, refusal.code, str(refusal)) from None


def request_ranking(member: Member, data: Any) -> Ranking:
    with changing(member, Right.LEAD) as change:
        given = parse(NewRanking, data)
        study = change.study
        if given.round is not None and not study.rounds.filter(number=given.round).exists():
            message = _("The study has no round %(number)d.") % {"number": given.round}
            raise InvalidError.of("round", "unknown_round", message)
        evidence = stored_evidence(study, Criteria(study), Outline(study).chains(), given.round)
        with method_refusals_as_invalid():
            run = runs.submit(frozen_input(evidence), given.method, given.params or {})
        ranking = study.rankings.create(
            run=run, as_of_round=given.round, study_state=study.state, requested_by=member.user.name
        )
        change.record("ranking.requested", f"#{ranking.pk}", after=given.given())
        return ranking


def result_of(ranking: Ranking) -> dict[str, Any]:
    """Empty tables until the run is done."""
    if ranking.run.status == ranking.run.Status.DONE:
        return cast(dict[str, Any], RunData.objects.defer("input").get(run=ranking.run).result)
    tables: dict[str, Any] = {
        key: [] for key in ("criteria", "rows", "unranked", "warnings", "steps")
    }
    return {"settings": {}, "weights": {}} | tables


def summary_of(ranking: Ranking) -> dict[str, Any]:
    run = ranking.run
    return {
        "id": ranking.pk,
        "method": run.method,
        "params": run.params,
        "round": ranking.as_of_round,
        "status": run.status,
        "progress": run.progress,
        "error": run.error or None,
        "outdated": ranking.outdated,
        "imported": ranking.imported,
        "requested_by": ranking.requested_by,
        "created_at": run.created_at,
    }
