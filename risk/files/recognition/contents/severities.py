"""Which severity a chain has when its own row does not say, or the stated RPN says otherwise."""

import math
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from risk.common.numbers import plain
from risk.files.recognition.contents.records import ChainRecord, Written, with_line
from risk.files.recognition.words.roles import Doubts


def product_with(severity: Written | None, written: dict[str, Written], keys: str) -> float | None:
    factors = [severity, *(written.get(key) for key in keys if key != "S")]
    product = 1.0
    for each in factors:
        if each is None or (number := each.number) is None:
            return None
        product *= number
    return product


def confirms(chain: ChainRecord, severity: Written | None, keys: str) -> bool:
    stated = chain.stated_rpn and chain.stated_rpn.number
    computed = product_with(severity, chain.written, keys)
    return bool(stated and computed) and abs((stated or 0) - (computed or 0)) < 0.051


@dataclass
class ModeBlock:
    """The adjacent rows of one failure mode."""

    chains: list[ChainRecord] = field(default_factory=list)
    severities: list[Written] = field(default_factory=list)
    effects: str = ""
    # Some effect has a row to itself, so effects and causes are two separate lists.
    lists_apart: bool = False
    # The chains whose row has no severity of its own.
    inheriting: set[ChainRecord] = field(default_factory=set)

    def note(self, effect: str, severity: Written | None) -> None:
        self.effects = with_line(self.effects, effect)
        if severity:
            self.severities.append(severity)

    def settle(self, keys: str, sign: int, doubts: Doubts) -> None:
        """A mode's worst severity holds for each of its causes, where the sheet means that."""
        if len(self.severities) < 2:
            return
        worst = worst_of(self.severities, sign)
        for chain in self.chains:
            near = chain.written.get("S")
            if confirms(chain, worst, keys):
                applies = self.lists_apart or not confirms(chain, near, keys)
            else:
                applies = (
                    self.lists_apart
                    and chain in self.inheriting
                    and not confirms(chain, near, keys)
                )
            if applies and not (near and near.number is None):
                chain.written["S"], chain.texts["effect"] = worst, self.effects
                if near and near.number != worst.number and chain not in self.inheriting:
                    message = _(
                        "The stated RPN uses the mode's worst severity, %s. So does the chain."
                    )
                    doubts.add(near.cell, "severity", message % worst.text)


def worst_of(severities: list[Written], sign: int) -> Written:
    """One that cannot be read wins, since it may be the worst."""
    return max(severities, key=lambda x: math.inf if x.number is None else sign * x.number)


def check_rpn(chain: ChainRecord, keys: str, doubts: Doubts) -> None:
    stated = chain.stated_rpn
    if stated and stated.number and not confirms(chain, chain.written.get("S"), keys):
        computed = product_with(chain.written.get("S"), chain.written, keys)
        chain.add_text("notes", _("Stated RPN: %s") % stated.text)
        if computed is not None:
            doubts.add(stated.cell, "rpn", mismatch(stated, computed, keys))
        elif any(key not in chain.written for key in keys):
            message = _("An RPN of %s is stated, but a rating is blank. The chain is not ranked.")
            doubts.add(stated.cell, "rpn", message % stated.text)


def mismatch(stated: Written, computed: float, keys: str) -> str:
    message = _("The stated RPN is %(stated)s, but %(product)s is %(computed)s. The ratings count.")
    values = {
        "stated": stated.text,
        "product": "·".join(keys),
        "computed": plain(round(computed, 4)),
    }
    return message % values
