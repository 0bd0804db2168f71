"""A cell of effects as people write it: "End User: Brakes fail (10)", one or several."""

import re
from dataclasses import dataclass

from risk.common.folding import squashed
from risk.files.recognition.words.vocabulary import meanings

RATING = r"(?:10|\d)(?: ?[-–] ?(?:10|\d))?"
SEVERITY = r"(?:S|B|Sev(?:erity)?\.?|Bedeutung)"
NUMBER = (
    rf"(?:[(\[] ?(?:{SEVERITY} ?[=:]? ?)?({RATING}) ?[)\]]"
    rf"|(?<!\w){SEVERITY} ?[=:] ?({RATING})(?!\d))"
)
OWN_NUMBER = re.compile(rf"{NUMBER}[.;,]?$")
# With no mark between them, only a further number tells that another effect begins.
BEFORE_ANOTHER = re.compile(rf"({NUMBER})(?: ?[.;,/|])? +(?![:：–-])(?=[^\n]{{1,400}}?{NUMBER})")
# After an effect with its number, another may follow on the same line.
AFTER_NUMBER = re.compile(r"(?<=\d[)\]]) ?[;,/|] *(?=\S)")
BEFORE_LABEL = re.compile(r"(?<=[;.)\]]) +(?=([^\W\d][^:;.()]{2,30}):)")
BULLET = re.compile(r"(?:[•·▪●○*]|[-–—](?= )|\d\d?[.)](?= )) *")
LABEL = re.compile(rf"([^:：()\[\]]{{2,40}}?)(?: ?\(({RATING})\))? ?(?:[:：]| [-–] |$)")


@dataclass
class EffectLine:
    text: str
    level: str = ""
    # Its own severity, as written.
    number: str = ""


def effect_lines(cell: str) -> list[EffectLine]:
    """A level that stands on a line of its own holds for the lines below it."""
    lines: list[EffectLine] = []
    level = heading_number = ""
    may_go_on = False
    for part in _parts(cell):
        bullet = BULLET.match(part)
        text, number = part[bullet.end() :] if bullet else part, ""
        label = LABEL.match(text)
        named = label and meanings("effect_level").get(squashed(label[1]))
        if label and named:
            level, text = named, text[label.end() :].strip()
            heading_number = label[2] or ""
        if own := OWN_NUMBER.search(text[-40:]):
            text, number = text[: -len(own[0])].rstrip(" -–,;"), own[1] or own[2]
        has_two_numbers = bool(text and number and lines and lines[-1].number)
        if (
            may_go_on
            and not (named or bullet or has_two_numbers)
            and (text[:1].islower() or not text)
        ):
            lines[-1].text = f"{lines[-1].text} {text}".strip()
            lines[-1].number = number or heading_number
        elif text or number:
            lines.append(EffectLine(text, level, number or heading_number))
        else:
            may_go_on = False
            continue
        # A sentence that was broken by hand.
        may_go_on = not number and lines[-1].text[:1].isupper()
    return lines


def without_label(line: str) -> EffectLine:
    """In our own workbook a line is one effect, and a number in it is part of its text."""
    label, _colon, rest = line.partition(":")
    level = meanings("effect_level").get(squashed(label[:40]), "") if rest.strip() else ""
    return EffectLine(rest.strip() if level else line.strip(), level)


def _parts(cell: str) -> list[str]:
    def broken(match: re.Match[str]) -> str:
        return "\n" if squashed(match[1]) in meanings("effect_level") else match[0]

    text = BEFORE_LABEL.sub(broken, AFTER_NUMBER.sub("\n", BEFORE_ANOTHER.sub("\\1\n", cell)))
    return [" ".join(line.split()).rstrip(";") for line in text.splitlines() if line.strip()]
