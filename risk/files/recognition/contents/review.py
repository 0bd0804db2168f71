"""What can be said only of a sheet as a whole."""

import re
from statistics import mean

from django.utils.translation import gettext as _

from risk.common.folding import squashed
from risk.files.recognition.contents.records import Contents
from risk.files.recognition.layout.layout import Layout
from risk.files.recognition.layout.mode_column import doubt_the_mode
from risk.files.recognition.words.roles import Doubts, ImportOptions
from risk.files.recognition.words.vocabulary import words
from risk.files.tables.cells import address

MOST_NAMED = 30


def review(contents: Contents, layout: Layout, options: ImportOptions, *, is_new: bool) -> None:
    chains, doubts = contents.chains, contents.doubts
    if layout.is_own:
        return
    has_severity = bool(layout.holder("S")) or any("S" in chain.written for chain in chains)
    if not chains:
        doubts.add("", "empty", _("There is no failure chain under the headings."), blocks=True)
    elif is_new and not any(chain.values for chain in chains):
        doubts.add("", "unrated", _("No ratings were found. The chains come in unrated."))
    elif is_new and has_severity != bool(layout.holder("O")):
        message = _("Only one of severity and occurrence was found. Say which column is the other.")
        doubts.add("", "mapping", message)
    if chains and is_new:
        doubt_the_mode(layout.columns, layout.mapped, doubts)
        _name_the_nameless(contents, layout)
    _name_the_examples(contents, layout)
    if (row := layout.header.passed_over) is not None:
        message = _(
            "Another table seems to start here. It is not read, and its text goes into the scope. "
            "To import it, choose this row as the row of headings."
        )
        doubts.add(address(row, min(layout.grid.own_texts(row))), "left_out", message)
    _name_the_notes(layout, doubts)
    _review_ratings_after_action(contents, layout, options, is_new)


def _name_the_nameless(contents: Contents, layout: Layout) -> None:
    """A table of codes and figures needs no names, but a cause needs its failure."""
    column = layout.holder("failure_mode")
    rows = [x.row for x in contents.chains if not (x.mode.name or x.mode.code)]
    is_coded = layout.holder("code") and not layout.holders("failure_mode", "cause", "effect")
    if not rows or is_coded or any(x.blocks and x.code == "mapping" for x in contents.doubts):
        return
    if column:
        message = _("The chains in these rows have no failure mode, and come in without one: %s.")
        listed = ", ".join(str(row + 1) for row in rows[:MOST_NAMED]) + "…" * (
            len(rows) > MOST_NAMED
        )
        contents.doubts.add(address(rows[0], column.index), "blank", message % listed)
    else:
        message = _("No column of failure modes was found. If there is one, say which it is.")
        contents.doubts.add("", "mapping", message)


def _name_the_examples(contents: Contents, layout: Layout) -> None:
    """A template's own row, which is often left in, would be ranked among the team's."""
    columns = layout.holders("code", "item", "process", "failure_mode")
    for chain in contents.chains[:MOST_NAMED]:
        texts = layout.grid.own_texts(chain.row)
        for index in sorted({min(texts, default=0), *(c.index for c in columns)} & texts.keys()):
            label = re.split(r"[:：)\]\d\n]| [-–] |(?<=\.) ", texts[index][:40])[0]
            if squashed(label) in words("example_row"):
                message = _("This row is marked as an example. It is read as a chain all the same.")
                contents.doubts.add(address(chain.row, index), "example", message)
                break


def _name_the_notes(layout: Layout, doubts: Doubts) -> None:
    named = {doubt.cell for doubt in doubts}
    noted = [c for c in layout.holders("notes") if c.sample and c not in layout.mapped]
    if noted := [c for c in noted if c.letter not in named][:MOST_NAMED]:
        titles = ", ".join(f"“{c.title[:40]}”" if c.title else c.letter for c in noted)
        message = _("These columns have no place of their own, and go into the chains' notes: %s.")
        doubts.add(", ".join(column.letter for column in noted), "notes", message % titles)


def _review_ratings_after_action(
    contents: Contents, layout: Layout, options: ImportOptions, is_new: bool
) -> None:
    rises = [
        action.written[key].ends[0] - chain.written[key].ends[0]
        for chain in contents.chains
        for action in chain.actions
        for key in action.expected.keys() & chain.values.keys()
    ]
    if rises:
        message = _(
            "The ratings after action are kept as what the actions are expected to achieve. "
            "Rankings use the first ratings, unless you say that these were achieved."
        )
        letters = ", ".join(c.letter for c in layout.columns if c.role[1:] == "_after")
        contents.doubts.add(letters, "after", message)
    is_rising = all(each.riskier == "higher" for each in contents.criteria)
    if len(rises) > 2 and mean(rises) > 0 and is_rising and not options.worst:
        message = _("The ratings rise after action, so 1 may be the worst. Say which end is.")
        is_steady = sum(x > 0 for x in rises) > 2 and min(rises) >= 0
        contents.doubts.add("", "direction", message, blocks=is_steady and is_new)
