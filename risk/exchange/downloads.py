from collections.abc import Mapping
from typing import Literal

from django.http import HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from pydantic import Field

from risk.common.attachments import attachment, file_name
from risk.common.errors import InvalidError
from risk.common.shapes import Id, Ordinal, Shape, parse
from risk.controls.plan import control_plan, process_flow
from risk.document.snapshots import present_snapshot
from risk.document.states import stored_keys
from risk.exchange.exported_states import keep_state
from risk.exchange.pdf_reports import present_report, revision_report
from risk.exchange.scoring_sheets import scoring_workbook
from risk.exchange.whole_study import export_document
from risk.exchange.worksheet_files import Contents, Part, ranking_of_record, revision_contents
from risk.files.workbooks.control_plan import plan_workbook
from risk.files.workbooks.fmea import fmea_csv, fmea_workbook
from risk.files.workbooks.title_block import TitleBlock
from risk.files.workbooks.workbook import XLSX
from risk.rankings.current import current_ranking
from risk.revisions.services import revision_of
from risk.studies.models import Member, Study
from risk.studies.moments import at_one_moment
from risk.studies.shapes import StudyHeader


class ExportOptions(Shape):
    kind: Literal["json", "xlsx", "csv", "pdf"] = Field("json", alias="as")
    form: Literal["aiag-4", "aiag-vda"] = Field("aiag-4", description="For xlsx and CSV")
    separator: Literal["comma", "semicolon"] = Field("comma", description="For CSV")
    revision: Ordinal | None = Field(None, description="Its number; as it stands if left out")
    process: Id | None = Field(None, description="For xlsx and CSV: only this one, by its id")


class RevisionOptions(Shape):
    kind: Literal["pdf", "xlsx", "csv", "json"] = Field("pdf", alias="as")
    form: Literal["aiag-4", "aiag-vda"] = Field("aiag-4", description="For xlsx and CSV")
    separator: Literal["comma", "semicolon"] = Field("comma", description="For CSV")
    process: Id | None = Field(None, description="For xlsx and CSV: only this one, by its id")


def download(member: Member, query: Mapping[str, str], *, of_record: bool = False) -> HttpResponse:
    given = parse(ExportOptions, _options_in(query))
    if given.kind in ("xlsx", "csv"):
        return _worksheet_download(member, given, of_record)
    if given.process:
        message = _("One process can be had as xlsx or csv. The report and JSON are always whole.")
        raise InvalidError.of("process", "invalid", message)
    if given.revision is None:
        if given.kind == "pdf":
            return present_report(member, of_record=of_record)
        return document_download(member)
    revision = revision_of(member.study, given.revision)
    if given.kind == "pdf":
        return revision_report(revision)
    return _as_json(
        revision.document, f"{revision.document['name'][:60]} revision {revision.number}"
    )


def revision_download(member: Member, number: int, query: Mapping[str, str]) -> HttpResponse:
    revision_of(member.study, number)
    return download(member, {"as": "pdf", **query, "revision": str(number)})


def _options_in(query: Mapping[str, str]) -> dict[str, str | int]:
    given: dict[str, str | int] = {x: query[x] for x in ("as", "form", "separator") if x in query}
    for name in ("revision", "process"):
        if text := query.get(name):
            given[name] = (
                int(text) if text.isascii() and text.isdigit() and len(text) < 20 else text
            )
    return given


def _worksheet_download(member: Member, given: ExportOptions, of_record: bool) -> HttpResponse:
    content, name = _worksheet_file(member, given, of_record)
    return attachment(
        content, XLSX if given.kind == "xlsx" else "text/csv; charset=utf-8", name, given.kind
    )


def _worksheet_file(
    member: Member, given: ExportOptions, of_record: bool = False
) -> tuple[bytes, str]:
    compute_ranking = None
    with at_one_moment(member.study_id) as study:
        part = Part.of(study, given.process) if given.process else None
        if given.revision:
            whole = revision_contents(revision_of(study, given.revision))
        else:
            whole = Contents(present_snapshot(study), title_block_of(study), study.name)
            if given.kind == "xlsx":
                compute_ranking = current_ranking(study, of_record=of_record)
        keys = stored_keys(study)
    x = whole.narrowed_to(part)
    mark = keep_state(study, x.snapshot, keys, x.only)
    if given.kind == "csv":
        separator = ";" if given.separator == "semicolon" else ","
        return fmea_csv(x.snapshot, given.form, separator, x.only, mark), x.file_name
    ranking = compute_ranking() if compute_ranking else ranking_of_record(x.snapshot)
    return fmea_workbook(x.snapshot, x.title, ranking, given.form, x.only, mark), x.file_name


def document_download(member: Member) -> HttpResponse:
    return _as_json(export_document(member), member.study.name)


def _as_json(document: object, name: str) -> HttpResponse:
    response = JsonResponse(document, json_dumps_params={"ensure_ascii": False})
    response["Content-Disposition"] = file_name(name, "json")
    return response


def sheet_download(member: Member, number: int, expert: str | None) -> HttpResponse:
    content = scoring_workbook(member, number, {"expert": expert or None})
    return attachment(content, XLSX, f"{member.study.name[:50]} round {number} scoring", "xlsx")


def export_csv(member: Member, form: str, separator: str) -> bytes:
    named = "semicolon" if separator == ";" else "comma"
    options = parse(ExportOptions, {"as": "csv", "form": form, "separator": named})
    return _worksheet_file(member, options)[0]


def export_workbook(member: Member, form: str) -> bytes:
    return _worksheet_file(member, parse(ExportOptions, {"as": "xlsx", "form": form}))[0]


def plan_download(member: Member) -> HttpResponse:
    with at_one_moment(member.study_id) as study:
        title, lines, steps = title_block_of(study), control_plan(study), process_flow(study)
    return attachment(
        plan_workbook(title, lines, steps), XLSX, f"{study.name[:60]} control plan", "xlsx"
    )


def title_block_of(study: Study) -> TitleBlock:
    return TitleBlock(
        StudyHeader.model_construct(**{x: getattr(study, x) for x in StudyHeader.model_fields}),
        list(study.members.order_by("pk").values_list("user__name", flat=True)),
        study.rounds.filter(is_open=True).values_list("number", flat=True).first(),
    )
