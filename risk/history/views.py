from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from risk.common.pages import page_of
from risk.history.models import HistoryEntry
from risk.history.reading import history_for
from risk.studies.access import Right, study_page
from risk.studies.models import Member


@study_page(get=Right.READ)
def history(request: HttpRequest, member: Member) -> HttpResponse:
    chain = request.GET.get("chain", "").strip()
    listed = page_of(request, history_for(member, chain))
    entries = [(entry, _in_words(entry.action), _differences(entry)) for entry in listed]
    return render(request, "history.html", {"page": listed, "entries": entries, "chain": chain})


def _in_words(name: str) -> str:
    return name.replace(".", " ").replace("_", " ").capitalize()


def _differences(entry: HistoryEntry) -> list[tuple[str, str, str]]:
    pairs = [
        (_in_words(field), _shown(entry.before, field), _shown(entry.after, field))
        for field in entry.before | entry.after
    ]
    return [pair for pair in pairs if pair[1] != pair[2]]


def _shown(values: dict[str, Any], field: str) -> str:
    value = values.get(field, "")
    if value is None:
        return _("can't judge") if field == "value" else ""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, list):
        return ("–" if field == "value" else ", ").join(map(str, value))
    if isinstance(value, dict):
        return "; ".join(f"{key}: {_shown(value, key)}" for key in value)
    return str(value)
