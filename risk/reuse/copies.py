"""A new study from a copy of another."""

from collections.abc import Iterator
from typing import Any

from pydantic import Field

from risk.common.shapes import Name, Shape, parse
from risk.document.exporting import export_worksheet
from risk.document.importing import store_document
from risk.document.reading import check_document
from risk.document.sparse import Json, sparse
from risk.judging.models import WORKSHEET_ROUND
from risk.ratings.method_input import as_input, pooled
from risk.ratings.rule import own_ratings
from risk.ratings.stored_evidence import stored_evidence
from risk.ratings.values import values_from
from risk.scales.criteria import Criteria
from risk.studies.models import Member, Study
from risk.studies.moments import at_one_moment
from risk.worksheet.effects import live_effects
from risk.worksheet.structure import Outline

BELOW = ("processes", "failure_modes", "chains")
# By a chain's code and None, or None and an effect's.
Earlier = dict[tuple[str | None, str | None], list[Any]]


class StudyCopy(Shape):
    name: Name
    ratings: bool = Field(False, description="Start from the values that stand, as if typed")


def copy_study(member: Member, data: Any) -> Member:
    """What the team decided about the old study, and who they were, stays with it."""
    given = parse(StudyCopy, data)
    with at_one_moment(member.study_id) as study:
        document = export_worksheet(study)
        rounds, earlier = _standing_values(study) if given.ratings else ([], {})
    document |= {"name": given.name, "number": "", "rounds": rounds}
    document |= dict.fromkeys(("review_due", "started_on", "revised_on")) | {
        "team": "",
        "plan_stage": "",
    }
    document["processes"] = _for_a_new_study(document["processes"], earlier)
    document["effects"] = [
        each | {"earlier_texts": earlier.get((None, each["code"]), [])}
        for each in document.get("effects", [])
        if not each.get("removed")
    ]
    _drop_links_to_deleted_rows(document)
    return store_document(member.user, check_document(document), {"copy_of": study.name})


def _for_a_new_study(rows: list[Json], earlier: Earlier) -> list[Json]:
    live = [row for row in rows if "deleted" not in row]
    for row in live:
        row.pop("justification", None)
        for below in row.keys() & BELOW:
            row[below] = _for_a_new_study(row[below], earlier)
        if "earlier_texts" in row:
            row["earlier_texts"] = earlier.get((row["code"], None), [])
    return live


def _all_below(row: Json) -> Iterator[Json]:
    for inner in (x for below in BELOW for x in row.get(below, [])):
        yield inner
        yield from _all_below(inner)


def _drop_links_to_deleted_rows(document: Json) -> None:
    rows = [*_all_below(document), *document["effects"]]
    modes, processes = {x["code"] for x in rows if "chains" in x}, {x.get("id") for x in rows}
    for row in rows:
        gone = [name for name in ("caused_by", "failure_mode") if row.get(name) not in modes]
        if "work_element" in row and row["work_element"] not in processes:
            gone += ["work_element", "element_function"]
        for name in gone:
            row.pop(name, None)


def _standing_values(study: Study) -> tuple[list[Json], Earlier]:
    """The worksheet's round, and the earlier texts of what has a rating to review.

    Each rating stays with the chain or effect that it was given to, so the rule gives the same.
    """
    criteria, effects = Criteria(study), list(live_effects(study).values_list("pk", flat=True))
    evidence = stored_evidence(study, criteria, Outline(study).chains(), None, effects)
    own, flat = own_ratings(evidence), evidence.flat()
    agreed, measurements, earlier = [], [], {}
    for item, values in enumerate(values_from(flat, own, pooled(as_input(flat, own)))):
        chain, effect = codes = evidence.codes(item)
        is_marked = any(state.review for state in values.ratings.values())
        if is_marked:
            earlier[codes] = list(evidence.wordings[item].earlier)
        for column, criterion in enumerate(criteria.facts):
            state = values.ratings[criterion.key]
            cell = sparse(chain=chain, effect=effect, criterion=criterion.key)
            if state.value is not None and criterion.scale:
                rated, scale = own[item, column], criterion.scale.current
                value = scale.value_at(state.value) if state.typed is None else state.typed
                version = min(x.text_version for x in rated.last_rated) if is_marked else 0
                agreed.append(cell | {"value": value, "text_version": version, "turn": rated.turn})
            elif state.value is not None:
                measurements.append(cell | {"value": state.value})
    return [{"number": WORKSHEET_ROUND, "agreed": agreed, "measurements": measurements}], earlier
