"""What the lead decides: agreed ratings, and a further round on what is still disputed."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from pydantic import Field, RootModel

from risk.common.errors import ConflictError, InvalidError, Problems, Seen
from risk.common.shapes import parse
from risk.common.wording import rating_in_words
from risk.consensus.agreement import Agreement
from risk.consensus.review import Cell, Review, Vote
from risk.judging import rounds
from risk.judging.models import Round
from risk.judging.shapes import CellValue
from risk.ratings.models import AgreedRating
from risk.ratings.writing import Writer, writing
from risk.scales.definitions import CANNOT_JUDGE, RatingValue, ScaleDefinition, Span
from risk.scales.models import Criterion
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member
from risk.worksheet.models import Chain, Subject
from risk.worksheet.structure import codes_in

RECORDED = "agreed_rating.recorded"


class AgreedValue(CellValue):
    base: RatingValue = Field(
        None, description="The agreed rating as you last saw it, or null. If it is another: 409"
    )


class AgreedRatings(RootModel[list[AgreedValue]]):
    pass


def agreed_in(judged: Round) -> QuerySet[AgreedRating]:
    live = judged.agreed.filter(chain__deletion=None).exclude(effect__removed=True)
    return live.select_related("chain", "effect", "criterion").order_by("pk")


def record_agreed(member: Member, number: int, data: Any) -> list[AgreedRating]:
    """All or none. The judgements stay as they are."""
    with changing(member, Right.LEAD) as change:
        judged, entries = rounds.round_of(change.study, number), parse(AgreedRatings, data).root
        chains = rounds.RoundChains(judged, *codes_in(entries))
        problems, seen, saved = Problems(), Seen(), []
        with writing(change, chains.subjects) as writer:
            for row, entry in enumerate(entries):
                with problems.at(row):
                    chain = chains.rated_in(entry)
                    criterion, scale = writer.criteria.rated_on_scale(entry.criterion)
                    seen.once((chain.ids, criterion.pk), "chain")
                    span = _agreed_span(scale.definition, entry)
                    if "base" in entry.model_fields_set:
                        _require_seen(writer, judged, chain, criterion, entry)
                    if span is None:
                        writer.withdraw(number, chain, criterion, "agreed_rating.withdrawn")
                        continue
                    given = {"reason": entry.reason, "ballot": chains.ballot(chain).number}
                    saved.append(writer.agree(judged, chain, criterion, span, RECORDED, **given))
            problems.raise_any()
        return saved


def accept_undisputed(member: Member, number: int) -> list[AgreedRating]:
    """Each takes its median answer, the narrowest if several are."""
    with changing(member, Right.LEAD) as change:
        judged = rounds.round_of(change.study, number)
        cells, ballots = Agreement.of(judged).undisputed, rounds.RoundChains(judged, set())
        with writing(change, [cell.subject for cell in cells]) as writer:
            return [
                writer.agree(
                    judged,
                    cell.subject,
                    cell.criterion,
                    _median_answer(cell),
                    RECORDED,
                    reason=_("Undisputed: the median of %d answers.") % len(cell.rated),
                    accepted=True,
                    ballot=ballots.ballot(cell.subject).number,
                    # Nobody has looked at it again, so one that is to review stays so.
                    text_version=cell.text_version,
                    turn=cell.turn,
                )
                for cell in cells
            ]


def _median_answer(cell: Cell) -> Span:
    def distance(vote: Vote) -> tuple[float, float]:
        return abs(vote.middle - (cell.median or 0)), vote.ends[1] - vote.ends[0]

    return min(cell.rated, key=distance).span


def open_further_round(member: Member, number: int) -> Round:
    """Its chains are in the order of the agenda, which a workshop then follows."""
    with changing(member, Right.LEAD) as change:
        reviewed = rounds.round_of(change.study, number)
        agenda = Agreement.of(reviewed).agenda
        if not agenda:
            raise ConflictError.of("", "nothing_disputed", _("No cell of this round is disputed."))
        chains = _chains_for(agenda)
        given = {"kind": "follow-up", "chains": [chain.code for chain in chains]}
        by_effect = reviewed.by_effect or any(cell.effect for cell in agenda)
        opened = rounds.open_round(
            member, given | {"severity": "by-effect" if by_effect else "by-chain"}
        )
        # Or confirming an earlier answer would undo what the team has settled on these chains.
        with writing(change) as writer:
            for cell in Review(opened, chains).standing_cells():
                if cell.agreed and not cell.contested and (cell.chain or by_effect):
                    writer.carry_over(cell.agreed, cell.subject, opened)
        return opened


def _chains_for(agenda: list[Cell]) -> list[Chain]:
    """An effect is asked for with a chain that has it: one on the agenda, if there is one."""
    disputed, chains = {cell.chain for cell in agenda}, dict[Chain, None]()
    for cell in agenda:
        using = (
            [cell.chain]
            if cell.chain
            else list(
                Chain.objects.filter(effect_links__effect=cell.effect, deletion=None).order_by("pk")
            )
        )
        chains[next((x for x in using if x in disputed or x in chains), using[0])] = None
    return list(chains)


def _agreed_span(scale: ScaleDefinition, entry: AgreedValue) -> Span | None:
    if entry.clear:
        return None
    if (span := scale.span_of(entry.value)) == CANNOT_JUDGE:
        raise InvalidError.of("value", "required", _("An agreed rating needs a value."))
    if not entry.reason.strip():
        raise InvalidError.of("reason", "required", _("Say why the team agreed on this."))
    return span


def _require_seen(
    writer: Writer, judged: Round, chain: Subject, criterion: Criterion, entry: AgreedValue
) -> None:
    scale = writer.criteria.histories[criterion.scale_key].current
    base, now = scale.span_of(entry.base, "base"), writer.agreed(judged.number, chain, criterion)
    if now is None and base != CANNOT_JUDGE:
        # A follow-up shows what an earlier round agreed, until the cell is rated again.
        review = (
            Review(judged, [chain]) if isinstance(chain, Chain) else Review(judged, [], [chain])
        )
        cells = review.standing_cells()
        now = next((x.agreed for x in cells if x.place == (chain.ids, criterion.pk)), None)
    if now is None:
        if base != CANNOT_JUDGE and not entry.clear:
            message = _("Someone else has withdrawn the agreed rating since you saw it.")
            raise ConflictError.of("base", "stale_edit", message)
        return
    # A request that is sent twice overwrites nobody.
    sent = None if entry.clear else (*scale.span_of(entry.value), entry.reason)
    if (now.low, now.high) != base and (now.low, now.high, now.reason) != sent:
        message = _("%(who)s has recorded %(value)s since you last saw this cell: “%(reason)s”")
        value = rating_in_words(scale.value_of(now.low, now.high))
        said = {"who": now.recorded_by or _("Someone"), "value": value, "reason": now.reason[:300]}
        raise ConflictError.of("base", "stale_edit", message % said)
