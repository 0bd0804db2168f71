from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify


def file_name(name: str, extension: str) -> str:
    """The header that offers a download under this name."""
    stem = slugify(name, allow_unicode=True)[:80] or "study"
    return content_disposition_header(True, f"{stem}.{extension}") or ""


def attachment(content: bytes, content_type: str, name: str, extension: str) -> HttpResponse:
    headers = {"Content-Disposition": file_name(name, extension)}
    return HttpResponse(content, content_type=content_type, headers=headers)
