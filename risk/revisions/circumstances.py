from risk.consensus.agreement import Agreement
from risk.document.revision_shapes import (
    AgreementSummary,
    Circumstances,
    CriterionAgreement,
    TeamMember,
)
from risk.judging.models import THE_TEAM
from risk.judging.rounds import team_rounds
from risk.ratings.open_points import open_warnings
from risk.studies.models import Study

MOST_ROUNDS = 5


def circumstances_of(study: Study) -> Circumstances:
    """The team, how far it agreed in its latest rounds, and what it has left open."""
    members = study.members.order_by("pk").values("role", "discipline", "user__name")
    team = [
        TeamMember.model_validate({"name": x.pop("user__name"), **x}) for x in map(dict, members)
    ]
    rated = [each for each in team_rounds(study) if each.judgements.visible_to(THE_TEAM).exists()]
    summaries = [
        AgreementSummary(
            round=found.review.round.number,
            criteria=[
                CriterionAgreement(name=x["name"], w=x["w"], words=x["words"])
                for x in found.concordance()
            ],
            cells=len(found.cells),
            disputed=len(found.agenda),
            agreed=sum(bool(cell.agreed) for cell in found.cells),
        )
        for found in map(Agreement.of, rated[-MOST_ROUNDS:])
        if not found.obstacle
    ]
    return Circumstances(team=team, agreement=summaries, warnings=open_warnings(study))
