import re

import numpy as np

from methods.core.types import TOLERANCE, Floats, Integers

DIGITS = re.compile(r"(\d+)")


def competition_ranks(sort_keys: list[Floats]) -> Integers:
    """Rank 1 for the highest keys; rows equal within rounding share a rank (1, 2, 2, 4)."""
    classes = _classes_from_highest(sort_keys[0])
    for key in sort_keys[1:]:
        split = classes * len(key) + _classes_from_highest(key)
        classes = np.unique(split, return_inverse=True)[1]
    counts = np.bincount(classes)
    return (np.cumsum(counts) - counts + 1)[classes]


def tells_apart(sort_keys: list[Floats]) -> bool:
    """Whether any rows differ in rank."""
    first = sort_keys[0]
    least, greatest = first.min(), first.max()
    # No run of ties spans this much, which nearly always saves the sort.
    is_wide = greatest - least > len(first) * TOLERANCE * max(greatest, -least)
    return bool(is_wide or competition_ranks(sort_keys).max() > 1)


def _classes_from_highest(key: Floats) -> Integers:
    order = np.argsort(-key)
    falling = key[order]
    size = np.maximum(np.abs(falling[:-1]), np.abs(falling[1:]))
    starts_class = falling[:-1] - falling[1:] > TOLERANCE * size
    classes = np.zeros(len(key), dtype=np.int64)
    classes[order[1:]] = np.cumsum(starts_class)
    return classes


def mid_ranks(values: Floats) -> Floats:
    """1 for the highest; ties share the mean of their places."""
    classes = _classes_from_highest(values)
    counts = np.bincount(classes)
    return (np.cumsum(counts) - (counts - 1) / 2)[classes]


def spearman(one: Floats, other: Floats) -> float | None:
    """With ties handled. None where one of the two does not vary."""
    a, b = (mid_ranks(values) - (len(values) + 1) / 2 for values in (one, other))
    size = np.sqrt((a @ a) * (b @ b))
    return float(a @ b / size) if size else None


def natural_order(code: str) -> tuple[list[str], str]:
    """Sorts 2 before 10, and A2 before A10."""
    if code.isdecimal():  # The usual code, and several times quicker.
        return ["", code.zfill(40), ""], code
    return [part.zfill(40) if part.isdigit() else part for part in DIGITS.split(code)], code
