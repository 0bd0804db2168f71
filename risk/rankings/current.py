"""A ranking that fits the study as it stands, for a file that goes out with the worksheet."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils import timezone
from pydantic_core import from_json

from methods.advice import Advice
from methods.core.inputs import MethodInput
from methods.core.types import MethodRefusalError
from methods.ranking import rank
from methods.registry import METHODS
from methods.runs import stored_text
from risk.rankings.inputs import stored_input
from risk.rankings.method_of_record import method_in_force
from risk.rankings.record import stored_list
from risk.rankings.services import as_shown, current_rankings, without_names
from risk.studies.models import Study


@dataclass(frozen=True)
class CurrentRanking:
    method: str
    origin: str
    result: dict[str, Any]

    @property
    def title(self) -> str:
        return f"Prioritised list: {METHODS[self.method].name}"

    @property
    def score_name(self) -> str:
        return METHODS[self.method].score_name


def origin_of(requested_by: str, at: datetime) -> str:
    made = f"Asked for by {requested_by}" if requested_by else "Made by the method of record"
    return f"{made} on {timezone.localdate(at).isoformat()}. Rank 1 is the riskiest."


def current_ranking(study: Study, *, of_record: bool = False) -> Callable[[], CurrentRanking]:
    """Reads now, and computes when called: the caller can end its transaction between.

    Programs get the latest ranking that was asked for, until a lead chooses a method of record.
    """
    of_record = of_record or bool(study.method_of_record)
    if ranking := stored_list(study).current if of_record else current_rankings(study).first():
        origin = origin_of(ranking.requested_by, ranking.run.created_at)
        method, text = ranking.run.method, stored_text(ranking.run_id, "result")
        return lambda: CurrentRanking(method, origin, as_shown(ranking, from_json(text)))
    frozen = stored_input(study)
    if of_record:
        wanted, hides_names = method_in_force(study, frozen), study.hide_names
        return lambda: _by_method(frozen, origin_of("", timezone.now()), hides_names, **wanted)
    return lambda: _computed(frozen, study.hide_names)


def _computed(frozen: MethodInput, hides_names: bool) -> CurrentRanking:
    origin = "No ranking was up to date, so this one was made for the file. Rank 1 is the riskiest."
    method = Advice(frozen).suggestion(rpn_if_possible=True)[0]
    return _by_method(frozen, origin, hides_names, method, {})


def _by_method(
    frozen: MethodInput, origin: str, hides_names: bool, method: str, params: dict[str, Any]
) -> CurrentRanking:
    try:
        result = rank(frozen, method, params)
        return CurrentRanking(method, origin, without_names(result) if hides_names else result)
    except MethodRefusalError as refusal:
        nothing: dict[str, Any] = {key: [] for key in ("criteria", "rows", "unranked", "warnings")}
        return CurrentRanking(method, f"There is no ranking. {refusal}", nothing)
