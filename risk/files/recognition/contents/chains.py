"""Rows become chains: each row starts one, or carries on the one above."""

import re

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError
from risk.common.folding import name_key, squashed
from risk.common.numbers import plain
from risk.common.written_values import NumberReader
from risk.files.recognition.contents.action_cells import ActionReader
from risk.files.recognition.contents.records import (
    ActionRecord,
    ChainRecord,
    Contents,
    ModeRecord,
    ProcessRecord,
    Written,
)
from risk.files.recognition.contents.rows import FAILURE_ROLES, LEVEL_ROLES, Row, left_out
from risk.files.recognition.contents.severities import (
    ModeBlock,
    check_rpn,
    confirms,
    mismatch,
    product_with,
    worst_of,
)
from risk.files.recognition.contents.structure import STRUCTURE_ROLES, Structure
from risk.files.recognition.layout.columns import PLACEHOLDER, Column
from risk.files.recognition.layout.layout import Layout
from risk.files.recognition.words.roles import (
    AFTER_ROLES,
    CLASSIC_KEYS,
    CUSTOM_ROLE,
    MEASURED_ROLES,
    ROLES,
    ImportOptions,
)
from risk.files.recognition.words.written_ratings import numbers_in, ratings_listed
from risk.files.tables.cells import is_error

TEXT_FIELDS = {
    "effect": "effect",
    "cause": "cause",
    "prevention": "prevention",
    "detection": "detection",
    "special_characteristic": "special_characteristic",
    "justification": "justification",
    "remarks": "notes",
}
BARE_ROLES = STRUCTURE_ROLES | {"code", "remarks"}
ACHIEVED = "achieved"


