"""Which column names the failure modes, and the question to ask if none surely does."""

from django.utils.translation import gettext as _

from risk.common.written_values import looks_like_day
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.words.roles import CLASSIC_KEYS, Doubts
from risk.files.recognition.words.written_ratings import rank_of


def strength_as_mode(column: Column) -> tuple[bool | int, ...]:
    """Of two headings that are alike, the one over more different texts names the failures."""
    return *_heading_strength(column), len(set(column.sample.values()))


def _heading_strength(column: Column) -> tuple[bool, ...]:
    has = column.concepts.__contains__
    return bool(column.sample), _names_things(column), has("mode"), has("failure"), has("hazard")


def _names_things(column: Column) -> bool:
    """Unlike "Failure category", or a "Risk" that is high or low."""
    texts = set(column.sample.values())
    is_graded = 2 * sum(rank_of(text) is not None for text in texts) > len(texts)
    is_graded = is_graded and not column.concepts & {"failure", "mode"}
    return not (column.concepts & {"category", "class"} or is_graded)


def doubt_the_mode(columns: list[Column], mapped: set[Column], doubts: Doubts) -> None:
    """For a new study. Mapping the column that is asked about answers the question."""
    mode = next((c for c in columns if c.role == "failure_mode"), None)
    if mode in mapped or (mode is None and any(c.role == "mode_code" for c in columns)):
        return
    others = sorted(_unclaimed_texts(columns), key=strength_as_mode, reverse=True)
    if mode is None or not mode.sample:
        _ask(None, others, mapped, doubts)
    elif not _names_things(mode):
        _ask(mode, others, mapped, doubts)
    elif others and _heading_strength(others[0]) == _heading_strength(mode):
        kinds = [len(set(column.sample.values())) for column in (mode, others[0])]
        is_open = "mode" not in mode.concepts and kinds[0] == kinds[1] and others[0] not in mapped
        message = _("This column was taken as the failure modes. Column %s could be that too.")
        if is_open:
            message = _("This column or column %s could hold the failure modes. Say which does.")
        doubts.add(mode.letter, "mapping", message % others[0].letter, blocks=is_open)


def _ask(
    mode: Column | None,
    others: list[Column],
    mapped: set[Column],
    doubts: Doubts,
) -> None:
    if others and others[0] not in mapped:
        message = _(
            "No column is surely that of the failure modes. If it is this one, “%s”, say so. "
            "If not, say which is, or what this one holds."
        )
        doubts.add(others[0].letter, "mapping", message % others[0].title[:60], blocks=True)
    elif mode:
        message = _("For want of another, this column was taken as the failure modes.")
        doubts.add(mode.letter, "mapping", message)


def _unclaimed_texts(columns: list[Column]) -> list[Column]:
    ratings = [c.index for c in columns if c.role in CLASSIC_KEYS]
    return [
        column
        for column in columns
        if column.sample
        and not column.is_numeric
        and not column.concepts & {"number", "date", "owner", "status", "priority"}
        and not any(map(looks_like_day, column.sample.values()))
        and (
            column.role == "notes"
            or (column.role == "remarks" and column.index < min(ratings, default=0))
        )
    ]
