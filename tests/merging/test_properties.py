"""What holds for the merge of any three states."""

from hypothesis import given
from hypothesis import strategies as st

from risk.document.merging import PART_OF, merge

FIELDS = st.fixed_dictionaries({name: st.sampled_from([None, 1, 2, [1, 2]]) for name in "xy"})
SIDES = st.sampled_from(["ours", "theirs"])


@st.composite
def states(draw):
    """Some of three chains, and perhaps an action of the first."""
    state = draw(st.dictionaries(st.sampled_from("abc"), FIELDS))
    if "a" in state and draw(st.booleans()):
        state["action"] = draw(FIELDS) | {PART_OF: "a"}
    return state


def always(side):
    return lambda _conflict: side


@given(states(), states(), SIDES)
def test_an_untouched_file_changes_nothing(base, ours, side):
    merged = merge(base, ours, base, always(side))
    assert (merged.taken, merged.conflicts) == ([], [])


@given(states(), states(), SIDES)
def test_an_untouched_study_becomes_the_file(base, theirs, side):
    merged = merge(base, base, theirs, always(side))
    assert (merged.applied_to(base), merged.conflicts) == (theirs, [])


@given(st.none() | states(), states(), states(), SIDES)
def test_a_second_import_changes_nothing(base, ours, theirs, side):
    once = merge(base, ours, theirs, always(side)).applied_to(ours)
    assert merge(base, once, theirs, always(side)).applied_to(once) == once


@given(states(), states(), states(), SIDES)
def test_no_change_by_either_side_is_lost_unannounced(base, ours, theirs, side):
    merged = merge(base, ours, theirs, always(side))
    result, said = merged.applied_to(ours), {(x.key, x.field) for x in merged.conflicts}

    def value(state, key, name):
        return (state[key][name] if name else "there") if key in state else "gone"

    for changed in (ours, theirs):
        for key in base | changed:
            for name in ("x", "y", "") if key in changed else ("",):
                made = value(changed, key, name)
                if made not in (value(base, key, name), value(result, key, name)):
                    assert said & {(key, name), (key, ""), ("a" if key == "action" else key, "")}


def test_only_what_both_changed_differently_is_a_conflict():
    base = {"a": {"w": 1, "x": 1, "y": 1, "z": 1}}
    ours = {"a": {"w": 2, "x": 1, "y": 2, "z": 2}}
    theirs = {"a": {"w": 1, "x": 3, "y": 2, "z": 3}}
    merged = merge(base, ours, theirs, always("ours"))
    assert [(x.field, x.base, x.ours, x.theirs) for x in merged.conflicts] == [("z", 1, 2, 3)]
    assert merged.applied_to(ours) == {"a": {"w": 2, "x": 3, "y": 2, "z": 2}}
