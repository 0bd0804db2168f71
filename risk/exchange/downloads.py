from collections.abc import Mapping
from typing import Literal

from django.http import HttpResponse, JsonResponse
from pydantic import Field

from risk.common.attachments import attachment, file_name
from risk.common.shapes import Shape, parse
from risk.exchange.pdf_reports import present_report
from risk.exchange.scoring_sheets import scoring_workbook
from risk.exchange.whole_study import export_document
from risk.files.workbooks.fmea import export_csv, export_workbook
from risk.files.workbooks.workbook import XLSX
from risk.studies.models import Member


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
