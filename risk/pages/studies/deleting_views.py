from contextlib import suppress

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.common.errors import ConflictError
from risk.common.pages import page, page_of
from risk.common.users import signed_in
from risk.pages.access import study_page
from risk.studies import deleting
from risk.studies.access import Right
from risk.studies.models import Member


@study_page(post=Right.LEAD)
def delete_study(request: HttpRequest, member: Member) -> HttpResponse:
    deleting.delete_study(member)
    messages.success(request, _("“%s” is deleted.") % member.study.name)
    return redirect("deleted-studies")


@page("GET")
def deleted_studies(request: HttpRequest) -> HttpResponse:
    listed = page_of(request, deleting.restorable(signed_in(request)))
    studies = [(lead.study, deleting.restorable_until(lead.study)) for lead in listed]
    return render(request, "studies/deleted.html", {"page": listed, "studies": studies})


@page("POST")
def restore_study(request: HttpRequest, study_id: int) -> HttpResponse:
    # It is back already after a double click.
    with suppress(ConflictError):
        deleting.restore_study(signed_in(request), study_id)
    messages.success(request, _("The study is restored."))
    return redirect("study", study_id)
