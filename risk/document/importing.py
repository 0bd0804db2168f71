"""A checked document becomes a new study, in one transaction."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from django.db import transaction

from methods.models import Run, RunData
from risk.actions.models import Action
from risk.common.bulk import insert_rows
from risk.common.users import User
from risk.consensus.models import Comment
from risk.defects.models import DefectPeriod, DefectRecord
from risk.document.checked import Checked, revealed_ballots, subject_key, version_of
from risk.document.shapes import DocumentRanking, DocumentRating, DocumentRound
from risk.document.worksheet_in import store_worksheet
from risk.judging.models import Ballot, Interaction, Judgement, Ordering, Priority
from risk.judging.rounds import select_chains
from risk.ratings.models import AgreedRating, Measurement
from risk.ratings.table import refresh_all
from risk.scales.built_in import COMPARISON
from risk.scales.models import Scale
from risk.scales.services import store_scale
from risk.studies.changes import recording
from risk.studies.first_release import add_keys, was_accepted
from risk.studies.models import HistoryEntry, Member, Study
from risk.studies.services import start_study

BATCH = 2000


def store_document(user: User, checked: Checked, origin: dict[str, Any] | None = None) -> Member:
    """All but its revisions. `origin` is what the history should say of the file."""
    document = checked.document
    with transaction.atomic():
        lead = start_study(user, document)
        with recording(lead.study_id, user) as change:
            _Importer(change.study, checked).run()
            refresh_all(change.study)
            after: dict[str, Any] = {"chains": len(checked.chains), "rounds": len(document.rounds)}
            if document.withheld:
                after["withheld"] = document.withheld.model_dump()
            change.record("study.imported", document.name, after=after | (origin or {}))
    return lead


def _create_all(model: Any, rows: Iterable[Any]) -> None:
    """In batches, so that a million rows are never in memory at once."""
    remaining = iter(rows)
    while batch := list(islice(remaining, BATCH)):
        model.objects.bulk_create(batch)


class _Importer:
    def __init__(self, study: Study, checked: Checked) -> None:
        self.study, self.checked, self.document = study, checked, checked.document
        self.scales = {
            (scale.key, scale.version): store_scale(study, scale)
            for history in checked.scales.values()
            for scale in history.versions
        }
        self.criteria = {
            key: study.criteria.create(
                key=key,
                name=facts.name,
                position=position,
                scale_key=facts.scale.current.key if facts.scale else "",
                unit=facts.unit,
                riskier=facts.riskier,
            )
            for position, (key, facts) in enumerate(checked.criteria.items())
        }
        self.experts = {
            expert.key: study.experts.create(
                **expert.model_dump() | {"name": expert.name or expert.key}, imported=True
            )
            for expert in self.document.experts
        }
        self.chains, self.effects = store_worksheet(study, checked)

    def run(self) -> None:
        for number, judged in self.checked.rounds.items():
            self._round(number, judged)
        self._defects()
        comments = (
            Comment(**x.model_dump() | {"chain": self.chains[x.chain]}, imported=True)
            for x in self.document.comments
        )
        _create_all(Comment, comments)
        actions = (
            Action(
                chain=self.chains[x.chain],
                owner_name=x.owner,
                **x.model_dump(exclude={"chain", "owner"}, exclude_none=True),
            )
            for x in self.document.actions
        )
        _create_all(Action, actions)
        for ranking in self.document.rankings:
            self._ranking(ranking)
        keys = {criterion.name: key for key, criterion in self.criteria.items()}
        list(add_keys(((x, x.chain or "") for x in reversed(self.document.history)), keys))
        _create_all(
            HistoryEntry,
            (
                HistoryEntry(
                    study=self.study,
                    actor_name=entry.actor,
                    chain=self.chains.get(entry.chain or ""),
                    imported=True,
                    **entry.model_dump(exclude={"actor", "chain"}),
                )
                for entry in self.document.history
            ),
        )
        self.study.judgement_count = sum(len(each.judgements) for each in self.document.rounds)
        chosen = self.document.method_of_record
        self.study.method_of_record = chosen and chosen.checked()
        self.study.save(update_fields=["judgement_count", "method_of_record"])
        self.study.turn = self.checked.turn

    def _round(self, number: int, given: DocumentRound) -> None:
        judged = self.study.rounds.create(
            number=number,
            kind=given.kind or "",
            asks=given.asks,
            severity=given.severity,
            is_open=given.open,
            all_chains=given.chains is None,
            opened_at=given.opened_at,
            closed_at=given.closed_at,
        )
        select_chains(judged, [self.chains[code] for code in given.chains or []])
        revealed = revealed_ballots(given)

        def of_chain(entry: Any) -> dict[str, int]:
            if entry.chain is None:
                return {"round_id": judged.pk, "effect_id": self.effects[entry.effect]}
            return {"round_id": judged.pk, "chain_id": self.chains[entry.chain].pk}

        def of_expert(entry: Any) -> dict[str, Any]:
            return {"round_id": judged.pk, "expert_id": self.experts[entry.expert].pk}

        def vote(entry: Any) -> dict[str, Any]:
            is_revealed = entry.ballot <= revealed.get(subject_key(entry), 0)
            return (
                of_chain(entry)
                | of_expert(entry)
                | {"ballot": entry.ballot, "revealed": is_revealed}
            )

        ballots = (
            Ballot(**of_chain(x), number=x.number, revealed=x.revealed) for x in given.ballots
        )
        _create_all(Ballot, ballots)
        insert_rows(Judgement, (vote(x) | self._rating(x) for x in given.judgements))
        _create_all(Priority, (Priority(**vote(x), value=x.value) for x in given.priorities))
        agreed = (
            of_chain(x)
            | self._rating(x)
            | {"recorded_by": x.recorded_by, "ballot": x.ballot, "imported": True}
            | {"accepted": was_accepted(x.reason) if x.accepted is None else x.accepted}
            for x in given.agreed
        )
        insert_rows(AgreedRating, agreed)
        measurements = (
            Measurement(**of_chain(x), criterion=self.criteria[x.criterion], value=x.value)
            for x in given.measurements
        )
        _create_all(Measurement, measurements)
        orderings = (
            Ordering(
                **of_expert(x),
                criterion=self.criteria.get(x.criterion or ""),
                scale=self._comparison(x.scale_version),
                items=[item.model_dump() for item in x.items],
            )
            for x in given.orderings
        )
        _create_all(Ordering, orderings)
        interactions = (
            Interaction(
                **of_expert(x),
                source=self.criteria[x.source],
                target=self.criteria[x.target],
                scale=self._comparison(x.scale_version),
                term=x.term or "",
            )
            for x in given.interactions
        )
        _create_all(Interaction, interactions)

    def _defects(self) -> None:
        records = (
            DefectRecord(study=self.study, **x.model_dump() | {"chain": self.chains[x.chain]})
            for x in self.document.defects
        )
        _create_all(DefectRecord, records)
        if period := self.document.defect_period:
            DefectPeriod.objects.create(study=self.study, start=period.start, end=period.end)

    def _rating(self, entry: DocumentRating) -> dict[str, Any]:
        scale, (low, high) = self.checked.resolve(entry)
        return {
            "criterion_id": self.criteria[entry.criterion].pk,
            "scale_id": self.scales[scale.key, scale.version].pk,
            "low": low,
            "high": high,
            "reason": entry.reason,
            "text_version": entry.text_version,
            "turn": entry.turn,
            "recorded_at": entry.recorded_at,
        }

    def _comparison(self, version: int | None) -> Scale:
        return self.scales[COMPARISON, version_of(self.checked.scales[COMPARISON], version).version]

    def _ranking(self, given: DocumentRanking) -> None:
        run = Run.objects.create(
            method=given.method,
            params=given.params,
            status=Run.Status.DONE if given.result else Run.Status.FAILED,
            progress=100,
            error=given.error or "",
            created_at=given.created_at,
            finished_at=given.created_at,
        )
        result = given.result.model_dump(exclude_unset=True) if given.result else None
        RunData.objects.create(run=run, result=result)
        self.study.rankings.create(
            run=run,
            as_of_round=given.round,
            comparison=given.comparison,
            study_state=self.study.state - given.outdated,
            plan_state=self.study.plan_state if given.planned else None,
            requested_by=given.requested_by,
            imported=True,
        )
