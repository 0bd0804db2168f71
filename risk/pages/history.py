from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from risk.common.pages import page_of
from risk.judging.history import history_for
from risk.pages.access import study_page
from risk.pages.differences import differences, in_words
from risk.studies.access import Right
from risk.studies.models import Member


@study_page(get=Right.READ)
def history(request: HttpRequest, member: Member) -> HttpResponse:
    chain = request.GET.get("chain", "").strip()
    listed = page_of(request, history_for(member, chain))
    entries = [
        (entry, in_words(entry.action), differences(entry.before, entry.after)) for entry in listed
    ]
    return render(request, "history.html", {"page": listed, "entries": entries, "chain": chain})
