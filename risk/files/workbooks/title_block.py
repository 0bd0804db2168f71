"""The rows above a form, which say whose study it is."""

from dataclasses import dataclass

from django.utils import timezone

from risk.files.workbooks.workbook import Page
from risk.studies.shapes import StudyHeader


@dataclass(frozen=True)
class TitleBlock:
    header: StudyHeader
    team: list[str]
    open_round: int | None

    def add_to(self, page: Page, form_name: str, note: str = "") -> None:
        study, team = self.header, ", ".join(self.team)[:2000]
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
        today = timezone.localdate().isoformat()
        page.add_fields([("Team", team), ("Exported", today), ("Form", form_name)])
        for label, text in (("Scope", study.scope), ("Source", study.source)):
            if text:
                page.add_fields([(label, text)])
        if self.open_round:
            page.add_line(f"Round {self.open_round} is open. Its unrevealed answers are withheld.")
        if note:
            page.add_line(note)
        page.sheet.set_row(page.row, 6)
        page.row += 1
