"""A study as a document. Answers that are still blind stay behind, and the document says so."""

from typing import Any

from django.db.models import QuerySet

from risk.actions.models import Action
from risk.actions.shapes import action_as_json
from risk.common.numbers import plain
from risk.consensus.models import Comment
from risk.defects.models import period_of
from risk.defects.services import period_as_json
from risk.defects.shapes import defect_as_json
from risk.document.shapes import FORMAT, VERSION
from risk.document.sparse import Json, sparse
from risk.document.worksheet_out import worksheet_as_json
from risk.judging.counts import count_blind
from risk.judging.history import withheld_entries
from risk.judging.models import THE_TEAM, Rating, Round
from risk.judging.names import Names
from risk.judging.rounds import selection_in_order
from risk.rankings.models import Ranking
from risk.rankings.services import rankings_of, result_of
from risk.scales.criteria import Criteria
from risk.studies.first_release import was_accepted
from risk.studies.models import Study
from risk.studies.shapes import StudyHeader
from risk.worksheet.structure import SEVERITY


def export_with_records(study: Study) -> Json:
    """With its rankings and history. Call it at one moment."""
    return _Exporter(study).document()


def export_state(study: Study, ranking: Ranking | None) -> Json:
    """Without the records of its past, and with one ranking. Call it at one moment."""
    return _Exporter(study).state() | sparse(rankings=ranking and [_ranking(ranking)])


def export_without_values(study: Study) -> Json:
    """The worksheet, the experts and the actions. Call it at one moment."""
    return _Exporter(study).without_values()


def export_worksheet(study: Study) -> Json:
    """The header, the criteria and the texts. Call it at one moment."""
    return _Exporter(study).worksheet()


