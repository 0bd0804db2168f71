"""The bars of the risk's trend, in shares of the width that a drawing can take as they are."""

from dataclasses import dataclass

from risk.common.numbers import figure
from risk.revisions.trend import RiskTotal


@dataclass(frozen=True)
class Part:
    look: str
    text: str
    start: float
    width: float

    @property
    def middle(self) -> float:
        return self.start + self.width / 2


# The share of the width that one character of a part's text needs on a phone.
CHARACTER = 3.4


def bars_of(totals: list[RiskTotal]) -> list[tuple[RiskTotal, list[Part]]]:
    """By Action Priority where the study has it, and else by the total RPN."""
    if has_priorities(totals):
        return [(total, _by_priority(total)) for total in totals]
    largest = max((total.total_rpn for total in totals), default=0) or 1
    return [(total, [_by_rpn(total, largest)]) for total in totals]


def has_priorities(totals: list[RiskTotal]) -> bool:
    return any(x.key == "now" and x.without_priority < x.chains for x in totals)


def _by_rpn(total: RiskTotal, largest: float) -> Part:
    text = figure(total.total_rpn, 0)
    return Part("sum", text, 0, max(100 * total.total_rpn / largest, _room_for(text)))


def _by_priority(total: RiskTotal) -> list[Part]:
    """One high chain among a thousand must be seen, so a part first gets room for its text."""
    counts = {"H": total.high, "M": total.medium, "L": total.low, "?": total.without_priority}
    texts = {key: f"{count} {key}" for key, count in counts.items() if count}
    widths: dict[str, float] = {}
    for key in sorted(texts, key=counts.__getitem__):
        chains_left = total.chains - sum(counts[each] for each in widths)
        share = (100 - sum(widths.values())) * counts[key] / chains_left
        widths[key] = max(share, _room_for(texts[key]))
    parts, start = [], 0.0
    for key, text in texts.items():
        parts.append(Part("unrated" if key == "?" else key, text, start, widths[key]))
        start += widths[key]
    return parts


def _room_for(text: str) -> float:
    return CHARACTER * (len(text) + 0.5)
