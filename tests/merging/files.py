"""Edits one of our exports as a colleague would, by chain code and the role of a column."""

import csv
import io

from tests.support.sheets import cells_of, delimited, workbook

KINDS = ["xlsx", "xlsx&form=aiag-vda", "csv", "csv&form=aiag-vda&separator=semicolon"]
STARTS = {
    "code": ("Chain code",),
    "step": ("Process step", "2. Process Step"),
    "function": ("Function of the step", "2. Function of the Process Step"),
    "mode": ("Potential failure mode", "2. Failure Mode"),
    "effect": ("Potential effects", "1. Failure Effects"),
    "cause": ("Potential cause", "3. Failure Cause"),
    "prevention": ("Current prevention", "Current Prevention"),
    "S": ("Severity [", "Severity (S) of FE"),
    "O": ("Occurrence [", "Occurrence (O) of FC"),
    "D": ("Detection [", "Detection (D) of FC"),
    "action": ("Recommended action", "Prevention action", "Prevention Action"),
    "status": ("Status",),
    "O after": ("Occurrence after", "Occurrence (O)"),
    "shift": ("Shift",),
}


class Export:
    def __init__(self, person, kind="csv"):
        self.person, self.content = person, person.download(f"export/?as={kind}")
        self.separator = ";" if "semicolon" in kind else ","
        if kind.startswith("csv"):
            text = io.StringIO(self.content.decode("utf-8-sig"))
            self.rows = list(csv.reader(text, delimiter=self.separator))
        else:
            rows = cells_of(self.content)["FMEA"]
            self.rows = [["" if x is None else x for x in row] for row in rows]
        self.top = next(n for n, row in enumerate(self.rows) if row[0] == "Chain code")

    def row(self, code):
        return next(row for row in self.rows if row[0] == code)

    def put(self, chain, row=None, **cells):
        for role, value in cells.items():
            starts = STARTS[role.replace("_", " ")]
            fitting = [
                n
                for n, x in enumerate(self.rows[self.top])
                if x.startswith(starts) or (x, role) == ("Function", "function")
            ]
            (row or self.row(chain))[fitting[-1]] = value
        return self

    def copy(self, original, *, above=False, **cells):
        row = list(self.row(original))
        self.rows.insert(self.rows.index(self.row(original)) if above else len(self.rows), row)
        return self.put(None, row, **{"code": ""} | cells)

    def remove(self, code):
        self.rows.remove(self.row(code))
        return self

    def saved(self):
        if self.content[:2] != b"PK":
            return delimited(self.rows, self.separator, "\r\n").encode()
        book, file = workbook(self.content), io.BytesIO()
        sheet = book["FMEA"]
        for merged in [x for x in sheet.merged_cells.ranges if x.min_row > self.top + 1]:
            sheet.unmerge_cells(str(merged))
        sheet.delete_rows(self.top + 2, sheet.max_row)
        for r, row in enumerate(self.rows[self.top + 1 :], start=self.top + 2):
            for c, value in enumerate(row, start=1):
                sheet.cell(r, c).value = None if value == "" else value
        book.save(file)
        return file.getvalue()

    def send(self, query="", **options):
        return self.person.upload(f"import/{query}", self.saved(), **options)

    def back(self, query="", **options):
        response = self.send(query, **options)
        assert response.status_code == 200, response.content
        return response.json()


def changes(report):
    return [(x["action"], x["subject"]) for x in report["changes"]]


def conflicts(report):
    return [
        tuple(x[name] for name in ("chain", "field", "base", "ours", "theirs"))
        for x in report["conflicts"]
    ]


def doubts(report):
    return [x["code"] for x in report["doubts"]]


def ratings(person, code):
    return [person.cells(code)[key]["value"] for key in "SOD"]


def modes(person):
    names = {x["id"]: x["name"] for x in person.listed("failure-modes/")}
    return {x["code"]: names[x["failure_mode"]] for x in person.listed("chains/")}
