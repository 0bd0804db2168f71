"""The tree of processes, failure modes and chains: its kinds of row, and how to find them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from risk.common.errors import InvalidError, Problems, found
from risk.common.queries import at_least
from risk.common.shapes import Shape
from risk.studies.models import Study
from risk.worksheet import shapes
from risk.worksheet.codes import Codes
from risk.worksheet.models import Chain, Effect, FailureMode, Process, Subject

AnyRow = Process | FailureMode | Chain
FAILURE_MODE_PREFIX = "FM"
# The key of the one criterion that an effect is rated on.
SEVERITY = "S"
WITHIN_A_PROCESS = ("failure_mode__position", "failure_mode_id", "position", "pk")


@dataclass(frozen=True)
class Kind:
    name: str
    model: Any
    parent_field: str
    text: type[Shape]
    edit: type[Shape]
    links: type[Shape] = Shape

    @property
    def text_fields(self) -> list[str]:
        return list(self.text.model_fields)

    @property
    def parent_kind(self) -> "Kind":
        return FAILURE_MODE if self is CHAIN else PROCESS

    def live(self, study: Study) -> QuerySet:
        return self.model.objects.filter(study=study, deletion=None)

    def get(self, study: Study, row_id: int) -> Any:
        return found(self.live(study).filter(pk=row_id).first(), self.missing())

    def referenced(self, study: Study, row_id: int, field: str) -> Any:
        """Like `get`, for an id in a request's body and not in its address."""
        row = self.live(study).filter(pk=row_id).first()
        if row is None:
            raise InvalidError.of(field, f"unknown_{self.name}", self.missing())
        return row

    def missing(self) -> str:
        return _("The study has no such row. Someone may have deleted it.")

    def siblings(self, study: Study, parent: Any) -> QuerySet:
        return self.live(study).filter(**{self.parent_field: parent}).order_by("position", "pk")

    def texts(self, row: Any) -> dict[str, str]:
        return {field: getattr(row, field) for field in self.text_fields}

    def links_in(self, given: Shape) -> dict[str, Any]:
        return {name: x for name, x in given.given().items() if name in self.links.model_fields}

    def codes(self, study: Study) -> Codes:
        taken = self.model.objects.filter(study=study).order_by("pk").values_list("code", flat=True)
        return Codes(taken, FAILURE_MODE_PREFIX if self is FAILURE_MODE else "")


PROCESS = Kind(
    "process", Process, "parent", shapes.ProcessText, shapes.ProcessEdit, shapes.ProcessFacts
)
FAILURE_MODE = Kind(
    "failure_mode",
    FailureMode,
    "process",
    shapes.FailureModeText,
    shapes.FailureModeEdit,
    shapes.FailureModeLinks,
)
CHAIN = Kind("chain", Chain, "failure_mode", shapes.ChainText, shapes.ChainEdit, shapes.ChainLinks)
KINDS = {kind.name: kind for kind in (PROCESS, FAILURE_MODE, CHAIN)}


def kind_of(row: AnyRow) -> Kind:
    return next(kind for kind in KINDS.values() if isinstance(row, kind.model))


def label_of(row: AnyRow) -> str:
    if isinstance(row, Chain):
        return row.code
    return (row.name if isinstance(row, Process) else f"{row.code} {row.name}").strip()[:200]


