"""A document's functions, effects and links. Those that it gives only as text become records."""

from typing import Any

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError, Path, Problems, Seen
from risk.common.folding import name_key
from risk.common.shapes import parse
from risk.document.characteristic_checks import check_characteristics
from risk.document.checked import Checked
from risk.document.shapes import DocumentChain, DocumentEffect, DocumentFunction, DocumentProcess
from risk.worksheet import links
from risk.worksheet.codes import Codes
from risk.worksheet.net import require_no_loop
from risk.worksheet.shapes import ChainText, ProcessText
from risk.worksheet.text_lines import EFFECT_PREFIX, EffectMatcher, joined, match_functions


def check_structure(checked: Checked, paths: list[Path], problems: Problems) -> None:
    """`paths` are those of `checked.processes`."""
    checks = _Checks(checked, problems)
    for process, path in zip(checked.processes, paths, strict=True):
        with problems.at(*path):
            checks.process(process)
    for process, path in zip(checked.processes, paths, strict=True):
        for m, mode in enumerate(process.failure_modes):
            with problems.at(*path, "failure_modes", m):
                _require_function(process, mode.function, "function")
            for c, chain in enumerate(mode.chains):
                with problems.at(*path, "failure_modes", m, "chains", c):
                    checks.chain(chain, mode, process)
    check_characteristics(checked, paths, problems)
    limits.check_count(len(checked.effects), limits.EFFECTS, _("effects"), "effects")
    with problems.at("effects"):
        require_no_loop(checks.mode_links)


class _Checks:
    def __init__(self, checked: Checked, problems: Problems) -> None:
        self.checked, self.seen, effects = checked, Seen(), checked.document.effects
        self.modes = {y.code: y for x in checked.processes for y in x.failure_modes}
        self.mode_links: set[tuple[str, str]] = set()
        for position, effect in enumerate(effects):
            with problems.at("effects", position):
                self.seen.once(("effect", effect.code), "code")
                self._require_mode(effect.failure_mode, "failure_mode")
            checked.effects[effect.code] = effect
        self.codes = Codes(checked.effects, EFFECT_PREFIX)
        self.matcher = EffectMatcher([x for x in effects if not x.removed], self._make_effect)

    def process(self, process: DocumentProcess) -> None:
        links.require_category_fits(process.level, process.category)
        if process.id:
            self.seen.once(("process", process.id), "id")
        given = process.functions
        for position, function in enumerate(given):
            if function.id:
                self.seen.once(("function", function.id), f"functions.{position}.id")
        if given and not process.model_fields_set & {"function", "requirement"}:
            texts = {"function": joined(x.text for x in given)}
            texts["requirement"] = joined(x.requirement for x in given)
            process.function, process.requirement = parse(ProcessText, texts).given().values()
        if given or process.function or process.requirement:
            process.functions = match_functions(
                given, process.function, process.requirement, DocumentFunction
            )

    def chain(self, chain: DocumentChain, mode: Any, process: DocumentProcess) -> None:
        if chain.effect or chain.effects:
            self._effects(chain)
        element = None
        if chain.work_element:
            inside = (x for x in process.processes if x.level in links.WORK_ELEMENT_LEVELS)
            element = next((x for x in inside if x.id == chain.work_element), None)
            if element is None:
                raise links.not_a_work_element()
        _require_function(element, chain.element_function, "element_function")
        self._require_mode(chain.caused_by, "caused_by")
        pairs = [(mode.code, self.checked.effects[x].failure_mode) for x in chain.effects]
        for pair in [] if chain.deleted else [*pairs, (chain.caused_by, mode.code)]:
            if all(code in self.modes and not self.modes[code].deleted for code in pair):
                self.mode_links.add(pair)  # type: ignore[arg-type]

    def _effects(self, chain: DocumentChain) -> None:
        for position, code in enumerate(chain.effects):
            self.checked.require_effect(code, f"effects.{position}")
        own = [self.checked.effects[code] for code in chain.effects]
        if any(x.removed for x in own) or len({name_key(x.text) for x in own}) < len(own):
            message = _("A chain cannot have a removed effect, or two with the same text.")
            raise InvalidError.of("effects", "invalid", message)
        if "effect" not in chain.model_fields_set:
            chain.effect = parse(ChainText, {"effect": joined(x.text for x in own)}).effect
        codes = [effect.code for effect in self.matcher.match(chain.effect, own)]
        if codes != chain.effects:
            chain.effects = codes

    def _make_effect(self, text: str) -> DocumentEffect:
        effect = DocumentEffect.model_construct(
            code=self.codes.next_free(), text=text, earlier_texts=[]
        )
        self.checked.document.effects.append(effect)
        self.checked.effects[effect.code] = effect
        return effect

    def _require_mode(self, code: str | None, field: str) -> None:
        if code and code not in self.modes:
            message = _("The document has no failure mode “%s”.") % code
            raise InvalidError.of(field, "unknown_failure_mode", message)


def _require_function(process: DocumentProcess | None, function_id: int | None, field: str) -> None:
    if function_id and not (process and any(x.id == function_id for x in process.functions)):
        raise links.not_its_function(field)