class ChainReader:
    def __init__(
        self,
        layout: Layout,
        rows: list[Row],
        options: ImportOptions,
        keys: dict[Column, str],
        word_values: dict[str, dict[str, float]],
        sign: int,
        *,
        is_update: bool,
    ) -> None:
        """`keys` has each column's criterion, and `sign` is -1 where 1 is the worst rating."""
        self.layout, self.rows, self.options = layout, rows, options
        self.keys, self.word_values, self.sign = keys, word_values, sign
        self.is_update = is_update
        self.contents = Contents()
        self.doubts = self.contents.doubts
        self.structure = Structure(layout)
        self.actions = ActionReader(layout, rows, options.dates, self.doubts)
        self.letters = {column.role: column.letter for column in reversed(layout.columns)}
        self.factors = "".join(key for key in CLASSIC_KEYS if key in keys.values())
        measured = (self._cell(r, c) for r in rows for c in r.separate if c.role in MEASURED_ROLES)
        self.numbers = NumberReader(measured, options.decimal)
        self.blocks: list[ModeBlock] = []
        self.described: list[tuple[ChainRecord, dict[str, str]]] = []
        # The severity and effect that a blank stands for.
        self.severity: Written | None = None
        self.effect = ""
        self.further_actions: list[Row] = []
        # Rows that only add to the chain above them.
        self.joined: list[int] = []
        self.listed_severities: set[str] = set()
        self.has_sure_banners = False

    @property
    def last(self) -> ChainRecord | None:
        return self.contents.chains[-1] if self.contents.chains else None

    def read(self) -> Contents:
        for row, following in zip(self.rows, [*self.rows[1:], None], strict=False):
            if row.banner:
                self.structure.take_banner(row, following)
                self._doubt_the_banner(row, following)
            else:
                self._take(row)
        by_code = {chain.code: chain for chain in self.contents.chains}
        for row in self.further_actions:
            if row.own["code"] in by_code:
                self._take_actions(row, row.own, by_code[row.own["code"]])
                self._custom_cells(row, by_code[row.own["code"]])
            else:
                left_out(self.doubts, row.index, self.layout.grid.own_texts(row.index))
        self._settle_severities()
        for chain in self.contents.chains:
            if not chain.is_literal and len(self.factors) > 1:
                check_rpn(chain, self.factors, self.doubts)
        self._note_functions()
        self._name_joined_rows()
        for name, (index, role, first) in self.structure.respelt.items():
            message = _("“%(name)s” is taken to be “%(first)s”, as written further up.")
            values = {"name": name[:60], "first": first[:60]}
            self.doubts.add(f"{self.letters[role]}{index + 1}", "joined", message % values)
        self.contents.processes = self.structure.in_order()
        return self.contents

    def _take(self, row: Row) -> None:
        self.structure.follow(row)
        last = self.last
        carries_on = last is not None and last.mode is self.structure.mode
        if last and carries_on and _completes(row, last):
            self._complete(row, last)
        elif self._starts_chain(row, last if carries_on else None):
            self._start(row)
        elif row.is_literal and "code" in row.own:
            self.further_actions.append(row)
        elif last and carries_on and not row.is_literal:
            self._carry_on(row, last)
            self.joined += [row.index] if row.own.keys() & {"effect", "S"} else []
        elif row.own.keys() - STRUCTURE_ROLES:
            left_out(self.doubts, row.index, self.layout.grid.own_texts(row.index))

    def _doubt_the_banner(self, row: Row, following: Row | None) -> None:
        """Alone in the column of steps, with no merge or label, it may be a step with no chain."""
        level = next((role for role in LEVEL_ROLES if row.own.get(role) == row.banner), "")
        self.has_sure_banners |= not level or bool(self.layout.grid.merges_in(row.index))
        if not self.has_sure_banners and following and following.shown(level):
            message = _(
                "“%s” stands alone in its row, and is read as a heading over the steps below it. "
                "If it is a step with no failure mode yet, move them out of it after the import."
            )
            cell = f"{self.letters[level]}{row.index + 1}"
            self.doubts.add(cell, "banner", message % row.banner[:60])

    def _name_joined_rows(self) -> None:
        if self.joined:
            message = _(
                "These rows have no cause or occurrence of their own, so their effects join the "
                "chain above, and the worst severity counts: %s."
            )
            rows = ", ".join(str(row + 1) for row in self.joined[:30]) + "…" * (
                len(self.joined) > 30
            )
            letter = self.letters.get("effect") or self.letters["S"]
            self.doubts.add(f"{letter}{self.joined[0] + 1}", "joined", message % rows)

    def _settle_severities(self) -> None:
        for block in self.blocks:
            block.settle(self.factors, self.sign, self.doubts)

    def _starts_chain(self, row: Row, above: ChainRecord | None) -> bool:
        own = row.own
        if row.is_literal:
            return bool(own.keys() & {"mode_code", *FAILURE_ROLES})
        is_bare = own.keys() <= BARE_ROLES and all(x.role == "notes" for x in row.separate)
        if is_bare and not (self.is_update or row.merged or row.dittos):
            # A line that is only numbered so far, unless codes are all the names that there are.
            return "code" in own and "failure_mode" not in self.letters
        if above is None:
            return bool(own.keys() & {*FAILURE_ROLES, *CLASSIC_KEYS, "code"} or row.has_values)
        if (
            own.keys() & {"O", "D"}
            or row.dittos & {"O", "D"}
            or any(c in self.keys for c in row.separate)
        ):
            return True
        if own.get("code", above.code) != above.code:
            return True
        if name_key(own.get("failure_mode", above.mode.name)) != name_key(above.mode.name):
            return True
        if "cause" in own:
            # Under merged ratings too: each cause is a chain, and they share those.
            return True
        # A further effect is a chain of its own only if the RPN counts it as one.
        if "S" in own and (row.shown("rpn") or not self.factors[1:]):
            trial = ChainRecord(row.index, above.mode, written=self._ratings(row))
            trial.stated_rpn = self._written(row, "rpn")
            is_counted = confirms(trial, trial.written.get("S"), self.factors)
            return is_counted and confirms(above, above.written.get("S"), self.factors)
        return False

    def _start(self, row: Row) -> None:
        above = self.last
        mode = self.structure.mode_of(row, mode_above=above.mode if above else None)
        chain = ChainRecord(row.index, mode, row.shown("code"), row.is_literal)
        if len(self.contents.chains) >= limits.CHAINS:
            limits.check_count(len(self.contents.chains) + 1, limits.CHAINS, _("chains"), "file")
        # In a list of changes by code, the row above may be about any other mode.
        stands_alone = self.is_update and bool(chain.code) and not mode.name
        if stands_alone and "S" not in row.dittos:
            self.severity, self.effect = None, ""
        is_new_mode = above is None or above.mode is not mode or stands_alone
        if is_new_mode:
            self.blocks.append(ModeBlock())
        chain.written, chain.stated_rpn = self._ratings(row), self._written(row, "rpn")
        for role, name in TEXT_FIELDS.items():
            ditto = above.texts.get(name, "") if above and role in row.dittos else ""
            chain.add_text(name, row.shown(role) or ditto)
        self._separate_cells(row, chain)
        if not row.is_literal:
            is_shared = above and self.structure.is_further_element(row, above.mode)
            self._inherit(row, chain, is_new_mode and not is_shared)
            if above and not is_new_mode:
                self._inherit_cause(row, chain, above)
        self._take_actions(row, row.merged | row.own, chain)
        if row.is_shifted and not confirms(chain, chain.written.get("S"), self.factors):
            message = _(
                "This row has more cells than there are headings, so its columns may have slipped. "
                "Put quotation marks around a cell that holds the separator."
            )
            self.doubts.add(f"A{row.index + 1}", "shifted", message, blocks=True)
        self.contents.chains.append(chain)
        self.described.append((chain, dict(self.structure.current)))

    def _inherit(self, row: Row, chain: ChainRecord, is_new_mode: bool) -> None:
        block, effect = self.blocks[-1], chain.texts.get("effect", "")
        severity = chain.written.get("S")
        has_same_effect = name_key(effect) == name_key(self.effect) and bool(effect)
        if severity is None and self.severity:
            is_ditto = "S" in row.dittos or (not is_new_mode and (not effect or has_same_effect))
            if is_ditto or confirms(chain, self.severity, self.factors):
                severity = chain.written["S"] = self.severity
            elif "O" in row.own and not (chain.stated_rpn and chain.stated_rpn.number):
                message = _("The severity is blank, and the one above is for another failure.")
                self.doubts.add(f"{self.letters['S']}{row.index + 1}", "blank", message)
        if not effect and (not is_new_mode or (severity and "S" not in row.own)):
            effect = chain.texts["effect"] = self.effect
        self.severity, self.effect = severity, effect
        block.chains.append(chain)
        block.note(effect, severity)
        if "S" not in row.own:
            block.inheriting.add(chain)

    def _inherit_cause(self, row: Row, chain: ChainRecord, above: ChainRecord) -> None:
        """A further control for one cause, or a later state of it: the sheet does not say which."""
        cause = above.texts.get("cause")
        if cause and not chain.texts["cause"] and not row.own.keys() & {*FAILURE_ROLES, "code"}:
            chain.texts["cause"] = cause
            message = _("This row rates the cause above again. It is read as a further chain.")
            self.doubts.add(f"{self.letters['cause']}{row.index + 1}", "same_cause", message)

    def _complete(self, row: Row, chain: ChainRecord) -> None:
        chain.written = self._ratings(row) | chain.written
        chain.stated_rpn = self._written(row, "rpn")
        self._carry_on(row, chain)

    def _carry_on(self, row: Row, chain: ChainRecord) -> None:
        for role, name in TEXT_FIELDS.items():
            chain.add_text(name, row.own.get(role, ""))
        self._separate_cells(row, chain)
        self.effect = chain.texts.get("effect", "")
        block = self.blocks[-1]
        severity = self._written(row, "S", "S") if "S" in row.own else None
        block.note(row.own.get("effect", ""), severity)
        if severity:
            block.lists_apart = True
            both = [severity, *filter(None, [chain.written.get("S")])]
            self.severity = chain.written["S"] = worst_of(both, self.sign)
        self._take_actions(row, row.own, chain)

    def _written(self, row: Row, role: str, key: str = "") -> Written | None:
        text = row.shown(role)
        if not text or (not key and is_error(text)):
            return None
        written = self._as_written(f"{self.letters[role]}{row.index + 1}", text, key)
        if role == "S" and not written.ends and not self.layout.is_form:
            return self._worst_listed(row, written)
        return written

    def _worst_listed(self, row: Row, cell: Written) -> Written:
        """Several effects in one cell may have their severities in one. "3/10" could be a 3."""
        listed = [Written(cell.cell, cell.text, numbers_in(x)) for x in ratings_listed(cell.text)]
        if not listed:
            return cell
        worst, effects = worst_of(listed, self.sign), re.split(r"[\n;/]", row.shown("effect"))
        trial = ChainRecord(row.index, ModeRecord(ProcessRecord(""), ""))
        trial.written = {key: x for key in "OD" if (x := self._written(row, key, key))}
        trial.stated_rpn = self._written(row, "rpn")
        if (
            "/" in cell.text
            and len(effects) != len(listed)
            and not confirms(trial, worst, self.factors)
        ):
            return cell
        if cell.cell not in self.listed_severities:
            self.listed_severities.add(cell.cell)
            message = _("This cell rates several effects. The worst severity counts: %s.")
            self.doubts.add(cell.cell, "severity", message % plain(worst.number or 0))
        return worst

    def _as_written(self, cell: str, text: str, key: str) -> Written:
        known = self.word_values.get(key)
        number = known.get(squashed(text)) if known else None
        return Written(cell, text, numbers_in(text) if number is None else (number,))

    def _ratings(self, row: Row) -> dict[str, Written]:
        ratings = {key: x for key in self.factors if (x := self._written(row, key, key))}
        for key in row.dittos & {"O", "D"}:
            if self.last and key in self.last.written:
                ratings[key] = self.last.written[key]
        return ratings

    def _cell(self, row: Row, column: Column) -> object:
        cell = self.layout.grid.sheet.cell(row.index, column.index)
        return cell if isinstance(cell, float) else row.separate[column]

    def _separate_cells(self, row: Row, chain: ChainRecord) -> None:
        for column, text in row.separate.items():
            cell = f"{column.letter}{row.index + 1}"
            if column.role == "rated":
                chain.written[self.keys[column]] = self._as_written(cell, text, "")
            elif column in self.keys:
                chain.written[self.keys[column]] = self._measured(
                    cell, text, self._cell(row, column)
                )
            elif column.role != CUSTOM_ROLE and not is_error(text):
                label = column.title or _("Column %s") % column.letter
                chain.add_text("notes", f"{label}: {text}")
        self._custom_cells(row, chain)

    def _custom_cells(self, row: Row, chain: ChainRecord) -> None:
        for column, text in row.separate.items():
            if column.role == CUSTOM_ROLE and text:
                chain.custom_cells.setdefault(column.index, {})[row.index] = text

    def _measured(self, cell: str, text: str, value: object) -> Written:
        try:
            return Written(cell, text, (self.numbers.read(value),))
        except InvalidError as refusal:
            if refusal.problems[0].code == "ambiguous":
                self.doubts.add(cell, "ambiguous", refusal.problems[0].message, blocks=True)
            return Written(cell, text, ())

    def _take_actions(self, row: Row, cells: dict[str, str], chain: ChainRecord) -> None:
        actions = self.actions.read(row, cells, chain)
        chain.actions += actions
        self._take_checks(row, cells, chain)
        after = {
            key: written
            for role, key in AFTER_ROLES.items()
            if role in cells and key in self.factors and cells[role] != "0"
            and not PLACEHOLDER.fullmatch(cells[role])
            and (written := self._written(row, role, key))
        }  # fmt: skip
        if not row.is_literal and after:
            stated, computed = (
                self._written(row, "rpn_after"),
                product_with(after.get("S"), after, self.factors),
            )
            if stated and stated.number and computed and abs(stated.number - computed) > 0.051:
                self.doubts.add(stated.cell, "rpn", mismatch(stated, computed, self.factors))
        basis = squashed(cells.get("after_basis", "")) or self.options.after
        if basis == ACHIEVED:
            chain.written_achieved |= after
            after = {}
        for key, text in re.findall(r"([\w-]+) ([\d.–]+)", cells.get("expected", "")):
            after[key] = self._as_written(f"{self.letters['expected']}{row.index + 1}", text, "")
        if after and not actions:
            chain.actions += [] if chain.actions else [ActionRecord("")]
            actions = chain.actions[-1:]
        for key, written in after.items():
            actions[-1 if key == "D" else 0].written[key] = written

    def _take_checks(self, row: Row, cells: dict[str, str], chain: ChainRecord) -> None:
        for role in ("priority", "priority_after"):
            if not PLACEHOLDER.fullmatch(cells.get(role, "")) and (x := self._written(row, role)):
                chain.stated_priorities[role] = x
        later = cells.get("class_after")
        if later and name_key(later) != name_key(chain.texts.get("special_characteristic", "")):
            chain.add_text("notes", f"{ROLES['class_after']}: {later}")

    def _note_functions(self) -> None:
        """A process keeps its requirements in one text, so a chain's own goes in its notes."""
        for chain, current in self.described:
            for name, text in current.items():
                if len(self.structure.stated[chain.mode.process, name]) > 1:
                    chain.add_text("notes", f"{ROLES[name]}: {text}")


def _completes(row: Row, above: ChainRecord) -> bool:
    """Forms in steps give a mode its row, and the first cause or its ratings the next."""
    return (
        not (row.is_literal or above.is_literal)
        and "O" in row.own
        and above.written.keys() <= {"S"}
        and not (above.stated_rpn and above.stated_rpn.number)
        and not row.own.keys() & {"failure_mode", "effect", "S", "code"}
        and not ("cause" in row.own and above.texts.get("cause"))
    )
