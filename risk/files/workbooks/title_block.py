"""The rows above a form, which say whose study it is."""

from dataclasses import dataclass
from datetime import date
from itertools import accumulate, pairwise

from django.utils import timezone

from risk.files.workbooks.workbook import Page
from risk.studies.shapes import StudyHeader
from risk.worksheet.words import is_design

# Of the printed width: where each label and each value on the AIAG & VDA form ends.
FORM_STOPS = (0.11, 0.33, 0.44, 0.66, 0.80)
NARROWEST_FIELD = 22


@dataclass(frozen=True)
class TitleBlock:
    header: StudyHeader
    # The members, who are the team unless the header names another.
    team: list[str]
    open_round: int | None
    # Such as which revision this is.
    remarks: tuple[str, ...] = ()

    def add_to(self, page: Page, form_name: str, note: str = "") -> None:
        study = self.header
        page.add_fields([("Study", study.name)], "title")
        page.add_fields(
            [
                ("FMEA number", study.number),
                ("Product", study.product),
                ("Customer", study.customer),
            ]
        )
        page.add_fields(
            [
                ("Organisation", study.organisation),
                ("Responsible", study.responsible),
                ("Kind of study", study.kind.capitalize()),
            ]
        )
        team = ("Cross-functional team", study.team) if study.team else ("Team", self._members)
        page.add_fields([team, ("Exported", _day(timezone.localdate())), ("Form", form_name)])
        for fields in (
            [
                ("Location", study.location),
                ("Confidentiality", study.confidentiality),
                ("Control plan stage", study.plan_stage.capitalize()),
            ],
            [("Start date", _day(study.started_on)), ("Revision date", _day(study.revised_on))],
            [("Scope", study.scope)],
            [("Source", study.source)],
        ):
            if stated := [(label, text) for label, text in fields if text]:
                page.add_fields(stated)
        self._add_notes(page, len(page.widths), note)

    def add_to_form(self, page: Page, columns: int, note: str) -> None:
        """The header of the AIAG & VDA form, over this many of the page's columns."""
        study, design = self.header, is_design(self.header.kind)
        of, short = ("Design", "DFMEA") if design else ("Process", "PFMEA")
        title = f"{of} Failure Mode and Effects Analysis ({of} FMEA)"
        page.add_spans([(columns, title, "title")])
        page.add_spans([(columns, "PLANNING AND PREPARATION (STEP 1)", "other_group")])
        rows = (
            {
                "Company Name": study.organisation,
                "Subject": study.name,
                "Kind of Study": study.kind.capitalize(),
            },
            {
                f"{'Engineering' if design else 'Manufacturing'} Location": study.location,
                f"{short} Start Date": _day(study.started_on),
                f"{short} ID Number": study.number,
            },
            {
                "Customer Name": study.customer,
                f"{short} Revision Date": _day(study.revised_on),
                f"{of} Responsibility": study.responsible,
            },
            {
                "Model Year(s) / Program(s)": study.product,
                "Cross-Functional Team": study.team or self._members,
                "Confidentiality Level": study.confidentiality,
            },
        )
        counts = _column_counts(list(page.widths[:columns]))
        for row in rows:
            cells = [
                x for label, text in row.items() for x in ((f"{label}:", "label"), (text, "text"))
            ]
            page.add_spans([(count, *cell) for count, cell in zip(counts, cells, strict=True)])
        stage = study.plan_stage.capitalize()
        further = {"Scope": study.scope, "Source": study.source, "Control Plan Stage": stage}
        for label, text in further.items():
            if text:
                page.add_spans(
                    [(counts[0], f"{label}:", "label"), (columns - counts[0], text, "text")]
                )
        self._add_notes(page, columns, f"Exported on {_day(timezone.localdate())}. {note}")

    @property
    def _members(self) -> str:
        return ", ".join(self.team)[:2000]

    def _add_notes(self, page: Page, columns: int, note: str) -> None:
        blind = f"Round {self.open_round} is open. Its unrevealed answers are withheld."
        for text in filter(None, [*self.remarks, blind if self.open_round else "", note]):
            page.add_spans([(columns, text, "note")])
        page.sheet.set_row(page.row, 6)
        page.row += 1


def _day(day: date | None) -> str:
    return day.isoformat() if day else ""


def _column_counts(widths: list[float]) -> list[int]:
    edges, ends = list(accumulate(widths)), [0]
    for left, share in zip(range(len(FORM_STOPS), 0, -1), FORM_STOPS, strict=True):
        free = range(ends[-1] + 1, len(widths) - left + 1)
        start = edges[ends[-1] - 1] if ends[-1] else 0
        roomy = [end for end in free if edges[end - 1] - start >= NARROWEST_FIELD] or [free[-1]]
        ends.append(min((abs(edges[end - 1] - share * edges[-1]), end) for end in roomy)[1])
    return [end - start for start, end in pairwise([*ends, len(widths)])]
