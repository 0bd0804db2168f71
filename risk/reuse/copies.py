"""A new study from a copy of another."""

from typing import Any

from pydantic import Field

from risk.common.shapes import Name, Shape, parse
from risk.document.exporting import export_worksheet
from risk.document.importing import store_document
from risk.document.reading import check_document
from risk.judging.models import WORKSHEET_ROUND
from risk.ratings.reading import lines_of
from risk.ratings.rule import standing_ratings
from risk.ratings.stored_evidence import stored_evidence
from risk.scales.criteria import Criteria
from risk.studies.models import Member, Study
from risk.studies.moments import at_one_moment
from risk.worksheet.structure import Outline

Json = dict[str, Any]


class StudyCopy(Shape):
    name: Name
    ratings: bool = Field(False, description="Start from the values that stand, as if typed")


def copy_study(member: Member, data: Any) -> Member:
    """What the team decided about the old study, and who they were, stays with it."""
    given = parse(StudyCopy, data)
    with at_one_moment(member.study_id) as study:
        document = export_worksheet(study)
        rounds, earlier = _standing_values(study) if given.ratings else ([], {})
    document |= {"name": given.name, "number": "", "review_due": None, "rounds": rounds}
    document["processes"] = _for_a_new_study(document["processes"], earlier)
    return store_document(member.user, check_document(document), {"copy_of": study.name})


def _for_a_new_study(rows: list[Json], earlier: dict[str, list[Json]]) -> list[Json]:
    live = [row for row in rows if "deleted" not in row]
    for row in live:
        row.pop("justification", None)
        for below in row.keys() & {"processes", "failure_modes", "chains"}:
            row[below] = _for_a_new_study(row[below], earlier)
        if "earlier_texts" in row:
            row["earlier_texts"] = earlier.get(row["code"], [])
    return live


def _standing_values(study: Study) -> tuple[list[Json], dict[str, list[Json]]]:
    """The worksheet's round, and the earlier texts of the chains that have a rating to review."""
    criteria, chains = Criteria(study), Outline(study).chains()
    lines = lines_of(study, criteria, chains)
    marked = [x.chain for x in lines if any(state.review for state in x.ratings.values())]
    versions = {
        (marked[item].pk, criteria.all[column].key): min(x.text_version for x in rated.last_rated)
        for (item, column), rated in standing_ratings(
            stored_evidence(study, criteria, marked)
        ).items()
        if rated.last_rated
    }
    agreed, measurements = [], []
    for line in lines:
        for criterion in criteria.facts:
            state = line.ratings[criterion.key]
            cell = {"chain": line.chain.code, "criterion": criterion.key}
            if state.value is not None and criterion.scale:
                value = (
                    criterion.scale.current.value_at(state.value)
                    if state.typed is None
                    else state.typed
                )
                version = versions.get((line.chain.pk, criterion.key), 0)
                agreed.append(cell | {"value": value, "text_version": version})
            elif state.value is not None:
                measurements.append(cell | {"value": state.value})
    typed = {"number": WORKSHEET_ROUND, "agreed": agreed, "measurements": measurements}
    return [typed], {chain.code: chain.earlier_texts for chain in marked}
