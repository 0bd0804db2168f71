"""The one reader of JSON from outside: request bodies, study documents and --params."""

import json
import re
from collections import Counter
from typing import Any, NoReturn, Protocol

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError, Path, Problem

# No database stores these: the null character, and half of a surrogate pair.
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
LARGEST_NUMBER = 1e100
BYTES_FOR_A_PART = 32


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


def read_json(stream: Readable, most_bytes: int) -> Any:
    raw = stream.read(most_bytes + 1)
    if len(raw) > most_bytes:
        message = _("This is larger than the limit of %(size)d MB.")
        raise InvalidError.of("", "limit", message % {"size": most_bytes // limits.MEGABYTE})
    # Each costs far more in memory than its two bytes, and no real request comes near this.
    if (parts := raw.count(b"{") + raw.count(b"[")) > (most := most_bytes // BYTES_FOR_A_PART):
        message = _("This has %(parts)s objects and lists, and the limit is %(most)s.")
        raise InvalidError.of("", "limit", message % {"parts": f"{parts:,}", "most": f"{most:,}"})
    try:
        text = raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError as error:
        message = _("Line %(line)d is not UTF-8 text. Save the JSON as UTF-8 and try again.")
        _malformed(message % {"line": raw.count(b"\n", 0, error.start) + 1})
    return parse_json(text)


def parse_json(text: str) -> Any:
    if not text or text.isspace():
        _malformed(_("This is empty, where JSON was expected."))
    try:
        data = json.loads(text, object_pairs_hook=_object_with_unique_keys)
    except json.JSONDecodeError as error:
        message = _("This is not valid JSON at line %(line)d, column %(column)d: %(cause)s.")
        _malformed(message % {"line": error.lineno, "column": error.colno, "cause": error.msg})
    except ValueError:
        _malformed(_("A number has too many digits."))
    except RecursionError:
        _too_deep()
    _check(data, ())
    return data


def _object_with_unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        # JSON parsers keep the last and drop the rest without a word.
        key = Counter(key for key, _value in pairs).most_common(1)[0][0]
        _malformed(_("The key %(key)s appears twice in one object.") % {"key": ascii(key[:60])})
    return result


def _check(value: Any, path: Path) -> None:
    if isinstance(value, str):
        if UNSTORABLE.search(value):
            message = _("The text holds a null character or broken Unicode.")
            raise InvalidError([Problem.at(path, "invalid", message)])
    elif isinstance(value, dict | list):
        if len(path) >= limits.JSON_DEPTH:
            _too_deep()
        if isinstance(value, dict):
            _check("".join(value), path)
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            _check(inner, (*path, key))
    elif value is not None and not abs(value) <= LARGEST_NUMBER:
        raise InvalidError([Problem.at(path, "invalid", _("This is not a usable number."))])


def _too_deep() -> NoReturn:
    message = _("The JSON is nested deeper than the limit of %(depth)d.")
    raise InvalidError.of("", "limit", message % {"depth": limits.JSON_DEPTH}) from None


def _malformed(message: str) -> NoReturn:
    raise InvalidError.of("", "malformed", message) from None
