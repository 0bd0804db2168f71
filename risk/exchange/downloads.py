from collections.abc import Mapping
from typing import Literal

from django.http import HttpResponse, JsonResponse
from pydantic import Field

from risk.common.attachments import attachment, file_name
from risk.common.shapes import Shape, parse
from risk.controls.plan import control_plan, process_flow
from risk.document.snapshots import present_snapshot
from risk.exchange.pdf_reports import present_report
from risk.exchange.scoring_sheets import scoring_workbook
from risk.exchange.whole_study import export_document
from risk.files.workbooks.control_plan import plan_workbook
from risk.files.workbooks.fmea import fmea_csv, fmea_workbook
from risk.files.workbooks.title_block import TitleBlock
from risk.files.workbooks.workbook import XLSX
from risk.rankings.current import current_ranking
from risk.studies.models import Member, Study
from risk.studies.moments import at_one_moment
from risk.studies.shapes import StudyHeader


class ExportOptions(Shape):
    kind: Literal["json", "xlsx", "csv", "pdf"] = Field("json", alias="as")
    form: Literal["aiag-4", "aiag-vda"] = Field("aiag-4", description="The order of the columns")
    separator: Literal["comma", "semicolon"] = Field("comma", description="For CSV")


def download(member: Member, query: Mapping[str, str]) -> HttpResponse:
    given = parse(
        ExportOptions, {key: query[key] for key in ("as", "form", "separator") if key in query}
    )
    name = member.study.name
    if given.kind == "xlsx":
        return attachment(export_workbook(member, given.form), XLSX, name, "xlsx")
    if given.kind == "csv":
        content = export_csv(member, given.form, ";" if given.separator == "semicolon" else ",")
        return attachment(content, "text/csv; charset=utf-8", name, "csv")
    return present_report(member) if given.kind == "pdf" else document_download(member)


def document_download(member: Member) -> HttpResponse:
    response = JsonResponse(export_document(member), json_dumps_params={"ensure_ascii": False})
    response["Content-Disposition"] = file_name(member.study.name, "json")
    return response


def sheet_download(member: Member, number: int, expert: str | None) -> HttpResponse:
    content = scoring_workbook(member, number, {"expert": expert or None})
    return attachment(content, XLSX, f"{member.study.name[:50]} round {number} scoring", "xlsx")


def export_csv(member: Member, form: str, separator: str) -> bytes:
    with at_one_moment(member.study_id) as study:
        snapshot = present_snapshot(study)
    return fmea_csv(snapshot, form, separator)


def export_workbook(member: Member, form: str) -> bytes:
    with at_one_moment(member.study_id) as study:
        snapshot, title = present_snapshot(study), title_block_of(study)
        compute_ranking = current_ranking(study)
    return fmea_workbook(snapshot, title, compute_ranking(), form)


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
