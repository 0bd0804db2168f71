"""A cell of functions on the AIAG & VDA form: one to a line, each with its requirements below."""

from collections.abc import Iterable, Sequence
from typing import Any

from risk.common.folding import name_key, squashed
from risk.common.stated import is_stated
from risk.files.recognition.contents.records import FunctionRecord, with_line
from risk.files.recognition.words.vda_form import REQUIREMENT_LABEL, labelled
from risk.files.recognition.words.vocabulary import words
from risk.worksheet.text_lines import joined


def functions_cell(functions: Iterable[Any]) -> str:
    """Requirements of no function come first, where they cannot be taken for another's."""
    return joined(
        line
        for each in sorted(functions, key=lambda x: bool(x.text))
        for line in (each.text, requirement_lines(each.requirement))
    )


def requirement_lines(requirement: str) -> str:
    return joined(labelled(REQUIREMENT_LABEL, line) for line in _lines(requirement))


def functions_in(cell: str, known: Sequence[FunctionRecord] = ()) -> list[FunctionRecord]:
    texts, functions = {name_key(each.text) for each in known}, list[FunctionRecord]()
    for line in _lines(cell):
        label, _colon, rest = line.partition(":")
        if rest and squashed(label) in words("requirement") and name_key(line) not in texts:
            functions = functions or [FunctionRecord("")]
            last = functions[-1]
            functions[-1] = last._replace(requirement=joined([last.requirement, rest.strip()]))
        elif is_stated(line):
            functions.append(FunctionRecord(line))
    return functions


def with_functions(
    known: Sequence[FunctionRecord], seen: Iterable[FunctionRecord]
) -> list[FunctionRecord]:
    """None is lost. If as many are missing as are new, they were reworded."""
    had, now = {name_key(each.text): each for each in known}, dict[str, FunctionRecord]()
    for each in seen:
        key = name_key(each.text)
        old = had.get(key)
        if old and _lines(each.requirement) in ([], _lines(old.requirement)):
            now.setdefault(key, old._replace(text=each.text))
            continue
        first = now.get(key, each)
        requirement = "" if old and first.requirement == old.requirement else first.requirement
        for line in _lines(each.requirement):
            requirement = with_line(requirement, line)
        now[key] = first._replace(requirement=requirement)
    gone, new = [x for x in had if x and x not in now], [x for x in now if x and x not in had]
    reworded = dict(zip(gone, new, strict=True)) if len(gone) == len(new) else {}
    return [
        now.get(key) or had[key]
        for key in dict.fromkeys([*(reworded.get(x, x) for x in had), *now])
    ]


def function_texts(functions: Sequence[FunctionRecord]) -> dict[str, str]:
    """A process's two texts."""
    return {
        "function": joined(each.text for each in functions),
        "requirement": joined(each.requirement for each in functions),
    }


def _lines(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]
