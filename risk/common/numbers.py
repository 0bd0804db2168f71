# Sums and squares of measurements must stay far from overflow.
LARGEST_MEASUREMENT = 1e100


def plain(number: float) -> int | float:
    """7 and not 7.0, in JSON as on a page."""
    return int(number) if number == int(number) and abs(number) < 1e15 else number


def figure(number: float | None, decimals: int = 2) -> str:
    """Rounded for reading. A small number keeps enough digits not to look like zero."""
    if number is None:
        return ""
    if 0 < abs(number) < 10**-decimals:
        return f"{number:.2g}"
    return str(plain(round(number, decimals)))
