"""Who has answered. This may be seen while a round is blind; what they answered may not."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet

from risk.judging.models import Ask, Ballot, Round
from risk.judging.questions import rating_questions
from risk.judging.rounds import blind_chains, chains_in, of_latest_ballot
from risk.studies.models import Expert, Role
from risk.worksheet.structure import SEVERITY


@dataclass(frozen=True)
class Progress:
    expert: Expert
    total: int
    left_by_ask: dict[str, int]

    @property
    def left(self) -> int:
        return sum(self.left_by_ask.values())

    @property
    def answered(self) -> int:
        return self.total - self.left

    @property
    def finished(self) -> bool:
        return self.left == 0


def progress_of(judged: Round) -> list[Progress]:
    """For each member who is an expert, and for anyone else who has answered."""
    questions = _questions(judged)
    counts = {
        ask: dict(answers.values("expert").annotate(n=Count("pk")).values_list("expert", "n"))
        for ask, (_total, answers) in questions.items()
    }
    answered = {expert for by_expert in counts.values() for expert in by_expert}
    return [
        Progress(
            expert,
            sum(total for total, _answers in questions.values()),
            {
                ask: max(total - counts[ask].get(expert.pk, 0), 0)
                for ask, (total, _answers) in questions.items()
            },
        )
        for expert in expected_experts(judged, answered)
    ]


def expected_experts(judged: Round, answered: set[int]) -> QuerySet[Expert]:
    members = Q(
        user__in=judged.study.members.filter(role=Role.EXPERT, user__is_active=True).values("user")
    )
    return judged.study.experts.filter(members | Q(pk__in=answered)).order_by("name", "pk")


def _questions(judged: Round) -> dict[str, tuple[int, QuerySet]]:
    """For each thing that the round asks for: how many questions there are, and the answers."""
    # A revealed chain takes no more answers, so nobody has it left to do.
    chains = blind_chains(judged) if judged.is_open else chains_in(judged)
    scale_keys = list(judged.study.criteria.values_list("scale_key", flat=True))
    count, rated, criteria = chains.count(), sum(map(bool, scale_keys)), len(scale_keys)
    questions: dict[str, tuple[int, QuerySet]] = {
        Ask.RATINGS: rating_questions(judged, rated, of_latest_ballot(judged.judgements.all())),
        Ask.PRIORITIES: (count, of_latest_ballot(judged.priorities.filter(chain__in=chains))),
        Ask.ORDERINGS: (rated, judged.orderings.exclude(criterion=None)),
        Ask.WEIGHTS: (1, judged.orderings.filter(criterion=None)),
        Ask.INTERACTIONS: (criteria * (criteria - 1), judged.interactions.all()),
    }
    return {ask: questions[ask] for ask in judged.asks}


def votes_cast(ballot: Ballot, effects: Sequence[Ballot] | None = None) -> dict[int, int]:
    """For each expert who has voted on the chain: on how many questions.

    `effects` are the ballots that take the place of its own severity, if any do.
    """
    asked = Q(chain=ballot.chain_id, ballot=ballot.number)
    if effects is not None:
        asked &= ~Q(criterion__key=SEVERITY)
    for each in effects or ():
        asked |= Q(effect=each.effect_id, ballot=each.number)
    return dict(ballot.round.judgements.filter(asked).values_list("expert").annotate(Count("pk")))
