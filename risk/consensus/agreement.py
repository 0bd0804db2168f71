"""How far the team agrees in a round, who leans which way, and whether it has converged."""

from collections import Counter
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from methods.core.concordance import Concordance, Lean, kendall_w, lean
from methods.core.types import Floats
from risk.consensus.agenda import agenda_of
from risk.consensus.review import Cell, Review, spreads_of
from risk.judging.models import Round
from risk.judging.names import Names
from risk.judging.rounds import blind_chains, blind_effects, team_rounds
from risk.studies.models import Member
from risk.worksheet.models import SubjectIds

Json = dict[str, Any]

NEARLY_ALIKE = 0.12  # Of the scale: one level of ten.
# A lean is consistent over this many chains, in this share of them, by this share of the scale.
FEWEST_CHAINS, ONE_WAY, LARGE = 5, 2 / 3, 0.08


@dataclass(frozen=True)
class Agreement:
    review: Review
    cells: list[Cell]
    agenda: list[Cell]

    @classmethod
    def of(cls, judged: Round) -> "Agreement":
        review = Review(judged)
        cells = review.cells()
        return cls(review, cells, agenda_of(cells, review.values))

    @property
    def undisputed(self) -> list[Cell]:
        """Not while a new vote is under way: what is accepted now would override it unseen."""
        judged = self.review.round
        blind: set[SubjectIds] = set()
        if judged.is_open:
            blind = {(pk, None) for pk in blind_chains(judged).values_list("pk", flat=True)}
            blind |= set(judged.ballots.filter(revealed=False).values_list("chain", "effect"))
            blind |= {(None, pk) for pk in blind_effects(judged).values_list("pk", flat=True)}
        settled = (
            c for c in self.cells if c.spread is not None and not c.disputes and not c.agreed
        )
        return [
            cell for cell in settled if cell.subject.ids not in blind and not cell.is_superseded
        ]

    @property
    def disputed_elsewhere(self) -> int:
        """In the cells that this round did not take in."""
        own = {(cell.item, cell.column) for cell in self.cells}
        others = [c for c in self.review.standing_cells() if (c.item, c.column) not in own]
        return len(agenda_of(others, self.review.values))

    @property
    def obstacle(self) -> str:
        """Why there is no agreement to speak of, if there is none."""
        voices = {vote.expert.pk for cell in self.cells for vote in cell.rated}
        if not voices:
            return _("No ratings have been revealed in this round.")
        if len(voices) == 1:
            return _("Only one expert has rated, so there is nobody to agree with.")
        if all(cell.spread is None for cell in self.cells):
            return _(
                "No two experts have rated the same cell, so their answers cannot be compared."
            )
        return ""

    def concordance(self) -> list[Json]:
        measured = [(c, kendall_w(self._table(c.key))) for c in self.review.criteria.rated]
        return [
            {
                "criterion": c.key,
                "name": c.name,
                "words": self._in_words(c.key, each),
                **asdict(each),
            }
            for c, each in measured
        ]

    def leanings(self, member: Member) -> list[Json]:
        """Each expert and discipline against all the others, on each criterion."""
        names, experts = Names(member.study, member.user_id), self.review.experts
        groups = sorted(("expert", names.name(each), [i]) for i, each in enumerate(experts))
        voices = {vote.expert for cell in self.cells for vote in cell.rated}
        sizes = Counter(each.discipline for each in voices)
        # One who is alone in a discipline can be worked out from the others' figures.
        gives_away = names.hidden and 1 in sizes.values()
        for discipline in [] if gives_away else sorted(set(sizes) - {""}):
            members = [i for i, each in enumerate(experts) if each.discipline == discipline]
            groups.append(("discipline", discipline, members))
        tables = {
            criterion.key: self._table(criterion.key) for criterion in self.review.criteria.rated
        }
        rows = []
        for kind, name, group in groups:
            leans = {}
            for criterion in self.review.criteria.rated:
                terms = self.review.criteria.histories[criterion.scale_key].current.terms
                if found := lean(tables[criterion.key], group):
                    leans[criterion.key] = _described(found, terms[-1].value - terms[0].value)
            rows += [{"kind": kind, "name": name, "criteria": leans}] if leans else []
        return rows

    def convergence(self) -> Json | None:
        """Its cells' spreads beside those of the round before, or else of its own first vote."""
        judged = self.review.round
        earlier = team_rounds(judged.study).filter(number__lt=judged.number).last()
        if judged.kind == Round.Kind.FOLLOW_UP and earlier:
            before = {c.place: c for c in Review(earlier).standing_cells()}
            pairs = [(before.get(x.place), x) for x in self.cells]
            spreads = [x for old, new in pairs if old and (x := spreads_of(old.votes, new.votes))]
            if spreads:
                return {"since_round": earlier.number} | self._narrowing(spreads)
        if spreads := [x for cell in self.cells if (x := cell.spreads_since_first_vote)]:
            return {"since_round": judged.number, "since_vote": 1} | self._narrowing(spreads)
        return None

    def _narrowing(self, spreads: list[tuple[float, float]]) -> Json:
        return {
            "narrower": sum(new < old for old, new in spreads),
            "unchanged": sum(new == old for old, new in spreads),
            "wider": sum(new > old for old, new in spreads),
            "mean_spread_before": fmean(old for old, _new in spreads),
            "mean_spread_now": fmean(new for _old, new in spreads),
            "still_disputed": len(self.agenda),
        }

    def _table(self, key: str) -> Floats:
        cells = [cell for cell in self.cells if cell.criterion.key == key]
        row_of = {expert.pk: position for position, expert in enumerate(self.review.experts)}
        table = np.full((len(row_of), len(cells)), np.nan)
        for column, cell in enumerate(cells):
            for vote in cell.rated:
                table[row_of[vote.expert.pk], column] = vote.middle
        return table

    def _in_words(self, key: str, found: Concordance) -> str:
        if found.w is None:
            if found.experts < 2 or found.chains < 2:
                return _("Cannot be measured: fewer than two chains were rated by all the experts.")
            return _("Cannot be measured: each expert gave all chains one rating.")
        spreads = [
            c.relative_spread for c in self.cells if c.criterion.key == key and c.spread is not None
        ]
        if found.w < 0.5 and max(spreads) < NEARLY_ALIKE:
            return _("W says little here: the answers are nearly the same, with little to order.")
        bands = [
            (0.7, _("Strong: they put the chains in much the same order.")),
            (0.5, _("Moderate: their orders are alike, with real differences.")),
            (0.3, _("Weak: their orders have little in common.")),
            (0, _("Hardly any: they may be reading the scale in different ways.")),
        ]
        words = next(text for least, text in bands if found.w >= least)
        if found.experts == 2 or found.chains < FEWEST_CHAINS:
            words += " " + _("With so few experts or chains, chance alone gives a high figure.")
        return words


def _described(found: Lean, span: float) -> Json:
    direction, count = ("higher", found.higher) if found.mean > 0 else ("lower", found.lower)
    is_consistent = (
        found.chains >= FEWEST_CHAINS
        and count >= ONE_WAY * found.chains
        and abs(found.mean) >= LARGE * span
    )
    return asdict(found) | {"consistently": direction if is_consistent else None}
