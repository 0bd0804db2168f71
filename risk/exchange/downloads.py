from django.http import HttpResponse, JsonResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from risk.exchange.exporting import export_document
from risk.studies.models import Member


def document_download(member: Member) -> HttpResponse:
    name = slugify(member.study.name, allow_unicode=True)[:80] or "study"
    response = JsonResponse(export_document(member), json_dumps_params={"ensure_ascii": False})
    response["Content-Disposition"] = content_disposition_header(True, f"{name}.json") or ""
    return response
