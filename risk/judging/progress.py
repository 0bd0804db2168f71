"""Who has answered. This may be seen while a round is blind; what they answered may not."""

from dataclasses import dataclass

from django.db.models import Count, Q

from risk.judging.judgements import current_judgements
from risk.judging.models import Round
from risk.judging.rounds import blind_chains, chains_in
from risk.studies.models import Expert, Role


@dataclass(frozen=True)
class Progress:
    expert: Expert
    answered: int
    total: int

    @property
    def left(self) -> int:
        return self.total - self.answered

    @property
    def finished(self) -> bool:
        return self.left == 0


def progress_of(judged: Round) -> list[Progress]:
    """For each member who is an expert, and for anyone else who has answered."""
    study = judged.study
    # A revealed chain takes no more answers, so nobody has it left to do.
    chains = blind_chains(judged) if judged.is_open else chains_in(judged)
    total = chains.count() * study.criteria.exclude(scale_key="").count()
    cells = current_judgements(judged).filter(chain__in=chains).values("expert")
    counts = dict(cells.annotate(count=Count("pk")).values_list("expert", "count"))
    expected = Q(user__in=study.members.filter(role=Role.EXPERT).values("user"))
    experts = study.experts.filter(expected | Q(pk__in=list(counts))).order_by("name", "pk")
    return [Progress(expert, counts.get(expert.pk, 0), total) for expert in experts]
