from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.document.shapes import (
    DocumentEffect,
    DocumentProcess,
    DocumentRating,
    DocumentRound,
    StudyDocument,
)
from risk.scales.criteria import CriterionFacts, not_rated, unknown_criterion
from risk.scales.definitions import ScaleDefinition, ScaleHistory, Span
from risk.worksheet.structure import require_severity, unknown_chain, unknown_effect


@dataclass
class Checked:
    """A study document whose references hold, with its defaults filled in and look-ups ready."""

    document: StudyDocument
    scales: dict[str, ScaleHistory] = field(default_factory=dict)
    criteria: dict[str, CriterionFacts] = field(default_factory=dict)
    experts: set[str] = field(default_factory=set)
    chains: set[str] = field(default_factory=set)
    # Parents before their children.
    processes: list[DocumentProcess] = field(default_factory=list)
    rounds: dict[int, DocumentRound] = field(default_factory=dict)
    effects: dict[str, DocumentEffect] = field(default_factory=dict)
    # For the chains that have earlier texts.
    text_versions: dict[str, int] = field(default_factory=dict)
    # The latest of its turns. 0 if no severity is passed down.
    turn: int = 0

    def require_effect(self, code: str, field: str = "effect") -> None:
        if code not in self.effects:
            raise unknown_effect(code, field)

    def require_chain(self, code: str, field: str = "chain") -> None:
        if code not in self.chains:
            raise unknown_chain(code, field)

    def require_expert(self, key: str) -> None:
        if key not in self.experts:
            message = _("“%(key)s” is not among the document's experts.") % {"key": key}
            raise InvalidError.of("expert", "unknown_expert", message)

    def criterion(self, key: str, field: str = "criterion") -> CriterionFacts:
        if key not in self.criteria:
            raise unknown_criterion(key, list(self.criteria), field)
        return self.criteria[key]

    def resolve(self, rating: DocumentRating) -> tuple[ScaleDefinition, Span]:
        criterion = self.criterion(rating.criterion)
        if criterion.scale is None:
            raise not_rated(criterion.name, "criterion")
        versions = self.text_versions.get(rating.chain or "", 0)
        if rating.effect:
            require_severity(rating.criterion)
            versions = len(self.effects[rating.effect].earlier_texts)
        if rating.text_version > versions:
            message = _("Its “earlier_texts” do not go this far.")
            raise InvalidError.of("text_version", "invalid", message)
        scale = version_of(criterion.scale, rating.scale_version)
        return scale, scale.span_of(rating.value)


def version_of(history: ScaleHistory, version: int | None) -> ScaleDefinition:
    if version is None:
        return history.current
    for scale in history.versions:
        if scale.version == version and scale.numbers == history.current.numbers:
            return scale
    message = _("The scale has no version %d with the same levels and numbers as its newest.")
    raise InvalidError.of("scale_version", "invalid", message % version)


def revealed_ballots(judged: DocumentRound) -> dict[Any, int]:
    """For each subject, the last ballot that was revealed before the round closed."""
    return {subject_key(x): x.number - (not x.revealed) for x in judged.ballots}


def subject_key(entry: Any) -> Any:
    """A chain's code, or something that no chain's code equals."""
    return entry.chain or ("effect", entry.effect)
