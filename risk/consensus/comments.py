from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import Field

from risk.common.errors import ForbiddenError, InvalidError, found, stale_edit
from risk.common.shapes import Shape, Text, parse
from risk.consensus.models import Comment
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member
from risk.worksheet.structure import CHAIN


class NewComment(Shape):
    text: Text


class CommentEdit(NewComment):
    base: Text | None = Field(None, description="The text last seen; 409 if it has changed since")


def add_comment(member: Member, chain_id: int, data: Any) -> Comment:
    with changing(member, Right.CONTRIBUTE) as change:
        chain = CHAIN.get(change.study, chain_id)
        text = _text_of(parse(NewComment, data))
        change.record("comment.added", chain.code, after={"text": text}, chain=chain)
        return chain.comments.create(user=member.user, author=member.user.name, text=text)


def edit_comment(member: Member, chain_id: int, comment_id: int, data: Any) -> Comment:
    with changing(member, Right.CONTRIBUTE) as change:
        comment = _own_comment(change, chain_id, comment_id)
        given, chain = parse(CommentEdit, data), comment.chain
        text = _text_of(given)
        if given.base is not None and comment.text not in (given.base, text):
            raise stale_edit("text", comment.text)
        if change.update(comment, {"text": text}, "comment.edited", chain.code, chain=chain):
            comment.edited_at = timezone.now()
            comment.save(update_fields=["edited_at"])
        return comment


def delete_comment(member: Member, chain_id: int, comment_id: int) -> None:
    with changing(member, Right.CONTRIBUTE) as change:
        comment = _own_comment(change, chain_id, comment_id)
        chain = comment.chain
        change.record("comment.deleted", chain.code, {"text": comment.text}, chain=chain)
        comment.delete()


def _text_of(given: NewComment) -> str:
    if not given.text.strip():
        raise InvalidError.of("text", "required", _("This cannot be empty."))
    return given.text.strip()


def _own_comment(change: Change, chain_id: int, comment_id: int) -> Comment:
    matching = CHAIN.get(change.study, chain_id).comments.filter(pk=comment_id)
    comment = found(matching.first(), _("The chain has no such comment."))
    if comment.user_id != change.user.pk:
        raise ForbiddenError.of("", "forbidden", _("Only its author can change a comment."))
    return comment
