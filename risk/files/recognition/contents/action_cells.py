"""The actions of a row, with their owner and dates."""

import re
from datetime import date

from django.utils.translation import gettext as _

from risk.actions.models import Action
from risk.common.errors import InvalidError
from risk.common.folding import squashed
from risk.common.written_values import ANY_DAY, DayReader
from risk.files.recognition.contents.records import ActionRecord, ChainRecord
from risk.files.recognition.contents.rows import Row
from risk.files.recognition.layout.layout import Layout
from risk.files.recognition.words.roles import ROLES, Doubts
from risk.files.recognition.words.vocabulary import concepts_in, meanings, words
from risk.files.tables.cells import address

DESCRIPTIONS = {"action": "", "prevention_action": "prevention", "detection_action": "detection"}
DETAILS = ("owner", "due", "status", "taken", "completed", "action_kind")
ACTION_ROLES = frozenset({*DESCRIPTIONS, *DETAILS})
# How an export puts a date into the cell that it shares on the AIAG form.
DUE, COMPLETED = "Due: ", "Completed: "
LONGEST_OWNER = 200


class ActionReader:
    def __init__(self, layout: Layout, rows: list[Row], date_order: str, doubts: Doubts) -> None:
        self.doubts = doubts
        self.columns = {column.role: column.index for column in reversed(layout.columns)}
        dated = ("owner", "due", "taken", "completed")
        self.days = DayReader((row.own.get(role) for row in rows for role in dated), date_order)

    def read(self, row: Row, cells: dict[str, str], chain: ChainRecord) -> list[ActionRecord]:
        """What belongs to no action, or cannot be read, goes into the chain's notes."""
        cells = {
            role: text
            for role in ACTION_ROLES & cells.keys()
            if (text := cells[role]) and (row.is_literal or not _says_nothing(text))
        }
        if not cells:
            return []
        actions = [
            ActionRecord(cells[role], kind or _kind(cells.get("action_kind", "")))
            for role, kind in DESCRIPTIONS.items()
            if role in cells
        ]
        if not actions and (row.is_literal or "taken" in cells):
            described = "" if row.is_literal else cells["taken"]
            actions = [ActionRecord(described, _kind(cells.get("action_kind", "")))]
        if not actions:
            for role in DETAILS:
                chain.add_text("notes", f"{ROLES[role]}: {cells[role]}" if role in cells else "")
            return []
        details = self._details(row, cells, chain)
        for action in actions:
            vars(action).update(details)
        return actions

    def _details(self, row: Row, cells: dict[str, str], chain: ChainRecord) -> dict[str, object]:
        owner, evidence = cells.get("owner", ""), cells.get("taken", "")
        due, completed = cells.get("due", ""), cells.get("completed", "")
        due_role = "due" if "due" in self.columns else "owner"
        completed_role = "completed" if "completed" in self.columns else "taken"
        if row.is_literal:
            if due_role == "owner":
                owner, due = _split_off(owner, DUE)
            if completed_role == "taken":
                evidence, completed = _split_off(evidence, COMPLETED)
        else:
            if not due and (found := ANY_DAY.search(owner)):
                owner, due, due_role = owner.replace(found[0], " "), found[0], "owner"
            if not completed and (days := [each[0] for each in ANY_DAY.finditer(evidence)]):
                completed, completed_role = days[-1], "taken"
            owner = " ".join(owner.replace("()", "").split()).strip(" ,;/-–(&")
        if len(owner) > LONGEST_OWNER:
            chain.add_text("notes", f"{ROLES['owner']}: {owner}")
        return {
            "owner": owner[:LONGEST_OWNER],
            "evidence": evidence,
            "due": self._day(due, row, due_role, chain, "due"),
            "completed_on": self._day(completed, row, completed_role, chain, "completed"),
            "status": self._status(cells.get("status", ""), row, chain),
        }

    def _day(self, text: str, row: Row, role: str, chain: ChainRecord, label: str) -> date | None:
        try:
            return self.days.read(text) if text else None
        except InvalidError as refusal:
            problem = refusal.problems[0]
            message = f"{problem.message} {_('For now it is kept as a note.')}"
            self.doubts.add(address(row.index, self.columns[role]), problem.code, message)
            chain.add_text("notes", f"{ROLES[label]}: {text}")
            return None

    def _status(self, text: str, row: Row, chain: ChainRecord) -> str:
        status = meanings("status").get(squashed(text), "")
        if text and not status:
            message = _("“%s” is no known status. It is kept as a note, and the action is open.")
            self.doubts.add(
                address(row.index, self.columns["status"]), "status", message % text[:60]
            )
            chain.add_text("notes", f"{ROLES['status']}: {text}")
            return Action.Status.OPEN
        return status


def _says_nothing(text: str) -> bool:
    return len(text) < 30 and squashed(text) in {"", *words("nothing")}


def _kind(text: str) -> str:
    return "detection" if "detection" in concepts_in(text) else "prevention"


def _split_off(text: str, label: str) -> tuple[str, str]:
    match = re.fullmatch(rf"(?:(.*)\n)?{label}([^\n]+)", text, re.DOTALL)
    return (match[1] or "", match[2]) if match else (text, "")
