"""A cell of several lines as records: a chain's effects, and a process's functions. Pure."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from risk.common.folding import name_key
from risk.common.stated import is_stated

EFFECT_PREFIX = "E"


def lines_in(text: str) -> dict[str, str]:
    """Those that say something, each once, by what makes two lines match."""
    lines: dict[str, str] = {}
    for line in filter(is_stated, map(str.strip, text.splitlines())):
        lines.setdefault(name_key(line), line)
    return lines


def joined(texts: Iterable[str]) -> str:
    return "\n".join(filter(None, texts))


class EffectMatcher:
    """A line that matches an effect is that effect. `make` gives one for any other line."""

    def __init__(self, effects: Sequence[Any], make: Callable[[str], Any]) -> None:
        self._by_key = {name_key(effect.text): effect for effect in reversed(effects)}
        self._make = make

    def match(self, text: str, own: Iterable[Any] = ()) -> list[Any]:
        """Of two effects with one text, a chain keeps its `own`."""
        kept, effects = {name_key(effect.text): effect for effect in own}, []
        for key, line in lines_in(text).items():
            if key not in kept and key not in self._by_key:
                self._by_key[key] = self._make(line)
            effects.append(kept.get(key) or self._by_key[key])
        return effects


def match_functions(
    functions: Sequence[Any], function: str, requirement: str, make: Callable[[], Any]
) -> list[Any]:
    """The process's functions once it has these texts. It changes those that it keeps."""
    lines, by_key = lines_in(function), {name_key(each.text): each for each in functions}
    # As many lines gone as new: they were reworded, and their failure modes stay with them.
    gone = [each for key, each in by_key.items() if key and key not in lines]
    new = [key for key in lines if key not in by_key]
    by_key |= dict(zip(new, gone, strict=True)) if len(gone) == len(new) else {}
    kept = [by_key.get(key) or make() for key in lines]
    for each, line in zip(kept, lines.values(), strict=True):
        each.text = line
    if unplaced := _place_requirements(kept, requirement, by_key.get("")):
        kept.append(by_key.get("") or make())
        kept[-1].text, kept[-1].requirement = "", unplaced
    return kept


def _place_requirements(functions: list[Any], text: str, nobodys: Any) -> str:
    """Returns those of which it cannot be told whose they are, as it could not of `nobodys`."""
    left = [line.strip() for line in text.splitlines() if line.strip()]
    holders = [*functions, nobodys] if nobodys else functions
    had = [[x.strip() for x in each.requirement.splitlines() if x.strip()] for each in holders]
    placed: list[list[str]] = [[] for _each in holders]
    for earlier, own in zip(had, placed, strict=True):
        for line in earlier:
            if line in left:
                left.remove(line)
                own.append(line)
    lost = [own for earlier, own in zip(had, placed, strict=True) for _x in earlier[len(own) :]]
    without = [own for own in placed if not own]
    for takers in (placed * len(left) if len(placed) == 1 else [], lost, without):
        if left and len(takers) == len(left):
            for own, line in zip(takers, left, strict=True):
                own.append(line)
            left = []
    for each, own in zip(functions, placed, strict=False):
        each.requirement = joined(own)
    return joined([*placed[-1], *left] if nobodys else left)
