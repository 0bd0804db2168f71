"""The comments on a sheet's cells go into the notes of their chains."""

from bisect import bisect_right

from django.utils.translation import gettext as _

from risk.files.recognition.contents.records import Contents
from risk.files.recognition.contents.rows import Row
from risk.files.recognition.layout.layout import Layout
from risk.files.tables.cells import address


def keep_comments(contents: Contents, layout: Layout, rows: list[Row]) -> None:
    comments = layout.grid.sheet.comments
    if not comments:
        return
    starts, read = [chain.row for chain in contents.chains], {x.index for x in rows if not x.banner}
    titles = {column.index: column.title for column in layout.columns}
    ignored = {column.index for column in layout.holders("ignore")}
    for (row, column), comment in sorted(comments.items()):
        text, position = comment.replace("\x00", "").strip(), bisect_right(starts, row)
        if row in read and position and column not in ignored:
            label = _("Comment on %s") % titles[column] if titles.get(column) else _("Comment")
            contents.chains[position - 1].add_text("notes", f"{label}: {text}")
            message = _("The comment on this cell is kept in its chain's notes: “%s”.")
        elif layout.is_own and row <= layout.header.last_row:
            continue
        else:
            message = _("The comment on this cell belongs to no chain, and is left out: “%s”.")
        contents.doubts.add(address(row, column), "comment", message % " ".join(text.split())[:200])
