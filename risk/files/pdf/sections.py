"""The parts of the report. All come from a study document, so a revision's report cannot change."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from reportlab.platypus import CondPageBreak, Table

from methods.registry import METHODS
from risk.actions.models import Action
from risk.common.numbers import figure
from risk.common.wording import rating_in_words, setting_in_words
from risk.controls.shapes import STAGES
from risk.document.revision_shapes import Circumstances
from risk.document.snapshots import Snapshot
from risk.files.pdf.drawings import matrix_drawing, pareto_drawing
from risk.files.pdf.structure import Structure
from risk.files.pdf.typesetting import Figure, Typesetter, rating_change
from risk.rankings.charts import SeverityByOccurrence, pareto
from risk.rankings.current import CurrentRanking
from risk.ratings.values import Values
from risk.revisions.models import Revision
from risk.studies.models import Role, Study
from risk.worksheet.header import header_labels

TOP_RISKS = 15
# More would take minutes, and hundreds of pages that nobody reads.
MOST_ROWS = 2000
ROWS_TO_A_TABLE = 250
CUSTOM_TO_A_TABLE = 7


@dataclass(frozen=True)
class Subject:
    snapshot: Snapshot
    circumstances: Circumstances
    ranking: CurrentRanking | None
    # None for a report on the study as it stands.
    revision: Revision | None
    revisions: list[Revision]

    @property
    def standing(self) -> str:
        if self.revision is None:
            return _("Working state of %s, not a revision") % timezone.localdate()
        words = {"frozen": _("no approver named"), "pending": _("awaiting approval")}
        words |= {"approved": _("approved"), "rejected": _("rejected")}
        values = {"number": self.revision.number, "status": words[self.revision.status]}
        text = _("Revision %(number)d, %(status)s") % values
        return f"{text} ({_('imported, unverified')})" if self.revision.imported else text


class Sections:
    def __init__(self, subject: Subject, setter: Typesetter) -> None:
        self.subject, self.setter, self.text = subject, setter, setter.paragraph
        self.snapshot, self.document = subject.snapshot, subject.snapshot.document
        self.parts = Structure(self.snapshot)
        self.classes = self.snapshot.classes

    def body(self) -> list[Any]:
        parts = (
            self.header,
            self.method,
            self.top_risks,
            self.agreement,
            self.structure,
            self.worksheet,
            self.custom_columns,
            self.actions,
            self.approvals,
        )
        return [each for part in parts for each in part()]

    def _heading(self, text: str, room: int = 90) -> list[Any]:
        return [CondPageBreak(room), self.text(text, "heading")]

    def _long_table(self, columns: list[tuple[str, float]], rows: list[list[Any]]) -> Iterator[Any]:
        if len(rows) > MOST_ROWS:
            message = _(
                "These are the first %(shown)d rows of %(all)d. The Excel export has them all."
            )
            yield self.text(message % {"shown": MOST_ROWS, "all": len(rows)}, "warning")
        for start in range(0, min(len(rows), MOST_ROWS), ROWS_TO_A_TABLE):
            yield self.setter.table(columns, rows[start : start + ROWS_TO_A_TABLE])

    def header(self) -> Iterator[Any]:
        document, revision = self.document, self.subject.revision
        team = [
            ", ".join(filter(None, (x.name, Role(x.role).label.lower(), x.discipline)))
            for x in self.subject.circumstances.team
        ]
        fields = {
            _("Kind"): _("%s FMEA") % Study.Kind(document.kind).label,
            **{label: getattr(document, x) for x, label in header_labels(document.kind).items()},
            _("Control plan stage"): STAGES.get(document.plan_stage),
            _("Members") if document.team else _("Team"): "; ".join(team),
            _("Experts who were asked"): "; ".join(x.name or x.key for x in document.experts),
            _("Next review"): document.review_due,
            _("Frozen"): revision and f"{_moment(revision.frozen_at)}, {revision.frozen_by}",
            _("Note"): revision and revision.note,
            _("Withheld"): document.withheld and document.withheld.note,
        }
        yield self.setter.table(
            [(_("Study"), 1), (document.name, 6)], [[k, x] for k, x in fields.items() if x]
        )
        ranking = self.subject.ranking
        for warning in self.subject.circumstances.warnings:
            if ranking is None or warning not in ranking.result["warnings"]:
                yield self.text(f"{_('Warning')}: {warning}", "warning")

    def method(self) -> Iterator[Any]:
        ranking, revision = self.subject.ranking, self.subject.revision
        yield from self._heading(_("Method"))
        if ranking is None:
            yield self.text(_("This revision was frozen without a ranking of record."), "warning")
            return
        method, result = METHODS[ranking.method], ranking.result
        yield self.text(
            _("%(name)s. The order is by %(order)s.")
            % {"name": method.name, "order": method.ordered_by}
            + f" {ranking.origin}"
        )
        settings = [
            f"{p.label}: {setting_in_words(x)}"
            for p in method.parameters
            if (x := result.get("settings", {}).get(p.key)) is not None
        ]
        settings += (
            [f"{_('Weights used')}: {setting_in_words(result['weights'])}"]
            if result.get("weights")
            else []
        )
        yield self.text("; ".join(settings), "quiet")
        for warning in result["warnings"]:
            yield self.text(f"{_('Warning')}: {warning}", "warning")
        if not result["warnings"]:
            yield self.text(_("The method gave no warnings."))
        elif revision and revision.warnings_acknowledged:
            yield self.text(_("%s acknowledged these warnings.") % revision.frozen_by)
        elif revision:
            yield self.text(_("Nobody acknowledged these warnings."), "warning")

    def top_risks(self) -> Iterator[Any]:
        ranking = self.subject.ranking
        if ranking is None or not ranking.result["rows"]:
            return
        result, method = ranking.result, METHODS[ranking.method]
        criteria = [each for each in result["criteria"] if each["used"]]
        yield from self._heading(_("Top risks"), 160)
        # A tie is not cut in two, and a severe chain is listed wherever it ranks.
        rows = [row for row in result["rows"] if row["rank"] <= TOP_RISKS or row["high_severity"]]
        values = {
            "shown": len(rows),
            "all": len(result["rows"]),
            "unranked": len(result["unranked"]),
            "top": TOP_RISKS,
        }
        message = _(
            "Ranks 1 to %(top)d, and all with high severity (▲): %(shown)d of "
            "%(all)d. Not ranked: %(unranked)d."
        )
        yield self.text(message % values, "quiet")
        columns = [
            (_("Rank"), 1.3),
            (_("Code"), 2),
            (self.parts.process_word, 5),
            (_("Failure mode"), 7),
            (_("Cause"), 7),
        ]
        classed = any(map(self.classes.of, rows))
        columns += [(_("Class"), 1.6)] * classed
        columns += [(method.score_name, 2.4), *((x["name"], 2.4) for x in criteria)]
        yield from self._long_table(
            columns,
            [
                [
                    Figure("=" * x["tied"] + str(x["rank"])),
                    x["code"],
                    x["process"],
                    "▲ " * x["high_severity"] + x["name"],
                    x["cause"],
                ]
                + [self.classes.of(x)] * classed
                + [Figure(f"{x.get('priority') or ''} {figure(x['score'], 4)}".strip())]
                + [Figure(figure(x["ratings"].get(each["key"]))) for each in criteria]
                for x in rows
            ],
        )
        charts = [
            (
                _("Pareto chart: %s by code, and their running share") % method.amount_name,
                pareto(result["rows"], method),
                pareto_drawing,
            ),
            (
                _("Chains by severity and occurrence"),
                SeverityByOccurrence(result).chart(),
                matrix_drawing,
            ),
        ]
        if drawn := [
            [self.text(title, "quiet"), draw(chart, self.setter)]
            for title, chart, draw in charts
            if chart
        ]:
            yield Table(
                [drawn],
                [self.setter.width * share for share in (0.58, 0.42)][: len(drawn)],
                hAlign="LEFT",
            )

    def agreement(self) -> Iterator[Any]:
        yield from self._heading(_("Agreement"))
        if not self.subject.circumstances.agreement:
            yield self.text(
                _(
                    "No round has ratings from two experts or more, so there is no "
                    "agreement to measure."
                )
            )
        for each in self.subject.circumstances.agreement:
            message = _(
                "Round %(round)d. Cells rated: %(cells)d. With an agreed rating: "
                "%(agreed)d. Still on the agenda: %(disputed)d."
            )
            yield CondPageBreak(80)
            yield self.text(message % dict(each))
            rows = [[x.name, Figure(figure(x.w)), x.words] for x in each.criteria]
            yield self.setter.table(
                [(_("Criterion"), 2), (_("Kendall's W"), 1.2), (_("In words"), 12)], rows
            )

    def structure(self) -> Iterator[Any]:
        for title, listed in (
            (_("Structure and functions"), self.parts.elements()),
            (_("Characteristics"), self.parts.characteristics()),
            (_("Effects"), self.parts.effects()),
        ):
            if listed.rows:
                yield from self._heading(title)
                yield from self._long_table(*listed)

    def worksheet(self) -> Iterator[Any]:
        yield from self._heading(_("Worksheet"), 140)
        if not self.snapshot.chains:
            yield self.text(_("The worksheet is empty."))
            return
        criteria = self.snapshot.checked.criteria
        message = _(
            "Where a chain was rated again after action, an arrow leads from its "
            "first rating to the present one."
        )
        yield self.text(
            " ".join([*(f"{key}: {x.name}." for key, x in criteria.items()), message]), "quiet"
        )
        texts = self.parts.chain_texts()
        figures = [
            name
            for name in ("rpn", "priority")
            if any(getattr(x.now, name) for x in self.snapshot.chains)
        ]
        columns = [(_("Code"), 2), (self.parts.process_word, 4.5), (_("Failure mode"), 5.5)]
        columns += texts.columns
        columns += [(key, 1.9 if len(key) < 3 else 3) for key in criteria]
        columns += [
            ({"rpn": "RPN", "priority": "AP"}[name], 2.9 if name == "rpn" else 1.9)
            for name in figures
        ]
        rows = [
            [x.chain.code, x.path, x.mode.name, *written]
            + [
                rating_change(x.before.ratings[key].value, x.now.ratings[key].value)
                for key in criteria
            ]
            + [_figure_of(name, x.before, x.now) for name in figures]
            for x, written in zip(self.snapshot.chains, texts.rows, strict=True)
        ]
        yield from self._long_table(columns, rows)

    def custom_columns(self) -> Iterator[Any]:
        """In tables of their own, since the worksheet's fills the page."""
        chains = [x for x in self.snapshot.chains if x.chain.custom]
        used = [x for x in self.document.columns if any(x.key in y.chain.custom for y in chains)]
        if used:
            yield from self._heading(_("Custom columns"))
        for start in range(0, len(used), CUSTOM_TO_A_TABLE):
            custom = used[start : start + CUSTOM_TO_A_TABLE]
            columns: list[tuple[str, float]] = [(_("Code"), 2), (_("Failure mode"), 6)]
            columns += [(x.name, 6 if x.kind == "text" else 3.5) for x in custom]
            rows = [
                [x.chain.code, x.mode.name, *cells]
                for x in chains
                if any(cells := [x.chain.custom.get(each.key) for each in custom])
            ]
            yield from self._long_table(columns, rows)

    def actions(self) -> Iterator[Any]:
        yield from self._heading(_("Actions"))
        if not self.snapshot.actions:
            yield self.text(_("There are no actions."))
        classes = self.classes.by_chain
        classed = any(x.chain in classes for x in self.snapshot.actions)
        columns = [
            (_("Chain"), 2),
            *[(_("Class"), 1.8)] * classed,
            (_("Action"), 9),
            (_("Type"), 2.6),
            (_("Owner"), 4),
            (_("Due"), 2.6),
        ]
        columns += [
            (_("Status"), 4),
            (_("Completed on"), 2.9),
            (_("Evidence"), 8),
            (_("Expected"), 3.5),
        ]
        rows = [
            [
                x.chain,
                *[classes.get(x.chain)] * classed,
                x.description,
                Action.Kind(x.kind).label,
                x.owner,
                x.due,
                Action.Status(x.status).label,
                x.completed_on,
                x.evidence,
                ", ".join(f"{key} {rating_in_words(value)}" for key, value in x.expected.items()),
            ]
            for x in self.snapshot.actions
        ]
        yield from self._long_table(columns, rows)

    def approvals(self) -> Iterator[Any]:
        yield from self._heading(_("Approvals"))
        if self.subject.revision is None:
            yield self.text(_("This working state is not approved. Approvals belong to revisions."))
        rows = [
            [
                Figure(revision.number),
                x.name,
                x.get_decision_display() + f" ({_('imported, unverified')})" * revision.imported,
                _moment(x.decided_at) if x.decided_at else "",
                x.comment,
            ]
            for revision in self.subject.revisions
            for x in revision.approvals.all()
        ]
        if not rows:
            yield self.text(_("No approver has been named."))
        columns = [
            (_("Revision"), 1.0),
            (_("Approver"), 3),
            (_("Decision"), 3),
            (_("When"), 2.5),
            (_("Comment"), 8),
        ]
        yield from self._long_table(columns, rows)


def _figure_of(name: str, before: Values, now: Values) -> Figure:
    if name == "rpn":
        return rating_change(before.rpn, now.rpn)
    return Figure(
        now.priority or ""
        if before.priority == now.priority
        else f"{before.priority or '–'} → {now.priority or '–'}"
    )


def _moment(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
