"""Which columns hold the worksheet's texts, once the ratings are known."""

from itertools import groupby, pairwise

from django.utils.translation import gettext as _

from risk.common.folding import squashed
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.layout.mode_column import strength_as_mode
from risk.files.recognition.words.roles import CLASSIC_KEYS, Doubts

STRUCTURE = frozenset({"process", "step", "item", "element"})
FAILURE_WORDS = frozenset({"failure", "hazard", "cause", "effect"})


def assign_texts(columns: list[Column], doubts: Doubts | None = None) -> None:
    """Gives roles to columns that have none yet. Those that it does not understand keep none."""
    doubts = Doubts() if doubts is None else doubts
    rated = [column.index for column in columns if column.role in (*CLASSIC_KEYS, "rpn")]
    free = [column for column in columns if not column.role and column.heading.text]
    for column in free:
        column.role = _role(column, max(rated, default=column.index), columns)
    if not _holders(columns, "cause"):
        for column in [c for c in free if "reason" in c.concepts and not c.is_numeric][:1]:
            column.role = "cause" if column.role in ("", "?mode") else column.role
    _settle_controls(columns)
    _settle_failure_mode(columns, free, doubts)
    _settle_structure(columns, free)
    _take_names_as_modes(columns, doubts)
    _settle_numbers(columns)
    for column in free:
        is_lone_date = column.role in ("owner", "due", "status", "completed")
        if is_lone_date and not any("action" in c.role or c.role == "taken" for c in columns):
            column.role = ""


def _holders(columns: list[Column], *roles: str) -> list[Column]:
    return [column for column in columns if column.role in roles]


def _role(column: Column, last_rating: int, columns: list[Column]) -> str:
    concepts = column.concepts
    if concepts & {"priority", "other"}:
        return ""
    if squashed(column.title) == "rd":
        return "owner"
    if "number" in concepts and not concepts - STRUCTURE - {
        "number",
        "failure",
        "mode",
        "risk",
        "hazard",
    }:
        return "?number"
    if role := _action_role(column, last_rating):
        return "" if column.is_numeric and role not in ("due", "completed") else role
    if column.is_numeric:
        return "?number" if concepts and concepts <= STRUCTURE else ""
    if kinds := concepts & {"prevention", "detection"}:
        kind = "prevention" if kinds == {"prevention"} else "detection"
        is_new = column.index > last_rating and _holders(columns, kind)
        return f"{kind}_action" if "action" in concepts and is_new else kind
    if "control" in concepts or {"action", "current"} <= concepts:
        return "?control"
    if "action" in concepts:
        return "prevention" if "failure" in concepts and "occurrence" not in concepts else "action"
    if concepts & {"severity", "occurrence", "rpn"}:
        return ""
    for concept, role in (
        ("class", "special_characteristic"),
        ("cause", "cause"),
        ("effect", "effect"),
    ):
        if concept in concepts and (
            concept != "class" or not concepts & (FAILURE_WORDS | {"risk"})
        ):
            return role
    if concepts & {"failure", "hazard", "risk"} or concepts == {"mode"}:
        return "?mode"
    if concepts & (STRUCTURE | {"function", "requirement"}):
        return "?structure"
    return "remarks" if "remarks" in concepts else ""


def _action_role(column: Column, last_rating: int) -> str:
    concepts = column.concepts
    if concepts & {"failure", "cause"} and "recommended" not in concepts:
        return ""
    if "status" in concepts and not concepts & {"current", "control"}:
        return "status"
    if "owner" in concepts:
        return "owner"
    if "taken" in concepts:
        return "completed" if "date" in concepts and "action" not in concepts else "taken"
    if "recommended" in concepts and "date" not in concepts:
        # On the forms a corrective action among the results is one that was taken.
        is_result = "result" in squashed(column.heading.group + column.heading.context)
        return "taken" if is_result and "recommend" not in squashed(column.title) else "action"
    if "due" in concepts and "terminac" not in squashed(column.title):
        return "due"
    if "date" in concepts and column.index > last_rating:
        return "completed" if concepts & {"completed", "due"} else "due"
    return ""


def _settle_controls(columns: list[Column]) -> None:
    """Older forms have one column of controls, the one that detection is rated on."""
    for column in reversed(_holders(columns, "?control")):
        column.role = "prevention" if _holders(columns, "detection") else "detection"


