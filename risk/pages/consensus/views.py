from collections import defaultdict

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from risk.common import errors, limits
from risk.common.pages import ChangesForm, page_of, submit
from risk.consensus import comments, decisions
from risk.consensus.agreement import Agreement
from risk.consensus.models import Comment
from risk.consensus.review import Cell
from risk.judging.rounds import round_of, team_rounds
from risk.pages.access import study_page
from risk.pages.consensus.answers import answers_for
from risk.ratings.confirming import confirm_ratings
from risk.ratings.effect_list import effect_lines
from risk.ratings.open_points import ratings_to_review, to_review, unsettled_disputes
from risk.ratings.reading import lines_of
from risk.ratings.rewording import what_was_rated
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.models import Member
from risk.worksheet.effects import effects_by_chain
from risk.worksheet.models import Subject
from risk.worksheet.structure import CHAIN


class ConfirmationForm(forms.Form):
    criterion = forms.CharField()
    text_version = forms.IntegerField(required=False)


class CommentForm(forms.Form):
    text = forms.CharField(
        label=gettext_lazy("Add a comment, under your name"),
        max_length=limits.TEXT_CHARACTERS,
        widget=forms.Textarea(attrs={"rows": 2}),
    )


class CommentEditForm(CommentForm, ChangesForm):
    def __init__(self, comment: Comment, data: QueryDict | None) -> None:
        super().__init__(data, initial={"text": comment.text}, auto_id=f"comment-{comment.pk}-%s")
        self.fields["text"].label = _("Your comment")
        self.track_changes()

    def as_edit(self) -> dict[str, str | None]:
        return {"text": self.cleaned_data["text"], "base": self.data.get("initial-text")}


@study_page(get=Right.READ)
def agreement(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    judged = round_of(member.study, number)
    found = Agreement.of(judged)
    criteria = found.review.criteria.rated
    by_chain: dict[Subject, dict[str, Cell]] = defaultdict(dict)
    for cell in found.cells:
        by_chain[cell.subject][cell.criterion.key] = cell
    on_agenda = {(cell.subject.code, bool(cell.effect), cell.criterion) for cell in found.agenda}
    context = {
        "round": judged,
        "agreement": found,
        "criteria": criteria,
        "agenda": page_of(request, found.agenda, size=25, key="agenda"),
        "page": page_of(request, list(by_chain.items())),
        "leanings": found.leanings(member),
        "convergence": found.convergence(),
        "latest": team_rounds(member.study).last(),
        "unsettled_elsewhere": sum(
            (x.code, x.is_effect, x.criterion) not in on_agenda
            for x in unsettled_disputes(member.study)
        ),
    }
    return render(request, "consensus/agreement.html", context)


@study_page(post=Right.LEAD)
def accept_undisputed(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    count = len(decisions.accept_undisputed(member, number))
    messages.success(request, _("Cells accepted at their median: %d.") % count)
    return redirect("agreement", member.study_id, number)


@study_page(post=Right.LEAD)
def further_round(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    return redirect("round", member.study_id, decisions.open_further_round(member, number).number)


@study_page(get=Right.READ, post=Right.CONTRIBUTE)
def chain_page(request: HttpRequest, member: Member, row_id: int) -> HttpResponse:
    chain = CHAIN.get(member.study, row_id)
    changed = request.POST.get("comment")
    form = CommentForm(None if changed else request.POST or None)
    if submit(form, lambda data: comments.add_comment(member, row_id, data)):
        return redirect(request.get_full_path())
    own = chain.comments.filter(user=member.user) if member.contributes else []
    edits = {x.pk: CommentEditForm(x, request.POST if changed == str(x.pk) else None) for x in own}
    if changed and _change_comment(request, member, row_id, edits):
        return redirect(request.get_full_path())
    study = member.study
    effects = (
        effect_lines(study, effects_by_chain(study, [chain.pk])[chain.pk]) if study.turn else []
    )
    marked = ratings_to_review(to_review(study).filter(chain=chain))
    context = answers_for(request, member, chain) | {
        "chain": chain,
        "form": form,
        "comments": [(each, edits.get(each.pk)) for each in chain.comments.all()],
        "effects": effects,
        "line": lines_of(study, Criteria(study), [chain])[0] if effects else None,
        "to_review": [(each, what_was_rated(each.rated_texts or {})) for each in marked],
    }
    return render(request, "consensus/chain.html", context)


def _change_comment(
    request: HttpRequest, member: Member, row_id: int, edits: dict[int, CommentEditForm]
) -> bool:
    sent = next((pk for pk, form in edits.items() if form.is_bound), None)
    pk = errors.found(sent, _("The chain has no such comment of yours."))
    if "delete" in request.POST:
        comments.delete_comment(member, row_id, pk)
        messages.success(request, _("The comment is deleted. The history keeps its text."))
        return True
    form = edits[pk]
    return bool(submit(form, lambda _: comments.edit_comment(member, row_id, pk, form.as_edit())))


@study_page(post=Right.LEAD)
def confirm_rating(request: HttpRequest, member: Member, row_id: int) -> HttpResponse:
    chain, form = CHAIN.get(member.study, row_id), ConfirmationForm(request.POST)
    form.full_clean()
    confirm_ratings(member, [{"chain": chain.code, **form.cleaned_data}])
    messages.success(request, _("The rating is confirmed."))
    if "audit" in request.POST:
        return redirect("audit", member.study_id)
    return redirect("chain", member.study_id, row_id)
