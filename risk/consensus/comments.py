from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.shapes import Shape, Text, parse
from risk.consensus.models import Comment
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member
from risk.worksheet.structure import CHAIN


class NewComment(Shape):
    text: Text


def add_comment(member: Member, chain_id: int, data: Any) -> Comment:
    with changing(member, Right.CONTRIBUTE) as change:
        chain = CHAIN.get(change.study, chain_id)
        text = parse(NewComment, data).text.strip()
        if not text:
            raise InvalidError.of("text", "required", _("This cannot be empty."))
        change.record("comment.added", chain.code, after={"text": text}, chain=chain)
        return Comment.objects.create(chain=chain, author=member.user.name, text=text)
