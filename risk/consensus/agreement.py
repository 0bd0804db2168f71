"""How far the team agrees in a round, who leans which way, and whether it has converged."""

from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from methods.core.concordance import Concordance, Lean, kendall_w, lean
from methods.core.types import Floats
from risk.consensus.agenda import agenda_of
from risk.consensus.review import Cell, Review
from risk.judging.models import Round
from risk.judging.names import Names
from risk.judging.rounds import team_rounds
from risk.studies.models import Member

Json = dict[str, Any]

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
        return [c for c in self.cells if c.spread is not None and not c.disputes and not c.agreed]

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
            {"criterion": c.key, "name": c.name, "words": _in_words(each), **asdict(each)}
            for c, each in measured
        ]

    def leanings(self, member: Member) -> list[Json]:
        """Each expert and discipline against all the others, on each criterion."""
        names, experts = Names(member.study, member.user_id), self.review.experts
        groups = sorted(("expert", names.name(each), [i]) for i, each in enumerate(experts))
        for discipline in sorted({each.discipline for each in experts} - {""}):
            members = [i for i, each in enumerate(experts) if each.discipline == discipline]
            groups.append(("discipline", discipline, members))
        tables = {
            criterion.key: self._table(criterion.key) for criterion in self.review.criteria.rated
        }
        rows = []
        for kind, name, group in groups:
            leans = {}
            for criterion in self.review.criteria.rated:
                table = tables[criterion.key]
                voices = int((~np.isnan(table[group])).any(axis=1).sum())
                # A discipline of one is that person.
                if kind == "expert" or voices > names.hidden:
                    terms = self.review.criteria.histories[criterion.scale_key].current.terms
                    if found := lean(table, group):
                        leans[criterion.key] = _described(found, terms[-1].value - terms[0].value)
            rows += [{"kind": kind, "name": name, "criteria": leans}] if leans else []
        return rows

    def convergence(self) -> Json | None:
        """For a follow-up: its cells' spreads beside those of the round before."""
        judged = self.review.round
        earlier = team_rounds(judged.study).filter(number__lt=judged.number).last()
        if judged.kind != Round.Kind.FOLLOW_UP or earlier is None:
            return None
        before = {(c.chain.pk, c.criterion.pk): c for c in Review(earlier).standing_cells()}
        pairs = [(before.get((cell.chain.pk, cell.criterion.pk)), cell) for cell in self.cells]
        spreads = [
            (old.spread, new.spread)
            for old, new in pairs
            if old and old.spread is not None and new.spread is not None
        ]
        if not spreads:
            return None
        return {
            "since_round": earlier.number,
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


def _in_words(found: Concordance) -> str:
    if found.w is None:
        if found.experts < 2 or found.chains < 2:
            return _("Cannot be measured: that takes two experts who rated the same two chains.")
        return _("Cannot be measured: each expert gave all chains one rating.")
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