class Outline:
    """A study's processes in reading order, each with its depth."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._children: dict[int | None, list[Process]] = defaultdict(list)
        for process in PROCESS.live(study).order_by("position", "pk"):
            self._children[process.parent_id].append(process)
        self.processes = list(self.below(None))
        self.by_id = {process.pk: process for process, _depth in self.processes}
        self.depths = {process.pk: depth for process, depth in self.processes}

    def below(self, parent_id: int | None, depth: int = 0) -> Iterator[tuple[Process, int]]:
        for process in self._children[parent_id]:
            yield process, depth
            yield from self.below(process.pk, depth + 1)

    def numbers(self) -> dict[int, str]:
        """Each process's place in the tree, such as 2.1."""
        path: list[int] = []
        numbers = {}
        for process, depth in self.processes:
            path = [*path[:depth], path[depth] + 1 if depth < len(path) else 1]
            numbers[process.pk] = ".".join(map(str, path))
        return numbers

    def in_order(self, chains: QuerySet[Chain]) -> list[Chain]:
        """The chains as the worksheet lists them, with their failure modes and processes."""
        place = {process_id: position for position, process_id in enumerate(self.by_id)}
        # Reads take no lock, so a process may have been added since the outline was read.
        listed = [
            chain
            for chain in chains.select_related("failure_mode")
            if chain.failure_mode.process_id in place
        ]
        for chain in listed:
            chain.failure_mode.process = self.by_id[chain.failure_mode.process_id]

        def reading_order(chain: Chain) -> tuple[int, ...]:
            mode = chain.failure_mode
            return place[mode.process_id], mode.position, mode.pk, chain.position, chain.pk

        return sorted(listed, key=reading_order)

    def chains(self) -> list[Chain]:
        return self.in_order(CHAIN.live(self.study))

    def chains_with(self, ids: Sequence[int]) -> list[Chain]:
        """In the order of these ids."""
        read = {x.pk: x for x in self.in_order(at_least(CHAIN.live(self.study), "pk", ids))}
        return [read[pk] for pk in ids if pk in read]

    def chain_values(self, *fields: str) -> list[tuple[Process, list[Any]]]:
        """In the order of `chains`: each one's process, and these fields."""
        chains = CHAIN.live(self.study).order_by(*WITHIN_A_PROCESS)
        by_process = defaultdict(list)
        for process_id, *values in chains.values_list("failure_mode__process", *fields):
            by_process[process_id].append(values)
        return [(process, x) for pk, process in self.by_id.items() for x in by_process[pk]]


class ChainFinder:
    """Looks up, with a query for each, the chains and the effects that a request names."""

    def __init__(self, study: Study, codes: set[str], effect_codes: Collection[str] = ()) -> None:
        self._by_code = {chain.code: chain for chain in at_least(CHAIN.live(study), "code", codes)}
        self._effects: dict[str, Effect] = {}
        if effect_codes:
            effects = study.effects.filter(removed=False).select_related("failure_mode")
            self._effects = {x.code: x for x in at_least(effects, "code", effect_codes)}

    @property
    def all(self) -> list[Chain]:
        return list(self._by_code.values())

    @property
    def subjects(self) -> list[Subject]:
        return [*self._by_code.values(), *self._effects.values()]

    def effect(self, code: str, field: str = "effect") -> Effect:
        if code not in self._effects:
            raise unknown_effect(code, field)
        return self._effects[code]

    def rated_in(self, entry: Any) -> Subject:
        """What a rating is of. It has a `criterion`, and a `chain` or an `effect`."""
        if entry.effect is None:
            return self.find(entry.chain)
        effect = self.effect(entry.effect)
        require_severity(entry.criterion)
        if mode := effect.higher_mode:
            message = _("Effect %(code)s is failure mode %(mode)s, and has its worst severity.")
            values = {"code": effect.code, "mode": label_of(mode)}
            raise InvalidError.of("effect", "severity_from_mode", message % values)
        return effect

    def find(self, code: str, field: str = "chain") -> Chain:
        if code not in self._by_code:
            raise unknown_chain(code, field)
        return self._by_code[code]

    def find_each(self, codes: Iterable[str], field: str) -> list[Chain]:
        """Each chain once, or a refusal that lists every code at fault."""
        problems = Problems()
        chains = {}
        for position, code in enumerate(codes):
            with problems.at(field, position):
                chains[code] = self.find(code, "")
        problems.raise_any()
        return list(chains.values())


def unknown_chain(code: str, field: str) -> InvalidError:
    message = _("The study has no chain “%(code)s”.") % {"code": code}
    return InvalidError.of(field, "unknown_chain", message)


def unknown_effect(code: str, field: str) -> InvalidError:
    message = _("The study has no effect “%(code)s”.") % {"code": code}
    return InvalidError.of(field, "unknown_effect", message)


def require_severity(criterion: str) -> None:
    if criterion != SEVERITY:
        raise InvalidError.of("criterion", "invalid", _("An effect is rated only for severity, S."))


def codes_in(entries: Iterable[Any]) -> tuple[set[str], set[str]]:
    """Of the chains, and of the effects, that these ratings name."""
    pairs = [(entry.chain, entry.effect) for entry in entries]
    return {x for x, _effect in pairs if x}, {x for _chain, x in pairs if x}


def named(subject: Subject) -> str:
    """For the start of a sentence."""
    return (_("Chain %s") if isinstance(subject, Chain) else _("Effect %s")) % subject.code
