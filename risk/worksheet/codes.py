import re
from collections.abc import Iterable

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError

NUMBERED = re.compile(r"(.{0,50}?)([0-9]{1,9})")


class Codes:
    """Hands out codes that carry on the study's own series: after HT10 comes HT11.

    Deleted rows keep their codes, so a code never comes to mean something else.
    """

    def __init__(self, taken: Iterable[str], first_prefix: str = "") -> None:
        listed = list(taken)
        self._taken = set(listed)
        numbered = [match for match in map(NUMBERED.fullmatch, listed) if match]
        self._prefix = numbered[-1][1] if numbered else first_prefix
        self._digits = len(numbered[-1][2]) if numbered else 1
        self._last = max((int(m[2]) for m in numbered if m[1] == self._prefix), default=0)

    def claim(self, code: str) -> str:
        if code in self._taken:
            message = _("The code %(code)s is taken, perhaps by a deleted row.")
            raise InvalidError.of("code", "duplicate", message % {"code": code})
        self._taken.add(code)
        return code

    def next_free(self) -> str:
        while True:
            self._last += 1
            code = f"{self._prefix}{self._last:0{self._digits}}"
            if code not in self._taken:
                return self.claim(code)

    def claim_or_next(self, code: str | None) -> str:
        return self.claim(code) if code else self.next_free()
