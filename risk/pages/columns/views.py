"""The custom columns, in one form: whichever button is pressed, all that was typed is saved."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import ConflictError
from risk.common.pages import submit
from risk.pages.access import study_page
from risk.pages.columns.forms import ColumnForm, NewColumnForm
from risk.studies.access import Right
from risk.studies.models import Member
from risk.worksheet import custom_columns


@study_page(get=Right.READ, post=Right.LEAD)
def columns(request: HttpRequest, member: Member) -> HttpResponse:
    forms = [ColumnForm(request.POST, each) for each in member.study.custom_columns.all()]
    new, question = NewColumnForm(request.POST, prefix="new"), ""
    if not new.is_filled_in:
        new = NewColumnForm(prefix="new")
    if request.method == "POST":
        try:
            if _save(member, forms, new, request.POST):
                return _saved(request, forms)
        except ConflictError as refusal:
            question = refusal.problems[0].message
    context = {
        "forms": forms,
        "new": new,
        "question": question,
        "to_remove": request.POST.get("remove"),
        "is_refused": request.method == "POST" and not question,
        "filled": custom_columns.filled_cells(member.study),
        "most": limits.CUSTOM_COLUMNS,
    }
    return render(request, "columns/page.html", context)


@transaction.atomic
def _save(member: Member, forms: list[ColumnForm], new: NewColumnForm, posted: QueryDict) -> bool:
    """All or nothing, so that a refused form can be shown again as it was typed."""
    for form in [each for each in forms if each.is_bound]:
        key = form.stored.key
        if key in (posted.get("remove"), posted.get("remove-with-values")):
            custom_columns.remove_column(member, key, confirmed="remove" not in posted)
        else:
            _edit(member, form, (posted.get("later") == key) - (posted.get("earlier") == key))
    if new.is_bound:
        submit(new, lambda _data: custom_columns.add_column(member, new.column()))
    is_sound = not any(form.errors for form in (*forms, new))
    transaction.set_rollback(not is_sound)
    return is_sound


def _edit(member: Member, form: ColumnForm, step: int) -> None:
    def save(_data: Any) -> None:
        edit = form.edit() | ({"position": max(form.stored.position + step, 0)} if step else {})
        try:
            if edit:
                custom_columns.edit_column(member, form.stored.key, edit)
        except ConflictError as refusal:
            if refusal.problems[0].code == "stale_edit":
                form.warn()
            raise

    submit(form, save)


def _saved(request: HttpRequest, forms: list[ColumnForm]) -> HttpResponse:
    messages.success(request, _("The columns are saved."))
    if sum(name.endswith("-shown") for name in request.POST) > sum(x.is_bound for x in forms):
        messages.warning(request, _("Someone else has removed a column that you were shown."))
    moved = request.POST.get("earlier") or request.POST.get("later")
    anchor = next((f"#{x.prefix}" for x in forms if x.stored.key == moved), "")
    return redirect(request.path + anchor)
