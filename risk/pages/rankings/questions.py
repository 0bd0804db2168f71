"""The other methods, offered by the question that each answers."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from methods.advice import Advice
from methods.core.types import MethodRefusalError
from methods.planning import plan
from methods.registry import METHODS
from risk.rankings.inputs import stored_input
from risk.rankings.method_of_record import method_in_force
from risk.studies.editions import cached_by_edition
from risk.studies.models import Study


@dataclass(frozen=True)
class Question:
    key: str
    text: str
    method: str
    params: dict[str, Any]

    @property
    def method_name(self) -> str:
        return METHODS[self.method].name

    @property
    def request(self) -> dict[str, Any]:
        return {"method": self.method, "params": self.params}


def all_questions(study: Study) -> list[Question]:
    record = method_in_force(study)
    method, params = record["method"], record["params"]
    by_mode = {"level": "failure-mode"}
    return [
        Question("sure", _("How sure is this order?"), method, params | {"stability": True}),
        Question(
            "worried",
            _("What if the most worried expert is right?"),
            method,
            params | {"pool": "riskiest"},
        ),
        Question("priority", _("What must we act on, by AIAG & VDA?"), "action-priority", {}),
        Question("rpn", _("Which chains have the highest RPN?"), "rpn", {}),
        Question("modes", _("Which failure modes carry most risk in total?"), "rpn-mean", by_mode),
        Question("criteria", _("What comes first if all criteria count alike?"), "grey", {}),
        Question("fused", _("What do several methods say together?"), "tpop", {}),
        Question("doubt", _("What comes first if ratings are vague?"), "fuzzy-topsis", {}),
        Question("own", _("Do our own priorities fit our ratings?"), "rough-set", {}),
    ]


def questions_for(study: Study) -> list[Question]:
    """Those that the study's values can answer, and that its list does not answer already."""
    return cached_by_edition(study, "questions", lambda: _answerable(study))


def _answerable(study: Study) -> list[Question]:
    advice, record = Advice(stored_input(study)), method_in_force(study)
    has_panel = len({answer[2] for answer in advice.frozen["answers"]}) > 1
    varies = has_panel or bool(advice.frozen["orderings"])
    needless = {"sure": not varies, "worried": not has_panel}
    return [
        each
        for each in all_questions(study)
        if each.request != record and not needless.get(each.key) and _can_run(advice, each)
    ]


def _can_run(advice: Advice, question: Question) -> bool:
    try:
        plan(advice.frozen, question.method, question.params)
    except MethodRefusalError:
        return False
    return advice.obstacles[question.method] is None
