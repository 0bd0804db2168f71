"""Many rows at once, as they come from a spreadsheet."""

from typing import Any

from django.db.models import Max
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError, Path, Problems
from risk.common.folding import name_key
from risk.common.shapes import parse
from risk.editing.shapes import TypedRating
from risk.editing.text_cells import TextCells
from risk.editing.typed_ratings import type_ratings
from risk.ratings.writing import writing
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member
from risk.worksheet.functions import follow_texts
from risk.worksheet.models import Chain, FailureMode, Process
from risk.worksheet.rows import check_size, record_added
from risk.worksheet.shapes import Paste, PastedRow
from risk.worksheet.structure import CHAIN, FAILURE_MODE, PROCESS, Kind, Outline, label_of


def paste_rows(member: Member, data: Any) -> list[Chain]:
    """All or none. Processes and failure modes are matched by name, or else made."""
    with changing(member, Right.CONTRIBUTE) as change:
        given = parse(Paste, data)
        places = _Places(change, given)
        codes = CHAIN.codes(change.study)
        problems = Problems()
        # Stated codes first, so that none is handed out to an earlier row that states none.
        for position, row in enumerate(given.rows):
            with problems.at("rows", position):
                if row.code:
                    codes.claim(row.code)
        chains = []
        for position, row in enumerate(given.rows):
            with problems.at("rows", position):
                mode = places.mode_for(row)
                chains.append(
                    Chain(
                        study=change.study,
                        failure_mode=mode,
                        position=places.next_position(CHAIN, mode),
                        code=row.code or codes.next_free(),
                        **CHAIN.texts(row),
                    )
                )
        problems.raise_any()
        Chain.objects.bulk_create(chains, batch_size=1000)
        check_size(change.study)
        with writing(change) as writer:
            cells = TextCells(writer)
            for position, (chain, row) in enumerate(zip(chains, given.rows, strict=True)):
                record_added(change, chain)
                with problems.at("rows", position):
                    cells.fill_custom(chain, row.custom)
                writer.link_effects(chain)
        ratings: list[tuple[Path, TypedRating]] = [
            (
                ("rows", position, "ratings", key),
                TypedRating.model_construct(chain=chain.code, criterion=key, value=value),
            )
            for position, (chain, row) in enumerate(zip(chains, given.rows, strict=True))
            for key, value in row.ratings.items()
        ]
        type_ratings(change, member, ratings, problems)
        problems.raise_any()
        return chains


class _Places:
    """Follows the rows down, as a reader does: a blank process or mode means the one above."""

    def __init__(self, change: Change, paste: Paste) -> None:
        study = change.study
        self.change = change
        self.mode: FailureMode | None = None
        self.process: Process | None = None
        if paste.failure_mode:
            self.mode = FAILURE_MODE.referenced(study, paste.failure_mode, "failure_mode")
            self.process = self.mode.process
        elif paste.process:
            self.process = PROCESS.referenced(study, paste.process, "process")
        in_order = Outline(study).by_id.values()
        self.processes = {name_key(process.name): process for process in reversed(in_order)}
        if self.process:
            # Of two processes with one name, the one that was pasted into is meant.
            self.processes[name_key(self.process.name)] = self.process
        self.modes = {
            (mode.process_id, name_key(mode.name)): mode
            for mode in FAILURE_MODE.live(study).order_by("-position")
        }
        self.mode_codes = FAILURE_MODE.codes(study)
        self.last_positions: dict[tuple[str, int | None], int] = {
            (kind.name, parent): last
            for kind in (PROCESS, FAILURE_MODE, CHAIN)
            for parent, last in kind.live(study)
            .values_list(kind.parent_field)
            .annotate(Max("position"))
        }

    def next_position(self, kind: Kind, parent: Process | FailureMode | None) -> int:
        key = (kind.name, parent.pk if parent else None)
        self.last_positions[key] = self.last_positions.get(key, -1) + 1
        return self.last_positions[key]

    def mode_for(self, row: PastedRow) -> FailureMode:
        process = self._process_for(row)
        if name := row.failure_mode.strip():
            key = (process.pk, name_key(name))
            if key not in self.modes:
                self.modes[key] = process.failure_modes.create(
                    study=self.change.study,
                    code=self.mode_codes.next_free(),
                    name=name,
                    position=self.next_position(FAILURE_MODE, process),
                )
                record_added(self.change, self.modes[key])
            self.mode = self.modes[key]
        if self.mode is None or self.mode.process_id != process.pk:
            message = _("Name the failure mode: there is none above to carry on from.")
            raise InvalidError.of("failure_mode", "required", message)
        return self.mode

    def _process_for(self, row: PastedRow) -> Process:
        name = row.process.strip()
        if name or self.process is None:
            name = name or self.change.study.name
            if name_key(name) not in self.processes:
                made = self.change.study.processes.create(
                    name=name, position=self.next_position(PROCESS, None)
                )
                record_added(self.change, made)
                self.processes[name_key(name)] = made
            self.process = self.processes[name_key(name)]
        for field in ("function", "requirement"):
            self._add_line(self.process, field, getattr(row, field).strip())
        return self.process

    def _add_line(self, process: Process, field: str, text: str) -> None:
        """Rows of one process may each state a function or a requirement; all are kept."""
        current = getattr(process, field)
        if text and f"\n{text}\n" not in f"\n{current}\n":
            joined = f"{current}\n{text}".strip()
            if len(joined) > limits.TEXT_CHARACTERS:
                message = _("The limit is %(max_length)d characters.")
                raise InvalidError.of(
                    field, "limit", message % {"max_length": limits.TEXT_CHARACTERS}
                )
            self.change.update(process, {field: joined}, "process.edited", label_of(process))
            follow_texts(process)
