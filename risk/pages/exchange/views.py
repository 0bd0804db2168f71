from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from methods.jobs import REPUBLISH_AFTER
from risk.common.errors import InvalidError
from risk.common.pages import bound, page
from risk.common.users import signed_in
from risk.exchange import import_jobs
from risk.exchange.downloads import download
from risk.exchange.handed_in import HandedIn, import_file, preview_file
from risk.exchange.import_reports import ImportReport, report_of
from risk.exchange.models import ImportJob
from risk.exchange.samples import copy_sample
from risk.exchange.saved_mappings import forget_mapping
from risk.files.recognition.reading import Reading
from risk.files.tables.files import EXTENSIONS
from risk.pages.access import study_page
from risk.pages.differences import custom_column_names, differences, in_words
from risk.pages.exchange.mapping_offer import mapping_offer
from risk.pages.exchange.merge_questions import merge_options_in, merge_questions
from risk.pages.exchange.preview_form import PreviewForm, options_in
from risk.pages.exchange.sheet_view import sheet_views
from risk.ratings.reading import cells_of
from risk.studies.access import Right
from risk.studies.models import Member

# Up to these sizes an import takes about a second, and needs no worker.
CHAINS_AT_ONCE, DOCUMENT_BYTES_AT_ONCE = 1000, 2_000_000


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("File"), widget=forms.FileInput(attrs={"accept": f"{EXTENSIONS},.json"})
    )


@page("GET", "POST")
def import_study(request: HttpRequest) -> HttpResponse:
    return _choose_file(request, None)


@study_page(get=Right.LEAD, post=Right.LEAD)
def import_into_study(request: HttpRequest, member: Member) -> HttpResponse:
    return _choose_file(request, member)


def _choose_file(request: HttpRequest, member: Member | None) -> HttpResponse:
    form, problems = bound(UploadForm, request), []
    if form.is_valid():
        try:
            return _take(request, form.cleaned_data["file"], member)
        except InvalidError as refusal:
            problems = refusal.problems
    context = {"form": form, "problems": problems, "member": member}
    return render(request, "exchange/choose.html", context)


def _take(request: HttpRequest, uploaded: Any, member: Member | None) -> HttpResponse:
    user, file = signed_in(request), HandedIn.read(uploaded, uploaded.name)
    if not file.is_document:
        return redirect("preview", import_jobs.keep_upload(user, file, member).pk)
    if member or len(file.content) <= DOCUMENT_BYTES_AT_ONCE:
        return redirect("study", import_file(user, file, {}, member)[0].study_id)
    return redirect("import-job", import_jobs.submit(import_jobs.keep_upload(user, file), {}).pk)


@page("GET", "POST")
def preview(request: HttpRequest, upload_id: int) -> HttpResponse:
    upload = import_jobs.upload_of(signed_in(request), upload_id)
    member = import_jobs.member_for(upload)
    if (
        job := ImportJob.objects.filter(upload=upload)
        .exclude(status=ImportJob.Status.FAILED)
        .first()
    ):
        return redirect("import-job", job.pk)
    if request.method == "POST":
        # What is imported is what was on show, and not a control that has been touched since.
        shown = request.POST.get("shown", "")
        if "forget" in request.POST:
            forget_mapping(upload.user, request.POST["forget"])
            messages.success(request, _("Those corrections are forgotten."))
            return redirect(f"{request.path}?{QueryDict(shown).urlencode()}")
        options = _options(QueryDict(shown).dict(), member) | {
            "expect": request.POST.get("digest", "")
        }
        job = import_jobs.submit(upload, options, at_once="small" in request.POST)
        return redirect(f"{reverse('import-job', args=[job.pk])}?{QueryDict(shown).urlencode()}")
    query, file = request.GET.dict(), import_jobs.file_in(upload)
    options, report, problems = _options(query, member), None, []
    readings: list[Reading] = []
    try:
        report = preview_file(file, options, member, readings.append)
    except InvalidError as refusal:
        problems = refusal.problems
    if not readings and (options.get("mapping") or options.get("words")):
        # A choice that was refused must stay on show with its sheet, to be mended.
        with suppress(InvalidError):
            preview_file(file, options | {"mapping": {}, "words": {}}, member, readings.append)
    reading = next(iter(readings), None)
    form = _form(report, reading, options, member)
    sheets, doubts = sheet_views(reading, report, form, query.get("doubt", ""))
    names = custom_column_names(member.study) if member else {}
    context = {
        "upload": upload,
        "report": report,
        "problems": problems,
        "is_hopeless": bool(problems) and not options_in(query) and problems[0].field == "file",
        "form": form,
        "merging": merge_questions(query, report),
        "sheets": sheets,
        "doubts": doubts,
        "offer": mapping_offer(upload.user, reading, form, query),
        "is_small": report and report.chains <= CHAINS_AT_ONCE,
        "changes": [
            (in_words(each.action), each.subject, differences(each.before, each.after, names))
            for each in (report.changes if report else [])
        ],
        "shown": request.GET.urlencode(),
    }
    return render(request, "exchange/preview.html", context)


def _options(query: dict[str, str], member: Member | None) -> dict[str, Any]:
    return options_in(query) | (merge_options_in(query) if member else {})


def _form(
    report: ImportReport | None,
    reading: Reading | None,
    options: dict[str, Any],
    member: Member | None,
) -> PreviewForm:
    sheets = reading.file.sheets if reading else []
    return PreviewForm(
        report or (report_of(reading) if reading else None),
        options,
        is_new=member is None,
        custom=member.study.custom_columns.all() if member else (),
        has_several_sheets=sum(bool(each.rows) and not each.hidden for each in sheets) > 1,
    )


@page("GET")
def import_job(request: HttpRequest, job_id: int) -> HttpResponse:
    job = import_jobs.job_of(signed_in(request), job_id)
    if job.is_finished and "HX-Request" in request.headers:
        return HttpResponse(headers={"HX-Refresh": "true"})
    if job.study_id:
        messages.success(request, _("%s is imported.") % job.upload.name)
        if job.report and job.report["doubts"]:
            messages.info(request, _("The doubts about it are kept under History."))
        return redirect(_landing_page(job), job.study_id)
    waited_long = timezone.now() - job.created_at > REPUBLISH_AFTER
    return render(request, "exchange/job.html", {"job": job, "waited_long": waited_long})


def _landing_page(job: ImportJob) -> str:
    """A whole study opens at its front page, which has the list's first rows."""
    if not job.report:
        return "study"
    return "list" if job.study and cells_of(job.study).exists() else "worksheet"


@page("POST")
def open_sample(request: HttpRequest, key: str) -> HttpResponse:
    return redirect("study", copy_sample(signed_in(request), key).study_id)


@study_page(get=Right.READ)
def export_study(request: HttpRequest, member: Member) -> HttpResponse:
    return download(member, request.GET.dict(), of_record=True)
