"""Short lists of changes to a study that exists. All data is invented."""

from risk.files.recognition.reading import read_worksheet
from risk.files.recognition.words.roles import ImportOptions
from tests.support.sheets import read


def update(text):
    known = read("Failure mode,S,O,D\nCrack,8,3,4\n").contents.criteria
    return read_worksheet(text.encode(), "changes.csv", ImportOptions(), known).contents.chains


def test_a_blank_takes_nothing_from_another_code():
    second = update("Code,Effect,Cause,S,O,D\n1,Leak,Heat,9,2,4\n2,,,,3,5\n")[1]
    assert (second.values, any(second.texts.values())) == ({"O": 3, "D": 5}, False)


def test_a_blank_under_a_named_mode_is_still_the_one_above():
    second = update("Code,Failure mode,Cause,S,O,D\n1,Crack,Heat,9,2,4\n2,,Oil,,3,5\n")[1]
    assert second.values == {"S": 9, "O": 3, "D": 5}


def test_o_and_d_without_s_are_the_ratings_of_the_study():
    assert update("Code,Cause,O,D\n1,Heat,2,4\n")[0].values == {"O": 2, "D": 4}
