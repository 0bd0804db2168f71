"""The program that reads one workbook, from standard input to a pickle on standard output.

It is a process of its own because a damaged file can make a parser take all memory, or abort.
"""

import pickle
import sys
from contextlib import suppress

from risk.files.tables.ods import read_ods
from risk.files.tables.xls import read_xls
from risk.files.tables.xlsx import read_xlsx

READERS = {"xlsx": read_xlsx, "xls": read_xls, "ods": read_ods}
MOST_MEMORY = 400 * 1024 * 1024


def main(kind: str, most_cells: str) -> None:
    # Windows has no such limit, and macOS may refuse it.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    sheets = READERS[kind](sys.stdin.buffer.read(), int(most_cells))
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main(*sys.argv[1:])
