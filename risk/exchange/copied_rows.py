"""A row that was copied in one of our exports still has the codes of the step and mode it had."""

from collections.abc import Container
from dataclasses import replace

from risk.common.folding import name_key
from risk.files.recognition.contents.records import ChainRecord, ModeRecord, ProcessRecord
from risk.files.recognition.reading import Reading
from risk.files.recognition.words.roles import FUNCTION_ROLES
from risk.files.tables.cells import verbatim


class Cells:
    def __init__(self, reading: Reading) -> None:
        assert reading.layout is not None
        self.sheet = reading.sheet
        self.columns = {column.role: column for column in reversed(reading.layout.columns)}

    def text(self, row: int, role: str) -> str:
        column = self.columns.get(role)
        return verbatim(self.sheet.cell(row, column.index)).replace("\x00", "") if column else ""

    def address(self, row: int, role: str) -> str:
        return f"{self.columns[role].letter if role in self.columns else 'A'}{row + 1}"

    def level(self, row: int) -> str:
        """The role of the cell that names the row's own process."""
        is_deep = "element" in self.columns and self.text(row, "process_code").count(".") > 1
        return "element" if is_deep else "process"


def split_copied_rows(reading: Reading, codes: Container[str] | None = None) -> None:
    """The names on a new row count for more than those codes. `codes` are of the old chains."""
    layout, contents = reading.layout, reading.contents
    if layout is None or not layout.is_own or layout.is_form:
        return
    cells = Cells(reading)

    def is_new(chain: ChainRecord) -> bool:
        code = cells.text(chain.row, "code").strip()
        return not code or (codes is not None and code not in codes)

    rows = [chain for chain in contents.chains if chain.is_literal]
    if not (new := list(filter(is_new, rows))):
        return
    # A copy may stand above its original, and the reader went by the first row.
    for chain in reversed([each for each in rows if not is_new(each)]):
        if cells.text(chain.row, "failure_mode"):
            chain.mode.name = cells.text(chain.row, "failure_mode")
        if (process := _process_in(cells, chain)).name:
            vars(chain.mode.process).update(vars(process))
    processes = {name_key(each.name): each for each in reversed(contents.processes)}
    modes = {(x.mode.process, name_key(x.mode.name)): x.mode for x in reversed(rows)}
    for chain in new:
        process, named = chain.mode.process, _process_in(cells, chain)
        if name_key(named.name) not in ("", name_key(process.name)):
            process = processes.setdefault(name_key(named.name), named)
            contents.processes += [named] if process is named else []
        name = cells.text(chain.row, "failure_mode") or chain.mode.name
        if (process, name_key(name)) != (chain.mode.process, name_key(chain.mode.name)):
            chain.mode = modes.setdefault((process, name_key(name)), ModeRecord(process, name))


def _process_in(cells: Cells, chain: ChainRecord) -> ProcessRecord:
    level = cells.level(chain.row)
    roles = (level, FUNCTION_ROLES[level], "requirement")
    name, function, requirement = (cells.text(chain.row, role) for role in roles)
    return replace(chain.mode.process, name=name, function=function, requirement=requirement)
