"""A lead says that a rating which is to review still holds."""

from typing import Any

from django.utils.translation import gettext as _
from pydantic import Field, RootModel

from risk.common import limits
from risk.common.errors import ConflictError, Problems
from risk.common.queries import at_least
from risk.common.shapes import Code, Count, parse
from risk.judging.models import split_ids
from risk.judging.shapes import SubjectCode
from risk.ratings.evidence import Evidence
from risk.ratings.method_input import as_input, pooled
from risk.ratings.rule import own_ratings
from risk.ratings.severity import with_severities
from risk.ratings.standing import Source
from risk.ratings.stored_evidence import stored_evidence
from risk.ratings.writing import writing
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN, ChainFinder, Outline, codes_in


class Confirmation(SubjectCode):
    criterion: Code
    text_version: Count | None = Field(None, description="The chain's, as you saw it. If not: 409")


class Confirmations(RootModel[list[Confirmation]]):
    root: list[Confirmation] = Field(min_length=1, max_length=limits.CHAINS * limits.CRITERIA)


def confirm_ratings(member: Member, data: Any) -> list[Chain]:
    """All or none. One that is not to review stays as it is. Returns the chains that are named."""
    with changing(member, Right.LEAD) as change:
        study, entries = change.study, parse(Confirmations, data).root
        finder, criteria = ChainFinder(study, *codes_in(entries)), Criteria(study)
        problems, named = Problems(), set()
        for row, entry in enumerate(entries):
            with problems.at(row):
                subject, criterion = (
                    finder.rated_in(entry),
                    criteria.rated_on_scale(entry.criterion)[0],
                )
                if entry.text_version not in (None, subject.text_version):
                    message = _("This has been edited again. Reload it, and read it first.")
                    raise ConflictError.of("text_version", "stale_edit", message)
                named.add((subject.ids, criterion))
        problems.raise_any()
        chain_ids, effect_ids = split_ids([ids for ids, _criterion in named])
        listed = Outline(study).in_order(at_least(CHAIN.live(study), "pk", chain_ids))
        listed = [chain for chain in listed if chain.pk in chain_ids]
        _confirm(
            change, criteria, stored_evidence(study, criteria, listed, None, effect_ids), entries
        )
        return listed


def _confirm(
    change: Change, criteria: Criteria, evidence: Evidence, entries: list[Confirmation]
) -> None:
    """A severity that is passed down is confirmed where it was given."""
    named, marked = {(entry.codes, entry.criterion) for entry in entries}, {}
    standing, flat = with_severities(evidence, own_ratings(evidence)), evidence.flat()
    values = pooled(as_input(flat, standing)).values
    for (item, column), cell in standing.items():
        if (evidence.codes(item), criteria.all[column].key) in named:
            for source in cell.sources or [Source(item, None, cell, values[item, column])]:
                if source.rated.rated_texts:
                    marked[evidence.codes(source.item), criteria.all[column]] = source
    chains, effects = ({codes[side] or "" for codes, _criterion in marked} for side in (0, 1))
    finder = ChainFinder(change.study, chains, effects - {""})
    with writing(change) as writer:
        for ((chain, effect), criterion), source in marked.items():
            subject = finder.effect(effect) if effect else finder.find(chain or "")
            writer.confirm(subject, criterion, source.rated, float(source.value))
