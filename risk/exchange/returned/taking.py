"""Writes what a merge has taken, and cuts the file down to the rows that are still to write."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from risk.actions.models import Action
from risk.actions.writing import add_actions, change_action
from risk.document.merging import PART_OF, Fields, State, Update
from risk.document.states import AFTER, RATING, kind_of, row_id, things_in
from risk.exchange.matching import Known
from risk.exchange.returned.their_chains import is_written
from risk.exchange.returned.theirs import SEVERITY, Theirs
from risk.files.recognition.contents.records import ChainRecord, Written, middle
from risk.files.recognition.reading import Reading
from risk.ratings.writing import writing
from risk.studies.changes import Change
from risk.worksheet.custom_cells import CUSTOM
from risk.worksheet.structure import CHAIN, FAILURE_MODE, PROCESS


class Taking:
    def __init__(self, theirs: Theirs, taken: list[Update]) -> None:
        self.theirs, self.ours, self.found = theirs, theirs.ours, theirs.found
        self.edits: State = defaultdict(dict)
        for each in taken:
            if each.field:
                self.edits[each.key][each.field] = each.theirs
        # With the actions that we deleted, and that come back as the file has them.
        self.added = {x.key: (x.base or {}) | x.theirs for x in taken if not (x.field or x.ours)}

    def write_texts(self, change: Change) -> None:
        """Of steps, modes and effects. The rows are matched afterwards, under these names."""
        study = change.study
        with writing(change) as writer:
            for key, fields in self.edits.items():
                if kind := {"process": PROCESS, "mode": FAILURE_MODE}.get(kind_of(key)):
                    texts = {x: fields[x] or "" for x in kind.text_fields if x in fields}
                    if texts and writer.edit(kind.get(study, _pk(key)), texts):
                        change.outdates_rankings = True
                elif kind_of(key) == "effect":
                    effect = study.effects.get(pk=_pk(key))
                    if "text" in fields:
                        writer.reword(effect, fields["text"])
                        change.outdates_rankings = True
                    level = {"level": fields.get("level", effect.level)}
                    change.update(effect, level, "effect.edited", effect.code, chain=effect)

    def write_actions(self, change: Change) -> None:
        edits, added = things_in(self.edits, "action"), things_in(self.added, "action").values()
        stored = Action.objects.select_related("chain").in_bulk(map(_pk, edits))
        for key, fields in edits.items():
            change_action(change, stored[_pk(key)], _as_stored(fields))
        chains = CHAIN.live(change.study).in_bulk({_pk(x[PART_OF]) for x in added})
        add_actions(change, [Action(chain=chains[_pk(x[PART_OF])], **_as_stored(x)) for x in added])

    def rest_of(self, reading: Reading) -> tuple[Reading, Known]:
        """The new rows, and the old ones with just their taken cells."""
        contents, known = reading.contents, self._known()
        holds = any(SEVERITY in x for x in self.edits.values()) and any(
            "severity_from" in x or (kind_of(key) == "effect" and SEVERITY in x)
            for key, x in (*self.ours.items(), *self.edits.items())
        )
        codes = {x["code"] for x in things_in(self.ours, "chain").values()}
        chains = []
        for record in [each for each in contents.chains if each in self.theirs.chains]:
            key = self.theirs.chains[record]
            if key in self.added:
                chains.append(self._new_row(record, codes, reading))
            elif key in self.ours and (cut := self._cut(record, key, holds_severity=holds)):
                chains.append(cut)
        used = {f"column:{key}" for x in chains for key, text in x.custom.items() if text}
        used |= {f"criterion:{key}" for x in chains for key in x.values}
        # What we have removed since comes back only with a value that is taken.
        gone = self.theirs.was.keys() - self.ours.keys() - used
        for chain in chains:
            chain.custom = {k: x for k, x in chain.custom.items() if f"column:{k}" not in gone}
        rest = replace(
            contents,
            chains=chains,
            processes=[x for x in contents.processes if self.found.processes.get(x) not in gone],
            columns={k: x for k, x in contents.columns.items() if f"column:{x.key}" not in gone},
            criteria=[x for x in contents.criteria if f"criterion:{x.key}" not in gone],
        )
        return replace(reading, contents=rest), known

    def _known(self) -> Known:
        """These records lose all that is written already, or is not taken."""
        known, found = Known(), self.found
        for process, key in found.processes.items():
            if key in self.ours:
                known.rows[process] = _pk(key)
                process.functions, process.level, process.exported_as = [], "", None
                process.category = self.edits.get(key, {}).get("category", "")
        for mode, key in found.modes.items():
            if key in self.ours:
                known.rows[mode] = _pk(key)
                mode.function = self.edits.get(key, {}).get("function", "")
        for effect, key in found.effects.items():
            if key in self.ours:
                known.effects[effect] = _pk(key)
                effect.level, effect.exported_as = "", None
                taken = self.edits.get(key, {}).get(SEVERITY)
                if taken is None or taken != effect.value:
                    effect.written = None
        return known

    def _new_row(self, record: ChainRecord, codes: set[str], reading: Reading) -> ChainRecord:
        cell = self.theirs.reader.cells.address(record.row, "code")
        if record.code in codes:
            message = _("The study has given the code %s to another chain, so this gets a new one.")
            reading.doubts.add(cell, "code", message % record.code)
            record.code = ""
        holders = self.found.modes.get(record.mode), self.found.processes.get(record.mode.process)
        if any(key and key not in self.ours for key in holders):
            message = _("The step or mode of this new row was deleted here. It is added again.")
            reading.doubts.add(cell, "deleted", message)
        return record

    def _cut(self, record: ChainRecord, key: str, *, holds_severity: bool) -> ChainRecord | None:
        taken, own = self.edits.get(key, {}), self.ours[key]
        values, written = _under(RATING, taken), record.written
        severity = own.get(SEVERITY) if "effects" in own and "severity_from" not in own else None
        if holds_severity and severity is not None and "S" not in values and "S" in written:
            # A severity that comes down from an effect must not displace the chain's own.
            if is_written(severity, written["S"]):
                values |= {"S": record.values["S"]} if "S" in record.values else {}
            elif isinstance(severity, list) or float(severity).is_integer():
                values["S"] = severity if isinstance(severity, list) else int(severity)
                written = written | {"S": Written(written["S"].cell, "", (middle(severity),))}
        if not (taken or values or record.mode.function):
            return None
        is_linked = bool(taken.keys() & {"work_element", "element_function"})
        return replace(
            record,
            code=own["code"],
            mode=record.mode
            if self.found.modes.get(record.mode) == own["mode"]
            else replace(record.mode, function=""),
            texts={x: taken[x] or "" for x in CHAIN.text_fields if x in taken},
            custom={name: text or "" for name, text in _under(CUSTOM, taken).items()},
            values=values,
            written=written,
            achieved=_under(AFTER, taken),
            actions=[],
            effects=record.effects if "effect" in taken else [],
            work_element=record.work_element if is_linked else None,
        )


def _pk(key: str) -> int:
    pk = row_id(key)
    assert pk is not None
    return pk


def _under(prefix: str, fields: Fields) -> dict[str, Any]:
    return {name.removeprefix(prefix): x for name, x in fields.items() if name.startswith(prefix)}


def _as_stored(fields: Fields) -> Fields:
    stored = {name: value or "" for name, value in fields.items() if name != PART_OF}
    for name in stored.keys() & {"due", "completed_on"}:
        stored[name] = date.fromisoformat(stored[name]) if stored[name] else None
    stored |= {"expected": stored["expected"] or {}} if "expected" in stored else {}
    if "owner" in stored:
        stored |= {"owner": None, "owner_name": stored["owner"]}
    return stored
