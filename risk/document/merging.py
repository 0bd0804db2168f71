"""The three-way merge of two states of a study that have a common base. Pure."""

import hashlib
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

Fields = dict[str, Any]
# Each thing's fields, under a key that it has in all three states. A blank field is None.
State = dict[str, Fields]
Side = Literal["ours", "theirs"]
# The field that holds the key of the thing with which this one is deleted, as an action's chain.
PART_OF = "part_of"


@dataclass(frozen=True)
class Update:
    """Of one field. Without a field it is of the whole thing, which is None where it is not."""

    key: str
    field: str
    base: Any
    ours: Any
    theirs: Any
    is_conflict: bool

    @property
    def id(self) -> str:
        """Another one once a side has changed again, so that no old answer settles it."""
        return digest([self.key, self.field, self.ours, self.theirs])[:10]


@dataclass
class Merge:
    taken: list[Update] = field(default_factory=list)
    # Whether they were taken or not.
    conflicts: list[Update] = field(default_factory=list)

    def applied_to(self, ours: State) -> State:
        merged = dict(ours)
        for each in self.taken:
            if each.field:
                merged[each.key] = merged[each.key] | {each.field: each.theirs}
            elif each.theirs is None:
                del merged[each.key]
            else:
                merged[each.key] = (each.base or {}) | each.theirs
        lost = ours.keys() - merged.keys()
        return {key: x for key, x in merged.items() if x.get(PART_OF) not in lost}


def merge(base: State | None, ours: State, theirs: State, side: Callable[[Update], Side]) -> Merge:
    """What only they changed is taken, what only we changed is kept, and `side` settles the rest.

    A field that `theirs` leaves out is unchanged. With no base, every difference is a conflict.
    """
    result = Merge()
    for each in _updates(base or {}, ours, theirs):
        if each.is_conflict:
            result.conflicts.append(each)
        if not each.is_conflict or side(each) == "theirs":
            result.taken.append(each)
    return result


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _updates(base: State, ours: State, theirs: State) -> Iterator[Update]:
    edited_here = _edited(base, ours, lambda was, now: _given(was) != _given(now))
    edited_there = _edited(base, theirs, lambda was, now: any(was.get(x) != now[x] for x in now))
    for key in base | theirs:
        was, own, their = base.get(key), ours.get(key), theirs.get(key)
        whole = (was or their or {}).get(PART_OF)
        if own is not None and their is not None:
            for name, value in their.items():
                old, now = (was or {}).get(name), own.get(name)
                if value != now and (was is None or value != old):
                    yield Update(key, name, old, now, value, was is None or now != old)
        elif whole in base and not (whole in ours and whole in theirs):
            continue
        elif was is None:
            yield Update(key, "", None, None, their, False)
        elif own is not None:
            yield Update(key, "", was, own, None, key in edited_here)
        elif their is not None and key in edited_there:
            yield Update(key, "", was, None, their, True)


def _edited(base: State, later: State, differ: Callable[[Fields, Fields], bool]) -> set[str]:
    """With the things that have a new or an edited part."""
    keys = {key for key, fields in later.items() if key not in base or differ(base[key], fields)}
    return keys | {(base.get(key, {}) | later[key]).get(PART_OF, key) for key in keys}


def _given(fields: Fields) -> Fields:
    return {name: value for name, value in fields.items() if value is not None}
