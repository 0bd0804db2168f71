"""Whether an edit only mends a text. In doubt it does not: a needless review costs a click."""

import re
import unicodedata

ACCENTS = re.compile("[\u0300-\u0337]")
TOKEN = re.compile(r"(?:(?<!\w)-)?(?:\d+(?:[.,]\d+)*|(?<!\w)[.,]\d+)|[^\W\d_]+|\S")
# Latin, Greek and Cyrillic. In other scripts one character is often a word.
ALPHABETIC = re.compile("[a-z\u00df-\u052f]+")
# Turkish negates with one letter: çalışıyor, çalışmıyor.
NEGATION = re.compile("m[iu]yor")
# The fewest letters of a word in which such a slip is unlikely to give another word.
TO_SWAP, TO_ADD, TO_REPLACE = 3, 4, 5


def says_the_same(old: str, new: str) -> bool:
    """Apart from case, accents, spacing, punctuation, and one slip of the keys in a word."""
    before, after = _tokens(old), _tokens(new)
    if _numbers(before) != _numbers(after):
        return False
    return "".join(before) == "".join(after) or (
        len(before) == len(after) and all(map(_is_same_word, before, after))
    )


def _tokens(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i").replace("−", "-"))
    plain = unicodedata.normalize("NFC", ACCENTS.sub("", letters)).replace(",", ".")
    return [x for x in TOKEN.findall(plain) if len(x) > 1 or not _is_punctuation(x)]


def _is_punctuation(character: str) -> bool:
    return unicodedata.category(character)[0] in "PC" and character not in "%‰"


def _numbers(tokens: list[str]) -> list[str]:
    return [token for token in tokens if token[-1].isdigit()]


def _is_same_word(old: str, new: str) -> bool:
    if old == new:
        return True
    if not ALPHABETIC.fullmatch(old + new) or NEGATION.findall(old) != NEGATION.findall(new):
        return False
    short, long = sorted((old, new), key=len)
    at = next((i for i, letter in enumerate(short) if letter != long[i]), len(short))
    if len(short) >= TO_SWAP and short == long[:at] + long[at : at + 2][::-1] + long[at + 2 :]:
        return True
    # A first letter often makes the opposite, as in "asymmetric".
    if at == 0:
        return False
    if len(short) == len(long):
        return len(short) >= TO_REPLACE and short[at + 1 :] == long[at + 1 :]
    return len(short) >= TO_ADD and short[at:] == long[at + 1 :]
