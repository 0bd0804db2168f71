"""What an FMEA has left out. A study is asked only about the parts that it uses."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext as _

from risk.audit.finding import Finding
from risk.common.stated import is_stated
from risk.ratings.effect_list import effect_lines
from risk.ratings.reading import Line
from risk.studies.models import Study
from risk.worksheet.functions import live_functions
from risk.worksheet.models import Chain
from risk.worksheet.structure import SEVERITY, Outline
from risk.worksheet.text_lines import lines_in


def gaps_in(outline: Outline, lines: list[Line]) -> Iterator[Finding]:
    chains = [line.chain for line in lines]
    yield from _effects_without_severity(outline.study, chains)
    for chain in chains:
        lacks = (not lines_in(chain.effect), not is_stated(chain.cause))
        if any(lacks):
            messages = {(True, False): _("It has no effect."), (False, True): _("It has no cause.")}
            said = messages.get(lacks) or _("It has neither an effect nor a cause.")
            yield Finding("incomplete_chain", said, chain)
    yield from _functions_without_failure(outline, chains)


def _effects_without_severity(study: Study, chains: list[Chain]) -> Iterator[Finding]:
    """Where no effect has one, the team rates its chains."""
    listed, by_code = effect_lines(study) if study.turn else [], {x.code: x for x in chains}
    for line in listed:
        if line.severity.value is None and line.chains:
            effect, first = line.effect, by_code.get(line.chains[0])
            message = _("Effect %(code)s, “%(text)s”, has none.")
            said = message % {"code": effect.code, "text": effect.text[:200]}
            yield Finding("effect_without_severity", said, first, None, SEVERITY, None, effect.code)


def _functions_without_failure(outline: Outline, chains: list[Chain]) -> Iterator[Finding]:
    """A failure that names no function may be that of any function of its process."""
    failing: dict[int | None, set[int | None]] = defaultdict(set)
    for chain in chains:
        failing[chain.failure_mode.process_id].add(chain.failure_mode.function_id)
        failing[chain.work_element_id].add(chain.element_function_id)
    for function in live_functions(outline.study).exclude(text="").order_by("process", "position"):
        process = outline.by_id.get(function.process_id)
        if process is None or failing[process.pk] & {None, function.pk}:
            continue
        # The failures of a whole are the effects of its parts'.
        inside = (x for x, _depth in outline.below(process.pk) if x.level != "work-element")
        if not failing[process.pk] and any(failing[each.pk] for each in inside):
            continue
        message = _("“%(function)s”, of %(process)s.")
        said = message % {"function": function.text[:200], "process": process.name[:100]}
        yield Finding("function_without_failure", said)
