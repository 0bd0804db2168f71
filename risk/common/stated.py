"""Whether a text says anything."""

import re

from risk.common.folding import squashed

NOTHING_AS_SPELT = (
    "nessuno|nessuna|non applicabile|brak|nie dotyczy|žádné|žádná|žádný|není|geen|n.v.t.|ingen|"
    "inga|inget|ej tillämpligt|ikke aktuelt|нет|отсутствует|отсутствуют|не требуется|なし|無し|"
    "特になし|該当なし|없음|해당 없음|không|không có|tidak ada"
)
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
        *map(squashed, NOTHING_AS_SPELT.split("|")),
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
