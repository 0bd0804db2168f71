"""A ranking that fits the study as it stands, for a file that goes out with the worksheet."""

from collections.abc import Callable
from dataclasses import dataclass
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
from risk.rankings.services import as_shown, current_rankings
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


def current_ranking(study: Study) -> Callable[[], CurrentRanking]:
    """Reads now, and computes when called: the caller can end its transaction between."""
    if ranking := current_rankings(study).first():
        day = timezone.localdate(ranking.run.created_at).isoformat()
        origin = f"Asked for by {ranking.requested_by} on {day}. Rank 1 is the riskiest."
        method, text = ranking.run.method, stored_text(ranking.run_id, "result")
        return lambda: CurrentRanking(method, origin, as_shown(ranking, from_json(text)))
    frozen = stored_input(study)
    return lambda: _computed(frozen)


def _computed(frozen: MethodInput) -> CurrentRanking:
    origin = "No ranking was up to date, so this one was made for the file. Rank 1 is the riskiest."
    method = Advice(frozen).suggestion(rpn_if_possible=True)[0]
    try:
        return CurrentRanking(method, origin, rank(frozen, method, {}))
    except MethodRefusalError as refusal:
        nothing: dict[str, Any] = {key: [] for key in ("criteria", "rows", "unranked", "warnings")}
        return CurrentRanking(method, f"There is no ranking. {refusal}", nothing)
