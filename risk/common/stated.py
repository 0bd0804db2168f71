"""Whether a text says anything."""

import re

from risk.common.folding import squashed

# In the languages of the worksheet reader, as `squashed` gives them.
NOTHING = frozenset(
    [
        "none",
        "na",
        "nil",
        "no",
        "notapplicable",
        "notrequired",
        "noaction",
        "noactionrequired",
        "nonerequired",
        "keine",
        "yok",
        "aucune",
        "aucun",
        "neant",
        "ras",
        "ninguna",
        "nenhuma",
        "无",
        "無",
    ]
)
# Likewise: "No current controls", "None at present", "TBD".
NO_CONTROL = re.compile(
    r"no(ne)?(current)?(process|design)?(prevention|detection)?(controls?)?"
    r"(yet|atpresent|currently|inplace)?|tb[acd]"
)


def is_stated(text: str) -> bool:
    """Not blank, and no word for nothing. A lone symbol, as for a class, does count."""
    letters = squashed(text[:40])
    says_nothing = letters in NOTHING or NO_CONTROL.fullmatch(letters)
    return bool("".join(text.split()).strip("-–—/.")) and not says_nothing
