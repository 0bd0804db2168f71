from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from risk.common.errors import InvalidError
from risk.common.pages import page_of
from risk.judging.history_filters import FILTERS, KINDS, filtered_history, people_in_history
from risk.pages.access import study_page
from risk.pages.differences import custom_column_names, differences, in_words
from risk.studies.access import Right
from risk.studies.models import Member


@study_page(get=Right.READ)
def history(request: HttpRequest, member: Member) -> HttpResponse:
    try:
        listed, problems = page_of(request, filtered_history(member, request.GET.dict())), []
    except InvalidError as refusal:
        listed, problems = page_of(request, []), refusal.problems
    names = custom_column_names(member.study)
    context = {
        "page": listed,
        "entries": [(x, in_words(x.action), differences(x.before, x.after, names)) for x in listed],
        "problems": problems,
        "chosen": {key: x for key in FILTERS if (x := request.GET.get(key, "").strip())},
        "people": people_in_history(member),
        "kinds": [(key, name) for key, (name, _things) in KINDS.items()],
    }
    return render(request, "history.html", context, status=400 if problems else 200)
