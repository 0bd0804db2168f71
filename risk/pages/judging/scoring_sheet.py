"""What the scoring page needs: one expert's view of the chains that are still blind."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Count, QuerySet

from risk.consensus.review import Cell, Review
from risk.judging.judgements import effect_group
from risk.judging.models import Judgement, Round, about
from risk.judging.questions import Asked, chains_to_rate, questions_in, rating_questions
from risk.judging.rounds import blind_chains, blind_effects, chains_in, of_latest_ballot
from risk.scales.criteria import Criteria, shared_criteria
from risk.studies.models import Member
from risk.worksheet.effects import has_effects
from risk.worksheet.listing import PROCESS_OF, Listing
from risk.worksheet.models import Chain, Effect, SubjectIds
from risk.worksheet.structure import SEVERITY, Outline
from risk.worksheet.words import effect_levels

CHAINS_TO_A_PAGE = 100


def scoring_sheet(
    member: Member,
    judged: Round,
    page: str | None,
    only: list[Any] | None = None,
    cells: list[Cell] | None = None,
) -> tuple[Page, dict[str, Any]]:
    """`cells` are those that voters look back on, if the caller has read them for `only`."""
    criteria = Criteria(member.study) if cells is None else shared_criteria(member.study)
    own = of_latest_ballot(judged.judgements.given_by(member))
    chains: Any = only
    first_gap, rated = 0, len(criteria.rated)
    if only is None:
        chains = Listing(Outline(member.study), chains_to_rate(judged))
        total, own = rating_questions(judged, rated, own)
        first_gap = 0 if page else _first_gap(judged, chains, own, rated)
    listed = Paginator(chains, CHAINS_TO_A_PAGE).get_page(page or first_gap // CHAINS_TO_A_PAGE + 1)
    asked = questions_in(judged, list(listed), [each.key for each in criteria.rated])
    subjects = [each.subject for each in asked]
    answers = _own_answers(own.filter(about(subjects)), criteria)
    here, elsewhere = sum(len(each.criteria) for each in asked), 0
    if only is None:
        elsewhere = total - here - own.exclude(about(subjects)).count()

    sharing = defaultdict(list)
    for each in asked:
        if isinstance(each.subject, Chain) and SEVERITY in each.criteria:
            sharing[effect_group(each.subject)].append(each.subject.code)
    cells = Review(judged, list(listed)).cells_for_voters() if cells is None else cells
    earlier = _earlier_answers(member, judged, cells)
    return listed, {
        "total": here if only is not None else total,
        "leftElsewhere": elsewhere,
        "isWholeRound": not listed.has_other_pages(),
        "criteria": criteria.described(),
        "chains": [
            _described(each, member.study.kind, sharing)
            | {"answers": answers[each.subject.ids], "earlier": earlier[each.subject.ids]}
            for each in asked
        ],
    }


def _described(asked: Asked, kind: str, sharing: dict[Hashable, list[str]]) -> dict[str, Any]:
    subject, chain = asked.subject, asked.chain
    described = {
        "code": subject.code,
        "asks": asked.criteria,
        "ballot": asked.ballot,
        "textVersion": subject.text_version,
        "process": chain.failure_mode.process.name,
        "special": chain.special_characteristic,
    }
    if isinstance(subject, Effect):
        level = effect_levels(kind).get(subject.level, "")
        named = {"mode": subject.text, "level": str(level), "effectOf": chain.failure_mode.name}
        return described | named | {"isEffect": True, "sameEffect": [], "special": ""}
    texts = {name: getattr(chain, name) for name in ("effect", "cause", "prevention", "detection")}
    # Only what is on this page: an answer goes nowhere that the expert cannot see.
    alike = [code for code in sharing.get(effect_group(chain), []) if code != chain.code]
    return described | texts | {"mode": chain.failure_mode.name, "sameEffect": alike}


def _first_gap(judged: Round, chains: Listing, own: QuerySet[Judgement], rated: int) -> int:
    """The position of the first chain that lacks an answer, for itself or for an effect."""
    counts, blind = dict(own.values_list("chain").annotate(Count("pk"))), blind_chains(judged)
    spared = set(
        blind.filter(has_effects()).values_list("pk", flat=True) if judged.by_effect else ()
    )
    unrated = blind_effects(judged).exclude(pk__in=own.exclude(effect=None).values("effect"))
    waiting = chains_in(judged).filter(effect_links__effect__in=unrated)
    gaps = dict(waiting.values_list("pk", PROCESS_OF))
    for pk, process in blind.values_list("pk", PROCESS_OF):
        if counts.get(pk, 0) < rated - (pk in spared):
            gaps[pk] = process
    processes = set(gaps.values())
    first = next((pk for pk in chains.counts if pk in processes), None)
    positions = chains.ids_in(first) if first else {}
    return next((position for pk, position in positions.items() if pk in gaps), 0)


def _own_answers(own: QuerySet[Judgement], criteria: Criteria) -> dict[SubjectIds, dict[str, Any]]:
    answers: dict[SubjectIds, dict[str, Any]] = defaultdict(dict)
    for each in own:
        scale = criteria.scales_by_id[each.scale_id].definition
        history = criteria.histories[scale.key]
        answers[each.ids][criteria.by_id[each.criterion_id].key] = {
            "value": scale.value_of(each.low, each.high),
            "reason": each.reason,
            "reworded": history.reworded_since(scale.version, each.low, each.high),
        }
    return answers


def _earlier_answers(member: Member, judged: Round, cells: list[Cell]) -> dict[SubjectIds, Any]:
    """For a follow-up or a second vote: the team's answers without names, and this expert's own."""
    earlier = defaultdict[SubjectIds, dict[str, Any]](dict)
    for cell in cells:
        own = next((vote for vote in cell.votes if vote.expert.user_id == member.user_id), None)
        earlier[cell.subject.ids][cell.criterion.key] = {
            "counts": cell.counts,
            "reasons": [{"value": v.value, "reason": v.reason} for v in cell.votes if v.reason],
            "own": own and {"value": own.value, "reason": own.reason},
            "agreed": cell.agreed_value,
            "stays": cell.agreed is not None and cell.agreed.round_id == judged.pk,
        }
    return earlier
