"""Released names that the product has no more use for, built on what replaced them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import QuerySet

from risk.actions.models import Action
from risk.actions.promises import least_risky, still_to_achieve
from risk.audit.filtering import Filtering
from risk.audit.lowered import SeverityHistory
from risk.common.errors import found
from risk.common.numbers import plain
from risk.common.users import User
from risk.document.exporting import export_state
from risk.document.snapshots import present_snapshot
from risk.editing.shapes import TypedRating
from risk.editing.typed_ratings import type_measured
from risk.exchange.downloads import title_block_of
from risk.exchange.updating import SheetUpdate
from risk.files.recognition.reading import Reading
from risk.files.recognition.words.roles import ImportOptions
from risk.files.workbooks.workbook import Page
from risk.files.workbooks.worksheet_table import Table, form_table
from risk.judging.models import Round
from risk.judging.rounds import round_of
from risk.ratings.evidence import Evidence
from risk.ratings.reading import Line
from risk.ratings.writing import writing
from risk.revisions.comparing import PRESENT, revision_number
from risk.revisions.services import revision_of
from risk.scales.criteria import Criteria
from risk.scales.definitions import Span
from risk.scales.models import Criterion, Scale
from risk.studies.access import member_of, no_such_study
from risk.studies.changes import Change
from risk.studies.models import HistoryEntry, Member, Study
from risk.studies.moments import at_one_moment
from risk.worksheet.models import Chain
from risk.worksheet.structure import Outline

MEMBERSHIP = (
    "FROM risk_member JOIN risk_study ON study_id = risk_study.id"
    " WHERE study_id = %s AND user_id = %s"
)
OWN_ANSWERS = (
    "FROM risk_judgement WHERE round_id = %s AND expert_id = %s AND chain_id BETWEEN %s AND %s"
)
USABLE_TOKEN = (
    "FROM accounts_apitoken JOIN accounts_user ON user_id = accounts_user.id"
    " WHERE digest = %s AND revoked_at IS NULL AND is_active"
)
VOTES = (
    "SELECT expert_id, count(*) FROM risk_judgement"
    " WHERE round_id = %s AND chain_id = %s AND ballot = %s GROUP BY expert_id"
)


class Marks(NamedTuple):
    pulse: int
    edition: Any


def marks_for(user: User, study_id: int) -> Marks:
    study = member_of(user, study_id).study
    return Marks(study.pulse, study.edition)


def round_with_study(study_id: int, number: int) -> Round:
    return round_of(found(Study.objects.filter(pk=study_id).first(), no_such_study()), number)


def first_found(things: list[Any], message: str) -> Any:
    return found(things[0] if things else None, message)


@dataclass(frozen=True)
class Wanted:
    chain: Chain
    criterion: Criterion
    scale: Scale
    ballot: int
    # None withdraws the answer.
    span: Span | None
    # None keeps the reason.
    reason: str | None


FILTERS: dict[str, Callable[[Line], bool]] = {
    "unrated": lambda line: any(cell.value is None for cell in line.ratings.values()),
    "high-severity": lambda line: line.high_severity,
    "special": lambda line: bool(line.chain.special_characteristic.strip()),
}


def visible(member: Member, answers: Any) -> QuerySet:
    return answers.visible_to(member)


def rated_as(line: Any, values: Mapping[str, Any]) -> Any:
    return line.with_ratings(values)


def best_expected(actions: Iterable[Action], criteria: Criteria) -> dict[str, Any]:
    return least_risky(actions, {x.key: 1 if x.riskier == "higher" else -1 for x in criteria.all})


def still_expected(
    planned: Iterable[Action], criteria: Criteria, before: Line, now: Line
) -> dict[str, Any]:
    return still_to_achieve(planned, before, now)


def type_measurement(
    change: Change, chain: Chain, criterion: Criterion, entry: TypedRating, first_round: Round
) -> None:
    with writing(change, [chain]) as writer:
        type_measured(writer, chain, criterion, entry)


def record_measurement(
    change: Change, chain: Chain, criterion: Criterion, old: float | None, new: float | None
) -> None:
    before, after = ({} if value is None else {"value": plain(value)} for value in (old, new))
    action = "measurement.saved" if after else "measurement.cleared"
    change.record_cell(action, chain, criterion, before, after)
    with writing(change) as writer:
        writer.touch([chain.pk])


def document_at(study: Study, state: str) -> dict[str, Any]:
    if state == PRESENT:
        with at_one_moment(study.pk) as current:
            return export_state(current, None)
    return dict(revision_of(study, revision_number(state)).document)


def worksheet_table(study: Study, form: str) -> Table:
    return form_table(present_snapshot(study), form)


def add_header_block(page: Page, study: Study, form_name: str, note: str = "") -> None:
    title_block_of(study).add_to(page, form_name, note)


def lowered_without_reason(
    study: Study, criteria: Criteria, evidence: Evidence, lines: list[Line]
) -> Iterator[tuple[Line, float]]:
    """Each with the severity that it was lowered from."""
    lowered = (
        []
        if evidence.severity_column is None
        else SeverityHistory(study, criteria, evidence).lowered()
    )
    return ((lines[item], peak) for item, peak in lowered if item < len(lines))


def matching_chains(outline: Outline, criteria: Criteria, query: Mapping[str, str]) -> list[Chain]:
    return outline.chains_with(Filtering(outline, criteria, query).chain_ids())


def preview_update(member: Member, reading: Reading, file_name: str) -> list[HistoryEntry] | None:
    return SheetUpdate(member, reading, file_name, ImportOptions()).preview()


def update_study(
    member: Member, reading: Reading, file_name: str, options: ImportOptions
) -> list[HistoryEntry]:
    return SheetUpdate(member, reading, file_name, options).apply()
