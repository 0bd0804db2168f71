"""Which ratings a round asks for. By effect, effects take the place of a chain's severity."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from risk.judging.models import Round
from risk.judging.rounds import RoundChains, blind_chains, blind_effects, chains_in, effects_in
from risk.worksheet.effects import effects_by_chain, has_effects
from risk.worksheet.models import Chain, EffectLink, Subject
from risk.worksheet.structure import SEVERITY


class Asked(NamedTuple):
    subject: Subject
    # The subject, or the first chain that has it.
    chain: Chain
    criteria: list[str]
    ballot: int


def asked_subjects(
    judged: Round, chains: Sequence[Chain], criteria: list[str]
) -> list[tuple[Asked, bool]]:
    """Each with whether it is revealed. An effect comes once, before its first chain."""
    finder, listed = RoundChains(judged, set()), {}
    effects = effects_by_chain(judged.study, [x.pk for x in chains]) if judged.by_effect else {}
    for chain in chains:
        own = effects.get(chain.pk, [])
        keys = [key for key in criteria if key != SEVERITY or not own]
        questions: list[tuple[Subject, list[str]]] = [
            (x, [SEVERITY]) for x in own if not x.higher_mode
        ]
        for subject, asks in [*questions, (chain, keys)]:
            if subject not in listed:
                ballot = finder.ballot(subject)
                listed[subject] = (Asked(subject, chain, asks, ballot.number), ballot.revealed)
    return list(listed.values())


def questions_in(judged: Round, chains: Sequence[Chain], criteria: list[str]) -> list[Asked]:
    """Those that still take answers."""
    return [
        x for x, revealed in asked_subjects(judged, chains, criteria) if x.criteria and not revealed
    ]


def chains_to_rate(judged: Round) -> QuerySet[Chain]:
    """Those that are blind, or have an effect that is."""
    if not judged.by_effect:
        return blind_chains(judged)
    links = EffectLink.objects.filter(chain=OuterRef("pk"), effect__in=blind_effects(judged))
    return chains_in(judged).filter(Q(pk__in=blind_chains(judged)) | Exists(links))


def rating_questions(judged: Round, rated: int, answers: QuerySet) -> tuple[int, QuerySet]:
    """How many there are, with `rated` criteria, and those of the answers that are to them.

    What has been revealed takes no more answers, so nobody has it left to do.
    """
    chains = blind_chains(judged) if judged.is_open else chains_in(judged)
    count, asked = chains.count() * rated, Q(Exists(chains.filter(pk=OuterRef("chain"))))
    if judged.by_effect:
        effects = blind_effects(judged) if judged.is_open else effects_in(judged)
        links = EffectLink.objects.filter(chain=OuterRef("chain"))
        asked = asked & (~Q(criterion__key=SEVERITY) | ~Exists(links)) | Q(effect__in=effects)
        count += effects.count() - chains.filter(has_effects()).count()
    return count, answers.filter(asked)
