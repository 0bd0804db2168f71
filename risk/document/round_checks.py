from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError, Problems, Seen
from risk.document import shapes as document
from risk.document.checked import Checked, subject_key, version_of
from risk.judging.comparisons import ordering_terms, require_two_criteria
from risk.judging.models import WORKSHEET_ROUND
from risk.judging.rounds import not_in_round
from risk.judging.shapes import AskName
from risk.scales.built_in import COMPARISON
from risk.scales.definitions import CANNOT_JUDGE, ScaleDefinition
from risk.worksheet.structure import SEVERITY


def check_rounds(checked: Checked, problems: Problems) -> None:
    rounds = checked.document.rounds
    last = -1
    for position, judged in enumerate(rounds):
        number = max(last, 0) + 1 if judged.number is None else judged.number
        judged.kind = judged.kind or ("follow-up" if last > WORKSHEET_ROUND else "initial")
        with problems.at("rounds", position):
            _check_place(judged, number, last, is_last=position == len(rounds) - 1)
        judged.asks = _asks(judged)
        checked.rounds[number], last = judged, number
        checks = _RoundChecks(checked, judged)
        for name, check in checks.by_list.items():
            for row, entry in enumerate(getattr(judged, name) or []):
                with problems.at("rounds", position, name, row):
                    check(entry)
        severity = checked.criteria.get(SEVERITY)
        if judged.severity == "by-effect" and not (severity and severity.scale):
            problems.add(("rounds", position, "severity"), "invalid", _("It has no criterion S."))
    _fill_in_turns(checked)


def _fill_in_turns(checked: Checked) -> None:
    """Severities that state no turn come after those that do, in the order of their rounds."""
    effects, rounds = checked.effects.values(), checked.rounds
    if not effects:
        return
    ratings = [
        (number, x)
        for number, judged in rounds.items()
        for x in (*judged.judgements, *judged.agreed)
        if x.criterion == SEVERITY
    ]
    chains = (z for x in checked.processes for y in x.failure_modes for z in y.chains)
    stated = [x.turn for _number, x in ratings] + [x.turn for x in effects]
    last = max(stated + [turn for chain in chains for turn in chain.effect_turns.values()])
    if last or any(x.effect for _number, x in ratings) or any(x.failure_mode for x in effects):
        for number, rating in ratings:
            if "turn" not in rating.model_fields_set:
                rating.turn = last + number + 1
        checked.turn = max([last, 1, *(x.turn for _number, x in ratings)])


def _asks(judged: document.DocumentRound) -> list[AskName]:
    held: dict[AskName, object] = {
        "ratings": judged.judgements,
        "priorities": judged.priorities,
        "orderings": any(each.criterion for each in judged.orderings),
        "weights": any(each.criterion is None for each in judged.orderings),
        "interactions": judged.interactions,
    }
    return [ask for ask, answers in held.items() if answers or ask in judged.asks] or ["ratings"]


def _check_place(judged: document.DocumentRound, number: int, last: int, *, is_last: bool) -> None:
    if number <= last:
        raise InvalidError.of("number", "invalid", _("Round numbers must rise."))
    if judged.open and not is_last:
        raise InvalidError.of("open", "invalid", _("Only the last round can be open."))
    answers = judged.judgements or judged.priorities or judged.orderings or judged.interactions
    if number == WORKSHEET_ROUND and (judged.open or answers):
        message = _("Round 0 holds what was typed into the worksheet: it has no experts' answers.")
        raise InvalidError.of("number", "invalid", message)


class _RoundChecks:
    def __init__(self, checked: Checked, judged: document.DocumentRound) -> None:
        self.checked = checked
        self.seen = Seen()
        self.selection = None if judged.chains is None else set(judged.chains)
        self.ballots = {subject_key(ballot): ballot.number for ballot in judged.ballots}
        self.by_list: dict[str, Callable[[Any], None]] = {
            "chains": self.selected,
            "ballots": self.ballot,
            "judgements": self.judgement,
            "agreed": self.agreed,
            "measurements": self.measurement,
            "priorities": self.priority,
            "orderings": self.ordering,
            "interactions": self.interaction,
        }

    def selected(self, code: str) -> None:
        self.checked.require_chain(code, "")
        self.seen.once(("selected", code), "")

    def ballot(self, entry: document.DocumentBallot) -> None:
        self._subject(entry)
        self.seen.once(("ballot", subject_key(entry)), "chain")

    def judgement(self, entry: document.DocumentJudgement) -> None:
        self._vote(entry)
        self.checked.resolve(entry)
        self.seen.once((entry.ballot, entry.expert, subject_key(entry), entry.criterion), "chain")

    def agreed(self, entry: document.DocumentAgreed) -> None:
        self._subject(entry)
        if self.checked.resolve(entry)[1] == CANNOT_JUDGE:
            raise InvalidError.of("value", "required", _("An agreed rating needs a value."))
        self.seen.once(("agreed", subject_key(entry), entry.criterion), "chain")

    def measurement(self, entry: document.DocumentMeasurement) -> None:
        self._in_round(entry.chain)
        criterion = self.checked.criterion(entry.criterion)
        if criterion.scale:
            message = _("%(name)s is rated, not measured.") % {"name": criterion.name}
            raise InvalidError.of("criterion", "not_measured", message)
        self.seen.once(("measurement", entry.chain, entry.criterion), "chain")

    def priority(self, entry: document.DocumentPriority) -> None:
        self._vote(entry)
        self.seen.once(("priority", entry.ballot, entry.expert, entry.chain), "chain")

    def ordering(self, entry: document.DocumentOrdering) -> None:
        self.checked.require_expert(entry.expert)
        if entry.criterion is not None:
            self.checked.criterion(entry.criterion)
        self.seen.once(("ordering", entry.expert, entry.criterion), "criterion")
        listed = Seen()
        for position, each in enumerate(entry.items):
            field = f"items.{position}"
            if entry.criterion is None:
                self.checked.criterion(each.item, f"{field}.item")
            else:
                self._in_round(each.item, f"{field}.item")
            listed.once(each.item, f"{field}.item")
        keys = ordering_terms(self._comparison(entry.scale_version), entry.items)
        for each, key in zip(entry.items, keys, strict=True):
            each.term = key

    def interaction(self, entry: document.DocumentInteraction) -> None:
        self.checked.require_expert(entry.expert)
        self.checked.criterion(entry.source, "from")
        self.checked.criterion(entry.target, "to")
        require_two_criteria(entry.source, entry.target)
        entry.term = self._comparison(entry.scale_version).span_of(entry.term, "term")[0]
        self.seen.once(("interaction", entry.expert, entry.source, entry.target), "to")

    def _comparison(self, version: int | None) -> ScaleDefinition:
        return version_of(self.checked.scales[COMPARISON], version)

    def _vote(self, entry: document.DocumentJudgement | document.DocumentPriority) -> None:
        self.checked.require_expert(entry.expert)
        self._subject(entry)
        if entry.ballot > self.ballots.get(subject_key(entry), 1):
            raise InvalidError.of(
                "ballot", "invalid", _("The round's “ballots” do not go this far.")
            )

    def _subject(self, entry: Any) -> None:
        """An effect may since have left the chains of the round that it was rated in."""
        if entry.chain:
            self._in_round(entry.chain)
        else:
            self.checked.require_effect(entry.effect)

    def _in_round(self, code: str, field: str = "chain") -> None:
        self.checked.require_chain(code, field)
        if self.selection is not None and code not in self.selection:
            raise not_in_round(code, field)
