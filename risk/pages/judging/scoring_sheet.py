"""What the scoring page needs: one expert's view of the chains that are still blind."""

from collections import Counter, defaultdict
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Count, Exists, OuterRef, QuerySet

from risk.consensus.review import Cell, Review
from risk.judging.judgements import effect_group
from risk.judging.models import Judgement, Round
from risk.judging.rounds import blind_chains, of_latest_ballot
from risk.scales.criteria import Criteria, shared_criteria
from risk.studies.models import Member
from risk.worksheet.listing import Listing
from risk.worksheet.structure import Outline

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
        blind = blind_chains(judged)
        chains = Listing(Outline(member.study), blind)
        own = own.filter(Exists(blind.filter(pk=OuterRef("chain"))))
        first_gap = 0 if page else _first_gap(chains, own, rated)
    listed = Paginator(chains, CHAINS_TO_A_PAGE).get_page(page or first_gap // CHAINS_TO_A_PAGE + 1)
    shown = [chain.pk for chain in listed]
    answers = _own_answers(own.filter(chain__in=shown), criteria)
    answered_elsewhere = own.exclude(chain__in=shown).count() if only is None else 0

    sharing = defaultdict(list)
    for chain in listed:
        sharing[effect_group(chain)].append(chain)
    ballots = dict(judged.ballots.filter(chain__in=shown).values_list("chain", "number"))
    cells = Review(judged, list(listed)).cells_for_voters() if cells is None else cells
    earlier = _earlier_answers(member, judged, cells)
    return listed, {
        "total": len(chains) * rated,
        "leftElsewhere": (len(chains) - len(shown)) * rated - answered_elsewhere,
        "isWholeRound": not listed.has_other_pages(),
        "criteria": criteria.described(),
        "chains": [
            {
                "code": chain.code,
                "process": chain.failure_mode.process.name,
                "mode": chain.failure_mode.name,
                "effect": chain.effect,
                "cause": chain.cause,
                "prevention": chain.prevention,
                "detection": chain.detection,
                "ballot": ballots.get(chain.pk, 1),
                "textVersion": chain.text_version,
                # Only what is on this page: an answer goes nowhere that the expert cannot see.
                "sameEffect": [
                    other.code for other in sharing[effect_group(chain)] if other is not chain
                ],
                "answers": answers[chain.pk],
                "earlier": earlier[chain.pk],
            }
            for chain in listed
        ],
    }


def _first_gap(chains: Listing, own: QuerySet[Judgement], rated: int) -> int:
    """The position of the first chain that lacks an answer."""
    counted = own.values_list("chain", "chain__failure_mode__process").annotate(count=Count("pk"))
    finished = {chain: process for chain, process, _count in counted.filter(count__gte=rated)}
    counts = Counter(finished.values())
    process = next((pk for pk, count in chains.counts.items() if counts[pk] < count), None)
    positions = chains.ids_in(process) if process and rated else {}
    return next((position for pk, position in positions.items() if pk not in finished), 0)


def _own_answers(own: QuerySet[Judgement], criteria: Criteria) -> dict[int, dict[str, Any]]:
    answers: dict[int, dict[str, Any]] = defaultdict(dict)
    for each in own:
        scale = criteria.scales_by_id[each.scale_id].definition
        history = criteria.histories[scale.key]
        answers[each.chain_id][criteria.by_id[each.criterion_id].key] = {
            "value": scale.value_of(each.low, each.high),
            "reason": each.reason,
            "reworded": history.reworded_since(scale.version, each.low, each.high),
        }
    return answers


def _earlier_answers(member: Member, judged: Round, cells: list[Cell]) -> dict[int, Any]:
    """For a follow-up or a second vote: the team's answers without names, and this expert's own."""
    earlier = defaultdict[int, dict[str, Any]](dict)
    for cell in cells:
        own = next((vote for vote in cell.votes if vote.expert.user_id == member.user_id), None)
        earlier[cell.chain.pk][cell.criterion.key] = {
            "counts": cell.counts,
            "reasons": [{"value": v.value, "reason": v.reason} for v in cell.votes if v.reason],
            "own": own and {"value": own.value, "reason": own.reason},
            "agreed": cell.agreed_value,
            "stays": cell.agreed is not None and cell.agreed.round_id == judged.pk,
        }
    return earlier
