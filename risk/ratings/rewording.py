"""A rating is to review once what it rated has changed."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, get_args

from django.utils.translation import gettext as _

from risk.common.folding import squashed
from risk.ratings.typos import says_the_same

# `name` is the failure mode's, and `failure_mode` is its code. They bear on every rating.
OF_THE_MODE = ("name", "failure_mode")
OF_THE_CHAIN = {"S": ("effect",), "O": ("cause", "prevention"), "D": ("cause", "detection")}
RatedField = Literal["name", "failure_mode", "effect", "cause", "prevention", "detection"]
RATED_FIELDS: tuple[str, ...] = get_args(RatedField)


class Wording(NamedTuple):
    """A chain's rated texts. A rating's `text_version` is a position in `earlier`."""

    # For each edit, oldest first: the texts that it replaced, other than blanks.
    earlier: Sequence[Mapping[Any, str]]
    now: dict[str, str]

    def changed_since(self, version: int, criterion: str) -> dict[str, str]:
        """Those that now say something else, as they were. Small edits add up."""
        rated: dict[str, str] = {}
        for replaced in reversed(self.earlier[version:]):
            rated |= replaced
        fields = (*OF_THE_MODE, *OF_THE_CHAIN.get(criterion, ()))
        return {x: rated[x] for x in fields if x in rated and _differs(x, rated[x], self.now[x])}


def _differs(field: str, old: str, new: str) -> bool:
    if field == "failure_mode":
        return old != new
    if says_the_same(old, new):
        return False
    # The order of a chain's effects means nothing.
    return field != "effect" or not says_the_same(_sorted_lines(old), _sorted_lines(new))


def _sorted_lines(text: str) -> str:
    return "\n".join(sorted(text.splitlines(), key=squashed))


def what_was_rated(texts: dict[str, str]) -> str:
    """In words, from what `Wording.changed_since` gives."""
    sentences = {
        "failure_mode": _("It was rated under failure mode %s."),
        "name": _("It was rated when the failure mode read “%s”."),
        "effect": _("It was rated when the effect read “%s”."),
        "cause": _("It was rated when the cause read “%s”."),
        "prevention": _("It was rated when the prevention control read “%s”."),
        "detection": _("It was rated when the detection control read “%s”."),
    }
    return " ".join(
        sentence % "; ".join(texts[field].splitlines())[:200]
        for field, sentence in sentences.items()
        if field in texts
    )
