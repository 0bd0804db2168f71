"""Refusals. Pages, the API and commands all show the same ones."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any, Self, TypeVar

from django.utils.translation import gettext as _

MOST_PROBLEMS = 50

Path = tuple[str | int, ...]
T = TypeVar("T")


class CellAddress(str):
    """The start of a path that leads into a spreadsheet."""


@dataclass(frozen=True)
class Problem:
    field: str
    code: str
    message: str

    @classmethod
    def at(cls, path: Path, code: str, message: str) -> "Problem":
        """`field` counts rows from 0, for programs; the message counts from 1, for people."""
        rows = [i for i, part in enumerate(path) if isinstance(part, int)]
        if rows:
            last = rows[-1]
            values = {"row": int(path[last]) + 1, "list": path[last - 1]}
            place = (_("Row %(row)d of %(list)s") if last else _("Row %(row)d")) % values
            message = f"{', '.join([place, *map(str, path[last + 1 :])])}: {message}"
        elif path and isinstance(path[0], CellAddress):
            return cls(str(path[0]), code, f"{path[0]}: {message}")
        return cls(".".join(map(str, path)), code, message)


class RefusalError(Exception):
    status = 400

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(
            "\n".join(f"{p.message} [{p.field}]" if p.field else p.message for p in problems)
        )

    @classmethod
    def of(cls, field: str, code: str, message: str) -> Self:
        return cls([Problem(field, code, message)])


class InvalidError(RefusalError):
    status = 400


class ForbiddenError(RefusalError):
    status = 403


class NotFoundError(RefusalError):
    status = 404


class ConflictError(RefusalError):
    """The request is sound, but clashes with the present state."""

    status = 409


class Problems:
    """Gathers what is wrong with many rows, so that all can be mended in one go."""

    def __init__(self) -> None:
        self._found: list[Problem] = []
        self._only_conflicts = True

    def add(self, path: Path, code: str, message: str, *, conflict: bool = False) -> None:
        self._found.append(Problem.at(path, code, message))
        self._only_conflicts &= conflict
        if len(self._found) >= MOST_PROBLEMS:
            self.raise_any()

    @contextmanager
    def at(self, *path: str | int) -> Iterator[None]:
        """Files a refusal raised inside under this path, and carries on after the block."""
        try:
            yield
        except (InvalidError, ConflictError) as refusal:
            for problem in refusal.problems:
                place = (*path, problem.field) if problem.field else path
                self.add(place, problem.code, problem.message, conflict=refusal.status == 409)

    def raise_any(self) -> None:
        if self._found:
            raise (ConflictError if self._only_conflicts else InvalidError)(self._found)


class Seen:
    def __init__(self) -> None:
        self._keys: set[Hashable] = set()

    def once(self, key: Hashable, field: str) -> None:
        if key in self._keys:
            raise InvalidError.of(field, "duplicate", _("This repeats an earlier entry."))
        self._keys.add(key)


def error_body(problems: Sequence[Problem]) -> dict[str, Any]:
    return {"errors": [asdict(problem) for problem in problems]}


def found(thing: T | None, message: str) -> T:
    if thing is None:
        raise NotFoundError.of("", "not_found", message)
    return thing


def stale_edit(field: str, now: str) -> ConflictError:
    message = _("Someone else changed this while you were editing. It is now: %s")
    return ConflictError.of(field, "stale_edit", message % now)
