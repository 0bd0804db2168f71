"""Which encoding a text file is in. Only a guess at an old code page is in doubt."""

import codecs
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import charset_normalizer
from django.utils.translation import gettext as _

from risk.common.errors import InvalidError

NAMES = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16, big-endian",
    "cp1252": "Western European (Windows-1252)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "gb18030": "Simplified Chinese (GB 18030)",
    "cp950": "Traditional Chinese (Big5)",
    "cp850": "Western European (DOS)",
    "cp857": "Turkish (DOS)",
    "mac_roman": "Western European (Mac)",
}
CODE_PAGES = [name for name in NAMES if not name.startswith("utf")]
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# A text is mostly in one language, so the right code page gives letters of one alphabet.
ALPHABETS = (
    "äöüß",
    "àâæçéèêëîïôœùûü",
    "áéíñóúü¿¡ªº",
    "áàâãçéêíóôõúªº",
    "àèéìòù",
    "åäöæøé",
    "çğıöşüâîİ",
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýž",
    "áéíóöőúüű",
    "ăâîşţ",
)
SIGNS = "°±µ²³½×€£®©Øø–—…‘’“”„«»•·\u00a0"
SAMPLE_CHARACTERS = 200_000


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    is_guess: bool = False


def marked_encoding(raw: bytes) -> str:
    """From a byte-order mark, or from the zero bytes that UTF-16 has in ordinary text."""
    if marked := next((name for mark, name in MARKS.items() if raw.startswith(mark)), ""):
        return marked
    even, odd = raw[0:4000:2].count(0), raw[1:4000:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(raw[:4000]) // 20):
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def decode(raw: bytes, wanted: str, recognised: Callable[[str], int]) -> Decoded:
    """`recognised` counts the headings that it knows in a text."""
    if stated := wanted or marked_encoding(raw):
        return Decoded(_decode_as(raw, stated), stated)
    try:
        return Decoded(raw.decode(), "utf-8")
    except UnicodeDecodeError:
        loosely = raw[:SAMPLE_CHARACTERS].decode(errors="replace")
    # Several sound letters beside a few broken ones: UTF-8 that was damaged, and no code page.
    if sum(not x.isascii() and x != "\ufffd" for x in loosely) > 3 * loosely.count("\ufffd"):
        _decode_as(raw, "utf-8")
    scores = {}
    for name in CODE_PAGES:
        try:
            text = raw.decode(name)
        except UnicodeDecodeError:
            continue
        scores[name] = (recognised(text[:SAMPLE_CHARACTERS]), _fit(text))
    best = max(scores, key=lambda name: scores[name])
    if scores[best][1] < 0.7 and len({known for known, _share in scores.values()}) == 1:
        guess = charset_normalizer.from_bytes(raw).best()
        best = guess.encoding if guess else best
    return Decoded(_decode_as(raw, best), best, is_guess=True)


def _decode_as(raw: bytes, name: str) -> str:
    try:
        return raw.decode(name).removeprefix("\ufeff")
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = _("Line %(line)d is not %(name)s text. Choose the file's encoding.")
        raise InvalidError.of(
            "encoding", "encoding", message % {"line": line, "name": name}
        ) from None
    except (LookupError, ValueError):
        message = _("There is no encoding “%(name)s”. Try one of: %(names)s.")
        values = {"name": name, "names": ", ".join(NAMES)}
        raise InvalidError.of("encoding", "invalid", message % values) from None


def _fit(text: str) -> float:
    """The share of the letters beyond ASCII that belong to one script."""
    counts = Counter(text)
    letters = {x: count for x, count in counts.items() if not x.isascii()}

    def share(belongs: Callable[[str], bool]) -> float:
        return sum(n for x, n in letters.items() if x in SIGNS or belongs(x)) / sum(
            letters.values()
        )

    shares = [share((each + each.upper()).__contains__) for each in ALPHABETS]
    if _stand_together(text[:SAMPLE_CHARACTERS]):
        shares += [share(lambda x: "а" <= x.lower() <= "я"), share(_is_common_chinese)]
    # A capital in the middle of a word gives a wrong code page away.
    pairs = pairwise(text[:SAMPLE_CHARACTERS])
    odd = sum(b in letters and b.isupper() and b not in SIGNS and a.islower() for a, b in pairs)
    return max(shares) - odd / sum(letters.values())


def _stand_together(text: str) -> bool:
    """Letters of another script come in words. Misread accents stand alone among Latin ones."""
    pairs = [(a, b) for a, b in pairwise(text) if not a.isascii()]
    return sum(not b.isascii() for _a, b in pairs) > len(pairs) / 3


def _is_common_chinese(character: str) -> bool:
    simplified, traditional = (character.encode(name, "ignore") for name in ("gb2312", "big5"))
    return b"\xa1" < simplified < b"\xd8" or b"\xa1" < traditional < b"\xc6\x80"
