import pytest

from risk.ratings.typos import says_the_same


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Scratch", "scratch."),
        ("Under  filled\nbottle", "Underfilled bottle"),
        ("Scrach on teh houzing", "Scratch on the housing"),
        ("Leak", "Leaks"),
        ("SIZINTI var", "sızıntı var"),
        ("Gehause", "Gehäuse"),
        ("Gap of 1,5mm", "Gap of 1.5 mm"),
        ("5-7 bar", "5–7 bar"),
        ("密封圈泄漏", "密封圈泄漏。"),
    ],
)
def test_mending_a_text_leaves_what_it_says(old, new):
    assert says_the_same(old, new)
    assert says_the_same(new, old)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Scratch", "Brake circuit is lost"),
        ("Scratch", ""),
        ("Valve closes", "Valve never closes"),
        ("Check 1 in 10", "Check 1 in 100"),
        ("Gap of 1.5 mm", "Gap of 15 mm"),
        ("Gap of .5 mm", "Gap of 5 mm"),
        ("Check 1 0", "Check 10"),
        ("Supply at -5 V", "Supply at 5 V"),
        ("Torque < 5 Nm", "Torque > 5 Nm"),
        ("Check 100", "Check 100%"),
        ("5 mm", "5 m"),
        ("Pressure increases", "Pressure decreases"),
        ("Symmetric weld", "Asymmetric weld"),
        ("Tire", "Fire"),
        ("Burr", "Burn"),
        ("Is it on", "Is it no"),
        ("Can stop", "Can't stop"),
        ("Pin", "Pain"),
        ("Fren çalışıyor", "Fren çalışmıyor"),
        ("制动压力偏高报警", "制动压力偏低报警"),
        ("ガス漏れ", "カス漏れ"),
    ],
)
def test_any_other_edit_changes_it(old, new):
    assert not says_the_same(old, new)
    assert not says_the_same(new, old)
