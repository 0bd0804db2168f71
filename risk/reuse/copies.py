"""A new study from a copy of another."""

from typing import Any

from pydantic import Field

from risk.common.shapes import Name, Shape, parse
from risk.document.exporting import export_worksheet
from risk.document.importing import store_document
from risk.document.reading import check_document
from risk.judging.models import WORKSHEET_ROUND
from risk.ratings.reading import lines_of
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
        rounds = [_standing_values(study)] if given.ratings else []
    document |= {"name": given.name, "number": "", "review_due": None, "rounds": rounds}
    document["processes"] = _for_a_new_study(document["processes"])
    return store_document(member.user, check_document(document), {"copy_of": study.name})


def _for_a_new_study(rows: list[Json]) -> list[Json]:
    return [
        {
            key: _for_a_new_study(value) if isinstance(value, list) else value
            for key, value in row.items()
            if key != "justification"
        }
        for row in rows
        if "deleted" not in row
    ]


def _standing_values(study: Study) -> Json:
    criteria, agreed, measurements = Criteria(study), [], []
    for line in lines_of(study, criteria, Outline(study).chains()):
        for criterion in criteria.facts:
            state, cell = (
                line.ratings[criterion.key],
                {"chain": line.chain.code, "criterion": criterion.key},
            )
            if state.value is not None and criterion.scale:
                value = (
                    criterion.scale.current.value_at(state.value)
                    if state.typed is None
                    else state.typed
                )
                agreed.append(cell | {"value": value})
            elif state.value is not None:
                measurements.append(cell | {"value": state.value})
    return {"number": WORKSHEET_ROUND, "agreed": agreed, "measurements": measurements}
