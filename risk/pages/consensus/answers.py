"""What a chain's page and an effect's both show: a round's answers, for the lead to settle."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from risk.consensus.agreement import Agreement
from risk.consensus.review import Cell
from risk.judging.models import THE_TEAM, Round
from risk.judging.names import Names
from risk.judging.rounds import chains_in, team_rounds
from risk.studies.models import Member
from risk.worksheet.effects import effects_by_chain
from risk.worksheet.models import Chain, Subject


def answers_for(request: HttpRequest, member: Member, subject: Subject) -> dict[str, Any]:
    study = member.study
    holding = [each for each in team_rounds(study) if _holds(each, subject)]
    asked = next((x for x in holding if str(x.number) == request.GET.get("round")), None)
    if not (judged := asked or (holding[-1] if holding else None)):
        return {}
    found, shown = Agreement.of(judged), {subject}
    if isinstance(subject, Chain):
        shown.update(effects_by_chain(study, [subject.pk])[subject.pk])
    first_cells: dict[Subject, Cell] = {}
    for cell in found.agenda:
        first_cells.setdefault(cell.subject, cell)
    queue = list(first_cells.values())
    place = next((n for n, cell in enumerate(queue) if cell.subject == subject), -1)
    return {
        "rounds": holding,
        "round": judged,
        "cells": [cell for cell in found.cells if cell.subject in shown],
        "names": Names(study, member.user_id),
        "is_superseded": judged != holding[-1],
        "following": next(iter(queue[place + 1 :]), None),
        "sheet": {"url": reverse("api:agreed", args=[study.pk, judged.number])},
    }


def _holds(judged: Round, subject: Subject) -> bool:
    if isinstance(subject, Chain):
        return chains_in(judged).filter(pk=subject.pk).exists()
    given = (judged.judgements.visible_to(THE_TEAM), judged.agreed.all())
    return any(rows.filter(effect=subject).exists() for rows in given) or (
        judged.by_effect and chains_in(judged).filter(effect_links__effect=subject).exists()
    )
