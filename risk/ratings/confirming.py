"""A lead says that a rating which is to review still holds."""

from typing import Any

from django.utils.translation import gettext as _
from pydantic import Field, RootModel

from risk.common import limits
from risk.common.errors import ConflictError, Problems
from risk.common.queries import at_least
from risk.common.shapes import Code, Count, Shape, parse
from risk.ratings.rule import standing_ratings
from risk.ratings.stored_evidence import stored_evidence
from risk.ratings.writing import writing
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN, ChainFinder, Outline


class Confirmation(Shape):
    chain: Code
    criterion: Code
    text_version: Count | None = Field(None, description="The chain's, as you saw it. If not: 409")


class Confirmations(RootModel[list[Confirmation]]):
    root: list[Confirmation] = Field(min_length=1, max_length=limits.CHAINS * limits.CRITERIA)


def confirm_ratings(member: Member, data: Any) -> list[Chain]:
    """All or none. One that is not to review stays as it is. Returns the chains that are named."""
    with changing(member, Right.LEAD) as change:
        study, entries = change.study, parse(Confirmations, data).root
        chains = ChainFinder(study, {entry.chain for entry in entries})
        criteria, problems, named = Criteria(study), Problems(), set()
        for row, entry in enumerate(entries):
            with problems.at(row):
                chain, criterion = (
                    chains.find(entry.chain),
                    criteria.rated_on_scale(entry.criterion)[0],
                )
                if entry.text_version not in (None, chain.text_version):
                    message = _("This chain has been edited again. Reload it, and read it first.")
                    raise ConflictError.of("text_version", "stale_edit", message)
                named.add((chain.pk, criterion.pk))
        problems.raise_any()
        ids = {chain for chain, _criterion in named}
        listed = Outline(study).in_order(at_least(CHAIN.live(study), "pk", ids))
        rated = standing_ratings(stored_evidence(study, criteria, listed))
        with writing(change, listed) as writer:
            for (item, column), standing in rated.items():
                if standing.rated_texts and (listed[item].pk, criteria.all[column].pk) in named:
                    writer.confirm(listed[item], criteria.all[column], standing)
        return [chain for chain in listed if chain.pk in ids]
