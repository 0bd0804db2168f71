"""A round's revealed answers, cell by cell. All that consensus shows is read from here."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
from django.db.models import Q

from risk.common.queries import at_least
from risk.judging.models import THE_TEAM, Ask, Judgement, Round, about
from risk.judging.rounds import effects_in
from risk.ratings.disputes import WIDE
from risk.ratings.evidence import Answer, Evidence
from risk.ratings.method_input import as_input, pooled
from risk.ratings.models import AgreedRating
from risk.ratings.rule import own_ratings
from risk.ratings.severity import with_severities
from risk.ratings.standing import Standing
from risk.ratings.stored_evidence import stored_evidence
from risk.scales.criteria import Criteria
from risk.scales.definitions import ScaleDefinition, Span
from risk.scales.models import Criterion
from risk.studies.models import Expert
from risk.worksheet.effects import live_effects
from risk.worksheet.models import Chain, Effect, Subject, SubjectIds
from risk.worksheet.structure import Outline


@dataclass(frozen=True)
class Vote:
    expert: Expert
    span: Span
    # A number, [low, high], or None for "can't judge".
    value: Any
    reason: str

    @property
    def ends(self) -> list[float]:
        return self.value if isinstance(self.value, list) else [self.value, self.value]

    @property
    def middle(self) -> float:
        return sum(self.ends) / 2


@dataclass
class Cell:
    # None for an effect's severity.
    chain: Chain | None
    criterion: Criterion
    scale: ScaleDefinition
    item: int
    column: int
    votes: list[Vote]
    median: float | None
    agreed: AgreedRating | None
    # A later vote differs from the agreed rating.
    contested: bool
    # Why it is on the agenda; see agenda.py.
    disputes: list[str] = field(default_factory=list)
    priorities: list[str] = field(default_factory=list)
    # If its round voted more than once: the votes as they stood after the first.
    first_votes: list[Vote] = field(default_factory=list)
    # The oldest of the chain's texts that its latest vote was on.
    text_version: int = 0
    turn: int = 0
    effect: Effect | None = None
    # For a severity that is passed down: by chain, the levels that its answers lead to there.
    bears_on: dict[int, frozenset[tuple[int, int]]] = field(default_factory=dict)
    # The chain's effects have been rated since, so that its own severity counts no more.
    is_superseded: bool = False

    @property
    def subject(self) -> Subject:
        return cast(Subject, self.chain or self.effect)

    @property
    def place(self) -> tuple[SubjectIds, int]:
        return self.subject.ids, self.criterion.pk

    @property
    def anchor(self) -> str:
        """Unique among the cells on one chain's page."""
        return f"effect-{self.effect.pk}" if self.effect else self.criterion.key

    @property
    def rated(self) -> list[Vote]:
        return [vote for vote in self.votes if vote.value is not None]

    @property
    def spread(self) -> float | None:
        """None with fewer than two answers, which can neither agree nor disagree."""
        middles = [vote.middle for vote in self.rated]
        return max(middles) - min(middles) if len(middles) > 1 else None

    @property
    def relative_spread(self) -> float:
        return (self.spread or 0) / (self.scale.terms[-1].value - self.scale.terms[0].value)

    @property
    def is_wide(self) -> bool:
        return self.relative_spread >= WIDE

    @property
    def spreads_since_first_vote(self) -> tuple[float, float] | None:
        return spreads_of(self.first_votes, self.votes)

    @property
    def agreed_value(self) -> Any:
        return self.agreed and self.scale.value_of(self.agreed.low, self.agreed.high)

    @property
    def counts(self) -> list[float]:
        """For each level. A range is shared among the levels that it covers."""
        counts = [0.0] * len(self.scale.terms)
        for vote in self.rated:
            low, high = (self.scale.positions[key] for key in vote.span)
            for position in range(low, high + 1):
                counts[position] += 1 / (high - low + 1)
        return counts


