from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from risk.common.folding import folded
from risk.pages.access import study_page
from risk.pages.net_picture import Picture
from risk.ratings.failure_net import net_of
from risk.studies.access import Right
from risk.studies.models import Member
from risk.worksheet.models import FailureMode
from risk.worksheet.structure import FAILURE_MODE, Outline
from risk.worksheet.words import effect_levels

MOST_CHOICES = 200
# Side by side, more would be too narrow to read. Such a net is drawn as an outline.
MOST_COLUMNS = 8
# On paper, more would part a mode from its causes by whole pages. It prints as an outline.
MOST_ROWS = 24


@study_page(get=Right.READ)
def net(request: HttpRequest, member: Member, row_id: int) -> HttpResponse:
    picture = Picture(net_of(member.study, row_id))
    context = {
        "picture": picture,
        "is_deep": picture.columns > MOST_COLUMNS,
        "is_long": picture.rows > MOST_ROWS,
        "effect_levels": effect_levels(member.study.kind),
        "api": reverse("api:study", args=[member.study_id]),
    }
    return render(request, "net/page.html", context)


@study_page(get=Right.CONTRIBUTE)
def choices(request: HttpRequest, member: Member, row_id: int) -> HttpResponse:
    """The modes to link to, as options. Those one level away on the wanted side come first."""
    own, outline = FAILURE_MODE.get(member.study, row_id), Outline(member.study)
    words, upward = folded(request.GET.get("q", "")).split(), request.GET.get("side") == "above"
    place = {pk: n for n, pk in enumerate(outline.by_id)}
    matching = []
    for mode in FAILURE_MODE.live(member.study).exclude(pk=own.pk).order_by("position", "pk"):
        if mode.process_id in place:
            mode.process = outline.by_id[mode.process_id]
            if all(x in folded(f"{mode.code} {mode.name} {mode.process.name}") for x in words):
                matching.append(mode)

    def nearest_first(mode: FailureMode) -> tuple[bool, int]:
        lower, higher = (own, mode) if upward else (mode, own)
        return lower.process.parent_id != higher.process_id, place[mode.process_id]

    matching.sort(key=nearest_first)
    context = {"modes": matching[:MOST_CHOICES], "more": max(len(matching) - MOST_CHOICES, 0)}
    return render(request, "net/_choices.html", context)
