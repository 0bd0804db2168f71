"""The projector's page and the participants'. Both poll their own address for changes."""

from functools import lru_cache
from typing import Any

import segno
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from risk.common.errors import NotFoundError
from risk.consensus.workshop import stage_of, stage_without_voters
from risk.judging.rounds import round_of
from risk.pages.access import study_page
from risk.pages.judging.answer_views import sending_to
from risk.pages.judging.scoring_sheet import scoring_sheet
from risk.studies import invitations
from risk.studies.access import Right
from risk.studies.models import Member


def _is_unchanged(request: HttpRequest, pulse: int) -> bool:
    # The study's row came with the membership, so an idle poll asks the database nothing more.
    return request.GET.get("since") == str(pulse)


@study_page(get=Right.LEAD, post=Right.LEAD)
def projector(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    if _is_unchanged(request, member.study.pulse):
        return HttpResponse(status=204)
    judged = round_of(member.study, number)
    session_key = f"workshop-invitation-{member.study_id}"
    if request.method == "POST":
        # An invitation's secret is not stored, so the lead's session holds it for the QR code.
        _invitation, request.session[session_key] = invitations.invite(
            member, {"role": "expert", "days": 1, "reusable": True}
        )
        return redirect("projector", member.study_id, number)
    link = request.build_absolute_uri(reverse("workshop", args=[member.study_id, number]))
    invited = bool(secret := request.session.get(session_key, "")) and _is_usable(secret)
    link = invitations.link_for(request, secret) if invited else link
    stage = stage_of(judged)
    place = stage.queue.index(stage.chain) if stage.chain else -1
    context = {
        "round": judged,
        "stage": stage,
        "place": place + 1,
        "previous": stage.queue[place - 1] if place > 0 else None,
        "following": next(iter(stage.queue[place + 1 :]), None),
        "link": link,
        "qr_code": _qr_code(link),
        "invited": invited,
        "link_is_local": invitations.is_local(link),
        "sheet": {"url": reverse("api:agreed", args=[member.study_id, number])},
    }
    return render(request, "consensus/projector.html", context)


@study_page(get=Right.READ)
def participant(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    if _is_unchanged(request, member.study.stage_pulse):
        return HttpResponse(status=204)
    judged = round_of(member.study, number)
    stage = stage_without_voters(judged)
    votes = member.contributes and stage.ballot is not None and not stage.ballot.revealed
    chains, cells = ([stage.chain], stage.cells) if votes else ([], [])
    sheet: dict[str, Any] = scoring_sheet(member, judged, None, chains, cells)[1]
    sheet |= sending_to(member, number, "judgements")
    context = {"round": judged, "stage": stage, "sheet": sheet, "votes": votes}
    return render(request, "consensus/participant.html", context)


@lru_cache(maxsize=32)
def _qr_code(link: str) -> str:
    return segno.make(link).svg_data_uri(light="white", scale=6)


def _is_usable(secret: str) -> bool:
    try:
        invitations.usable(secret)
    except NotFoundError:
        return False
    return True