def _settle_failure_mode(columns: list[Column], free: list[Column], doubts: Doubts) -> None:
    candidates = _holders(columns, "?mode") or [
        c for c in free if c.role in ("effect", "cause") and "mode" in c.concepts
    ]
    if candidates and not _holders(columns, "failure_mode"):
        max(candidates, key=strength_as_mode).role = "failure_mode"
    mode = next(iter(_holders(columns, "failure_mode")), None)
    for column in _holders(columns, "?mode"):
        # A risk assessment names a hazard, and then as its "risk" the harm that it does.
        is_harm = mode and "hazard" in mode.concepts and column.concepts == {"risk"}
        is_harm = is_harm and len(column.title.split()) == 1 and not _holders(columns, "effect")
        is_harm = is_harm and all(column.index < c.index for c in _holders(columns, *CLASSIC_KEYS))
        column.role = "effect" if is_harm else ""
        if is_harm:
            message = _("Beside a column of hazards, “%s” was taken as their effect.")
            doubts.add(column.letter, "mapping", message % column.title)
    for column in _holders(free, "action"):
        # In Turkish one word means both activity and action.
        is_activity = "faaliyet" in squashed(column.title) and "recommended" not in column.concepts
        if mode and column.index < mode.index and is_activity:
            column.role = "?structure"


def _take_names_as_modes(columns: list[Column], doubts: Doubts) -> None:
    """In a bare list of names and ratings, nothing else could be the failures."""
    texts = [c for c in columns if not c.role and c.sample and not c.is_numeric]
    is_bare = not _holders(columns, "failure_mode", "cause", "effect") and _holders(columns, "S")
    if is_bare and len(texts) == 1 and texts[0].concepts == {"name"}:
        texts[0].role = "failure_mode"
        message = _("For want of another, this column was taken as the failure modes.")
        doubts.add(texts[0].letter, "mapping", message)


def _settle_structure(columns: list[Column], free: list[Column]) -> None:
    unsettled = _holders(columns, "?structure")
    for column in unsettled:
        concepts, level = column.concepts, level_named_by(column)
        holder = next(iter(_holders(columns, level)), None)
        names = concepts & STRUCTURE or not concepts & {"function", "requirement"}
        describes = concepts & {"function", "requirement"}
        if names and not (describes and (holder or (level == "process" and _holders(columns, "item")
                                                     and "step" not in concepts))):  # fmt: skip
            if holder and level == "process" and holder in free and "step" in concepts:
                holder.role = "" if _holders(columns, "item") else "item"
                holder = None
            column.role = "" if holder else level
        elif "function" in concepts:
            column.role = "function" if level == "process" else f"{level}_function"
        else:
            column.role = "requirement"
    if not _holders(columns, "process"):
        for level in ("item", "element"):
            if promoted := _holders(unsettled, level):
                promoted[0].role = "process"
                for column in _holders(unsettled, f"{level}_function"):
                    column.role = "function"
                break


def level_named_by(column: Column) -> str:
    """Headings of the AIAG & VDA form name several levels, and their own comes first."""
    title = squashed(column.title)
    if "step" in column.concepts and not title.count("nexthigher") + title.count("nextlower"):
        return "process"
    if "element" in column.concepts and ("item" not in column.concepts or "workelement" in title):
        return "element"
    return "item" if "item" in column.concepts else "process"


def _settle_numbers(columns: list[Column]) -> None:
    """A number belongs to the chain, the failure mode or the step that it runs in step with."""
    mode, process = (next(iter(_holders(columns, x)), None) for x in ("failure_mode", "process"))
    rated = _holders(columns, "O", "cause", "failure_mode")
    rows = {row for column in rated for row in column.sample}
    for column in sorted(_holders(columns, "?number"), key=lambda c: bool(c.concepts & STRUCTURE)):
        values = [text for row, text in column.sample.items() if row in rows or not rows]
        is_unique = len(set(values)) >= 0.9 * len(values) and len(values) >= 0.7 * len(rows)
        of_structure = column.concepts & STRUCTURE or squashed(column.title) == "pno"
        if not values:
            role = ""
        elif of_structure and "item" not in column.concepts:
            role = "process_number" if process else "process"
        elif is_unique and not _holders(columns, "code"):
            role = "code"
        elif process and _runs_with(column, process):
            role = "process_number"
        else:
            role = "mode_code" if mode and _runs_with(column, mode) else ""
        column.role = "" if role and _holders(columns, role) else role


def _runs_with(numbers: Column, names: Column) -> bool:
    """Whether the number changes only where the name does."""
    pairs, number, name = [], "", ""
    for row in sorted(numbers.sample.keys() | names.sample.keys()):
        number, name = numbers.sample.get(row, number), names.sample.get(row, name)
        pairs.append((number, name))
    runs = [pair for pair, _rows in groupby(pairs)]
    changes = [(a[0] != b[0], a[1] != b[1]) for a, b in pairwise(runs)]
    return all(new_number == new_name for new_number, new_name in changes)
