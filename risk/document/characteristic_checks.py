"""A document's characteristics, and the chains that point to them."""

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError, Path, Problems, Seen
from risk.common.stated import is_stated
from risk.controls.characteristics import MOST_CHARACTERISTICS, of_another_step
from risk.document.checked import Checked
from risk.document.shapes import DocumentChain, DocumentCharacteristic
from risk.worksheet.steps import WORK_ELEMENT

ById = dict[int | None, DocumentCharacteristic]


def check_characteristics(checked: Checked, paths: list[Path], problems: Problems) -> None:
    """`paths` are those of `checked.processes`."""
    seen, known = Seen(), set()
    for process, path in zip(checked.processes, paths, strict=True):
        for position, each in enumerate(process.characteristics):
            with problems.at(*path, "characteristics", position):
                if each.id:
                    seen.once(each.id, "id")
                    known.add(each.id)
    count = sum(len(process.characteristics) for process in checked.processes)
    limits.check_count(count, MOST_CHARACTERISTICS, _("characteristics"), "processes")
    of_step: dict[Path, ById] = {}
    for process, path in zip(checked.processes, paths, strict=True):
        own: ById = {each.id: each for each in process.characteristics}
        of_step[path] = of_step.get(path[:-2], own) if process.level == WORK_ELEMENT else own
        within_reach = of_step[path] | own
        for m, mode in enumerate(process.failure_modes):
            for c, chain in enumerate(mode.chains):
                if chain.characteristic:
                    with problems.at(*path, "failure_modes", m, "chains", c):
                        _check_chain(chain, within_reach, known)


def _check_chain(chain: DocumentChain, within_reach: ById, known: set[int]) -> None:
    if chain.characteristic not in known:
        message = _("No characteristic in the document has this id.")
        raise InvalidError.of("characteristic", "unknown_characteristic", message)
    if chain.characteristic not in within_reach:
        raise of_another_step(chain.code, "characteristic")
    special_class = within_reach[chain.characteristic].special_class
    if is_stated(special_class) and not is_stated(chain.special_characteristic):
        chain.special_characteristic = special_class