class Review:
    """The answers that stand as of the round. `chains` narrows it; by default, the whole study.

    The chains' effects are taken in, and any `effects` beside them.
    """

    def __init__(
        self, judged: Round, chains: Sequence[Chain] | None = None, effects: Sequence[Effect] = ()
    ) -> None:
        study = judged.study
        self.round, self.criteria = judged, Criteria(study)
        self.chains = Outline(study).chains() if chains is None else list(chains)
        self.experts = list(study.experts.order_by("pk"))
        evidence = stored_evidence(
            study, self.criteria, self.chains, judged.number, [x.pk for x in effects]
        )
        self._subjects: dict[int, Subject] = {
            **dict(enumerate(self.chains)),
            **self._effects(evidence, effects),
        }
        own = own_ratings(evidence)
        self._standing = {place: x for place, x in own.items() if place[0] in self._subjects}
        self._passed = {
            place: x
            for place, x in with_severities(evidence, own).items()
            if place[0] < len(self.chains)
        }
        self._bears_on: dict[tuple[int, int], dict[int, Any]] = defaultdict(dict)
        for (item, column), standing in self._passed.items():
            for source in standing.sources:
                self._bears_on[source.item, column][item] = source.leads_to
        # With the agreed ratings, as a ranking has them; and without.
        self.values = pooled(as_input(evidence, self._passed))
        self._medians = pooled(as_input(evidence.flat(), self._standing) | {"agreed": []}).values

        where = Q(round__study=study) & (Q() if chains is None else about(self._subjects.values()))
        given = Judgement.objects.visible_to(THE_TEAM).filter(where).exclude(reason="")
        place = ("round__number", "chain", "effect", "criterion", "expert", "ballot")
        self._reasons = {row[:-1]: row[-1] for row in given.values_list(*place, "reason")}
        self._agreed = {
            (each.round.number, each.ids, each.criterion_id): each
            for each in AgreedRating.objects.filter(where).select_related("round")
        }

    def _effects(self, evidence: Evidence, named: Sequence[Effect]) -> dict[int, Effect]:
        theirs = {x.item for item in range(len(self.chains)) for x in evidence.above.get(item, ())}
        items = {evidence.item(x)["code"]: x for x in evidence.effects if x not in evidence.above}
        codes = {code for code, item in items.items() if item in theirs} | {x.code for x in named}
        stored = at_least(live_effects(self.round.study), "code", codes)
        return {items[x.code]: x for x in stored if x.code in codes and x.code in items}

    def standing_cells(self) -> list[Cell]:
        """Whichever round they come from."""
        return [self._cell(*place) for place in self._places()]

    def _places(self) -> list[tuple[int, int]]:
        return sorted(self._standing, key=lambda place: (place[0] < len(self.chains), place))

    def cells_for_voters(self) -> list[Cell]:
        """What voters look back on: in a follow-up, that includes the earlier rounds' answers."""
        return self.standing_cells() if self.round.kind == Round.Kind.FOLLOW_UP else self.cells()

    def cells(self) -> list[Cell]:
        """This round's. In a follow-up, that takes in the answers of those who stayed silent."""
        judged, carried = self.round, set[SubjectIds]()
        if judged.kind == Round.Kind.FOLLOW_UP and Ask.RATINGS in judged.asks:
            carried = set(judged.ballots.values_list("chain", "effect"))
            if not judged.is_open:
                everything = judged.study.chains if judged.all_chains else judged.selection
                carried = {(pk, None) for pk in everything.values_list("pk", flat=True)}
                carried |= {(None, pk) for pk in effects_in(judged).values_list("pk", flat=True)}
        return [
            self._cell(*place)
            for place in self._places()
            if (self._subjects[place[0]].ids in carried and not self._is_superseded(*place))
            or (
                self._standing[place].round == judged.number
                and not _is_carried_over(self._standing[place])
            )
        ]

    def _is_superseded(self, item: int, column: int) -> bool:
        passed = self._passed.get((item, column))
        return bool(passed and passed.sources) and item not in self._bears_on[item, column]

    def _cell(self, item: int, column: int) -> Cell:
        subject, criterion = self._subjects[item], self.criteria.all[column]
        scale, standing = (
            self.criteria.histories[criterion.scale_key].current,
            self._standing[item, column],
        )

        def vote(expert: Expert, answer: Answer) -> Vote:
            place = (answer.round, *subject.ids, criterion.pk, expert.pk, answer.ballot)
            value = scale.value_of(answer.low, answer.high)
            return Vote(expert, (answer.low, answer.high), value, self._reasons.get(place, ""))

        votes = [vote(self.experts[expert], answer) for expert, answer in standing.answers.items()]
        # By what was said, never by who said it.
        votes.sort(
            key=lambda each: (each.value is None, each.value is not None and each.ends, each.reason)
        )
        median = float(self._medians[item, column])
        agreed = standing.agreed and self._agreed.get((standing.round, subject.ids, criterion.pk))
        return Cell(
            subject if isinstance(subject, Chain) else None,
            criterion,
            scale,
            item,
            column,
            votes,
            None if math.isnan(median) else median,
            agreed or None,
            standing.contested,
            first_votes=[vote(self.experts[i], x) for i, x in (standing.first_vote or {}).items()],
            text_version=min((x.text_version for x in standing.last_rated), default=0),
            turn=standing.turn,
            effect=subject if isinstance(subject, Effect) else None,
            bears_on=self._bears_on.get((item, column), {}),
            is_superseded=self._is_superseded(item, column),
        )


def spreads_of(old: list[Vote], new: list[Vote]) -> tuple[float, float] | None:
    """Among the experts who rated it both times: one who bows out has not come closer."""
    before, now = (
        {x.expert: x.middle for x in votes if x.value is not None} for votes in (old, new)
    )
    if len(both := before.keys() & now.keys()) < 2:
        return None
    return float(np.ptp([before[x] for x in both])), float(np.ptp([now[x] for x in both]))


def _is_carried_over(standing: Standing) -> bool:
    """Such an agreed rating is in its round from the start, before anything is revealed."""
    return standing.agreed is not None and standing.agreed.ballot == 0
