"""The hidden sheet by which the AIAG & VDA workbook comes back with its tree, effects and net."""

from collections.abc import Iterator
from typing import Any

from risk.document.snapshots import Snapshot
from risk.files.recognition.words.vda_form import REFERENCE_HEADINGS, REFERENCES_BAND
from risk.files.workbooks.places import Place, places_in
from risk.files.workbooks.workbook import Book
from risk.files.workbooks.worksheet_table import shown


def add_references_sheet(book: Book, snapshot: Snapshot, only: str) -> None:
    page = book.add_sheet(REFERENCES_BAND, [14] * len(REFERENCE_HEADINGS))
    page.sheet.hide()
    places = places_in(snapshot, only)
    page.add_row(REFERENCE_HEADINGS)
    for record in (*_tree(places), *_effects(snapshot, places, only), *_links(places)):
        page.add_row([record.get(heading) for heading in REFERENCE_HEADINGS])


def _tree(places: list[Place]) -> Iterator[dict[str, Any]]:
    for place in places:
        x, about = place.process, {"Record": "process", "Code": place.code}
        texts = {"Text": x.name, "Function": x.function, "Requirement": x.requirement}
        yield about | texts | {"Level": x.level, "Type": x.category}
        for each in x.functions:
            texts = {"Function": each.text, "Requirement": each.requirement}
            yield about | texts | {"Record": "function"}


def _effects(snapshot: Snapshot, places: list[Place], only: str) -> Iterator[dict[str, Any]]:
    chains = {code for place in places for code in place.chain_codes}
    used = {code for x in snapshot.chains if x.chain.code in chains for code in x.chain.effects}
    # The lines of a deleted chain are effects too, and are nobody else's business.
    deleted = {
        code
        for process in snapshot.checked.processes
        for mode in process.failure_modes
        for chain in mode.chains
        for code in (chain.effects if chain.deleted else ())
    }
    for code, state in snapshot.effects.items():
        if code in used or not (only or code in deleted):
            x, achieved = state.effect, state.now != state.before
            yield (
                {"Record": "effect", "Code": code, "Text": x.text, "Level": x.level}
                | {"Linked mode": x.failure_mode, "Severity": shown(state.before)}
                | {"Severity achieved": shown(state.now) if achieved else None}
            )


def _links(places: list[Place]) -> Iterator[dict[str, Any]]:
    functions = {x.id: x.text for place in places for x in place.process.functions if x.id}
    for place in [each for each in places if each.is_included]:
        for mode in [each for each in place.process.failure_modes if not each.deleted]:
            if function := functions.get(mode.function or 0):
                yield {"Record": "mode", "Code": mode.code, "Function": function}
            for chain in [each for each in mode.chains if not each.deleted]:
                function = functions.get(chain.element_function or 0)
                if function or chain.caused_by:
                    links = {"Function": function, "Linked mode": chain.caused_by}
                    yield {"Record": "chain", "Code": chain.code} | links
