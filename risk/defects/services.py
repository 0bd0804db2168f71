from collections import Counter, defaultdict
from typing import Any

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError, Problems, found
from risk.common.queries import at_least
from risk.common.shapes import parse
from risk.defects.models import DefectPeriod, DefectRecord, period_of
from risk.defects.shapes import Defect, Defects, defect_as_json
from risk.defects.summing import CRITERIA, summed
from risk.ratings.writing import writing
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member
from risk.worksheet.structure import unknown_chain


def post_defects(member: Member, data: Any) -> dict[str, int]:
    """All or none. A record whose id is known replaces the stored one."""
    with changing(member, Right.LEAD) as change:
        study = change.study
        entries = parse(Defects, data).root
        # Deleted ones too, or a system that posts its whole log would be refused from then on.
        codes = {entry.chain for entry in entries}
        chains = {chain.code: chain for chain in at_least(study.chains.all(), "code", codes)}
        problems = Problems()
        by_id: dict[str, Defect] = {}
        for row, entry in enumerate(entries):
            with problems.at(row):
                if entry.chain not in chains:
                    raise unknown_chain(entry.chain, "chain")
                if by_id.setdefault(entry.external_id, entry) != entry:
                    message = _("An earlier row has this id, with other values.")
                    raise InvalidError.of("external_id", "duplicate", message)
        problems.raise_any()

        known = at_least(study.defects.select_related("chain"), "external_id", by_id)
        stored = {record.external_id: record for record in known}
        counts, added, touched = Counter[str](), [], set()
        for external_id, entry in by_id.items():
            old, chain = stored.get(external_id), chains[entry.chain]
            before = defect_as_json(old, old.chain.code) if old else {}
            after = defect_as_json(entry, entry.chain)
            if before == after:
                continue
            new = DefectRecord(study=study, chain=chain, **entry.model_dump(exclude={"chain"}))
            if old:
                new.pk = old.pk
                new.save()
                touched.add(old.chain_id)
            else:
                added.append(new)
            outcome = "corrected" if old else "added"
            counts[outcome] += 1
            touched.add(chain.pk)
            change.record(
                f"defect.{outcome}", f"{chain.code}, {external_id}", before, after, chain=chain
            )
        limits.check_count(study.defects.count() + len(added), limits.DEFECTS, _("defect records"))
        DefectRecord.objects.bulk_create(added, batch_size=500)
        sum_again(change, touched)
        known_already = len(entries) - counts.total()
        return {"added": counts["added"], "corrected": counts["corrected"], "known": known_already}


def remove_defect(member: Member, defect_id: int) -> None:
    with changing(member, Right.LEAD) as change:
        record = change.study.defects.filter(pk=defect_id).first()
        record = found(record, _("The log has no such record."))
        chain = record.chain
        subject, before = f"{chain.code}, {record.external_id}", defect_as_json(record, chain.code)
        change.record("defect.removed", subject, before, chain=chain)
        record.delete()
        sum_again(change, {chain.pk})


def stop_summing(member: Member) -> None:
    """The measurements stay, and can be typed over again."""
    with changing(member, Right.LEAD) as change:
        period = found(period_of(change.study), _("The log is not being summed."))
        change.record("defect_period.cleared", "", period_as_json(period))
        period.delete()


def period_as_json(period: DefectPeriod | None) -> dict[str, str | None]:
    days = {"start": period.start, "end": period.end} if period else {}
    return {name: day.isoformat() if day else None for name, day in days.items()}


def sum_again(change: Change, chain_ids: set[int]) -> None:
    study, period = change.study, period_of(change.study)
    if period is None or not chain_ids:
        return
    records = defaultdict(list)
    for record in at_least(study.defects.all(), "chain", chain_ids):
        records[record.chain_id].append(record)
    criteria = list(study.criteria.filter(key__in=CRITERIA))
    chains = list(at_least(study.chains.order_by("pk"), "pk", chain_ids))
    with writing(change, chains) as writer:
        for chain in chains:
            values = summed(records[chain.pk], period)
            for criterion in criteria:
                writer.measure(chain, criterion, values.get(criterion.key), alone=True)