class _Exporter:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.criteria = Criteria(study)
        self.codes = dict(study.chains.values_list("pk", "code"))
        self.effect_codes = dict(study.effects.values_list("pk", "code"))
        self.experts = {expert.pk: expert for expert in study.experts.order_by("pk")}
        self.names = Names(study)
        self.expert_keys = {pk: self.names.key(expert) for pk, expert in self.experts.items()}
        self.deletions = list(study.deletions.order_by("pk"))
        self.deletion_ids = {each.pk: number for number, each in enumerate(self.deletions, start=1)}

    def worksheet(self) -> Json:
        return {
            "format": FORMAT,
            "version": VERSION,
            **sparse(**{name: getattr(self.study, name) for name in StudyHeader.model_fields}),
            "criteria": [
                sparse(key=c.key, name=c.name, scale=c.scale_key, unit=c.unit, riskier=c.riskier)
                for c in self.criteria.all
            ],
            **sparse(method_of_record=self.study.method_of_record),
            **worksheet_as_json(self.study, self.deletion_ids),
            **sparse(
                scales=[
                    scale.model_dump(exclude_none=True)
                    for _key, history in sorted(self.criteria.histories.items())
                    for scale in history.versions
                ]
            ),
        }

    def state(self) -> Json:
        study = self.study
        return (
            self.without_values()
            | sparse(
                comments=[
                    sparse(chain=self.codes[x.chain_id], author=x.author, at=x.at, text=x.text)
                    | sparse(edited_at=x.edited_at)
                    for x in Comment.objects.filter(chain__study=study)
                ],
                defects=[
                    defect_as_json(x, self.codes[x.chain_id]) for x in study.defects.order_by("pk")
                ],
                defect_period=period_as_json(period_of(study)),
            )
            | {"rounds": [self._round(each) for each in study.rounds.all()]}
        )

    def without_values(self) -> Json:
        study = self.study
        return self.worksheet() | {
            **sparse(withheld=self._withheld()),
            "experts": self._experts(),
            **sparse(
                deletions=[
                    {"label": x.label}
                    | sparse(
                        id=self.deletion_ids[x.pk], deleted_by=x.deleted_by, deleted_at=x.deleted_at
                    )
                    for x in self.deletions
                ],
                actions=[
                    sparse(chain=self.codes[x.chain_id], **action_as_json(x))
                    | sparse(created_at=x.created_at, completed_at=x.completed_at)
                    for x in Action.objects.filter(chain__study=study).order_by("pk")
                ],
            ),
        }

    def document(self) -> Json:
        study = self.study
        # The list of record is made anew from the study, and a revision holds its own ranking.
        asked_for = rankings_of(study).filter(automatic=False).reverse()
        return self.state() | sparse(
            rankings=[_ranking(x) for x in asked_for if x.run.is_finished],
            history=self._history(),
        )

    def _experts(self) -> list[Json]:
        names = self.names
        experts = [
            sparse(key=names.key(e), name=names.name(e), weight=plain(e.weight))
            | sparse(discipline=not names.hidden and e.discipline)
            for e in self.experts.values()
        ]
        return sorted(experts, key=lambda each: each["key"]) if names.hidden else experts

    def _withheld(self) -> Json | None:
        note = "Experts' names and disciplines are withheld, and so is their answers' history."
        names: Json = {"names": True, "note": note} if self.names.hidden else {}
        judged = self.study.rounds.filter(is_open=True).first()
        if judged is None:
            return names or None
        blind_note = f"Round {judged.number} is open. Its unrevealed answers are withheld."
        return names | {
            "unrevealed_answers": count_blind(judged),
            "note": f"{blind_note} {names.get('note', '')}".strip(),
        }

    def _round(self, judged: Round) -> Json:
        def rows(queryset: QuerySet) -> Any:
            return queryset.order_by("pk").iterator()

        def answers(given: Any, *fields: str) -> Any:
            return self.names.in_order(given.visible_to(THE_TEAM), *fields).iterator()

        selection = [self.codes[pk] for pk in selection_in_order(judged)]
        return ({} if judged.all_chains else {"chains": selection}) | sparse(
            number=judged.number,
            kind=judged.kind,
            asks=judged.asks,
            severity=judged.by_effect and judged.severity,
            open=judged.is_open,
            opened_at=judged.opened_at,
            closed_at=judged.closed_at,
            ballots=[
                self._subject(x) | {"number": x.number, "revealed": x.revealed}
                for x in rows(judged.ballots.all())
            ],
            judgements=[
                self._vote(x) | self._rating(x)
                for x in answers(judged.judgements, "chain", "effect", "criterion", "ballot")
            ],
            agreed=[
                self._rating(x)
                | sparse(recorded_by=x.recorded_by, ballot=None if x.ballot == 1 else x.ballot)
                # Said even if false where a reader of older documents would take it to be true.
                | ({"accepted": x.accepted} if x.accepted or was_accepted(x.reason) else {})
                for x in rows(judged.agreed.all())
            ],
            measurements=[
                self._cell(x) | {"value": x.value} for x in rows(judged.measurements.all())
            ],
            priorities=[
                self._vote(x) | {"value": x.value}
                for x in answers(judged.priorities, "chain", "ballot")
            ],
            orderings=[
                self._compared(x) | {"criterion": self._key(x.criterion_id), "items": x.items}
                for x in answers(judged.orderings, "criterion")
            ],
            interactions=[
                self._compared(x)
                | {
                    "from": self._key(x.source_id),
                    "to": self._key(x.target_id),
                    "term": x.term or None,
                }
                for x in answers(judged.interactions, "source", "target")
            ],
        )

    def _key(self, criterion_id: int | None) -> str | None:
        return self.criteria.by_id[criterion_id].key if criterion_id else None

    def _subject(self, row: Any) -> Json:
        if row.chain_id is None:
            return {"effect": self.effect_codes[row.effect_id]}
        return {"chain": self.codes[row.chain_id]}

    def _cell(self, row: Any) -> Json:
        return self._subject(row) | {"criterion": self._key(row.criterion_id)}

    def _vote(self, row: Any) -> Json:
        vote = {"expert": self.expert_keys[row.expert_id]} | self._subject(row)
        return vote | ({"ballot": row.ballot} if row.ballot > 1 else {})

    def _compared(self, row: Any) -> Json:
        return {"expert": self.expert_keys[row.expert_id]} | self._older_version(row.scale_id)

    def _older_version(self, scale_id: int) -> Json:
        scale = self.criteria.scales_by_id[scale_id]
        is_current = scale is self.criteria.current_scales[scale.key]
        return {} if is_current else {"scale_version": scale.version}

    def _rating(self, row: Rating) -> Json:
        scale = self.criteria.scales_by_id[row.scale_id].definition
        return (
            self._cell(row)
            | {"value": scale.value_of(row.low, row.high)}
            | self._older_version(row.scale_id)
            | sparse(text_version=row.text_version or None)
            | (
                {"turn": row.turn}
                if self.study.turn and self._key(row.criterion_id) == SEVERITY
                else {}
            )
            | sparse(reason=row.reason, recorded_at=not self.names.hidden and row.recorded_at)
        )

    def _history(self) -> list[Json]:
        return [
            {"at": x.at.isoformat(), "actor": x.actor_name, "action": x.action}
            | sparse(
                subject=x.subject,
                chain=self.codes.get(x.chain_id or 0),
                effect=x.effect,
                criterion=x.criterion,
                before=x.before,
                after=x.after,
            )
            for x in self.study.history.exclude(withheld_entries(self.study))
            .order_by("pk")
            .iterator()
        ]


def _ranking(ranking: Ranking) -> Json:
    run = ranking.run
    return sparse(
        method=run.method,
        params=run.params,
        round=ranking.as_of_round,
        comparison=ranking.comparison,
        planned=ranking.planned,
        outdated=ranking.outdated,
        requested_by=ranking.requested_by,
        created_at=run.created_at,
        error=run.error,
        result=run.status == run.Status.DONE and result_of(ranking),
    )
