from tests.support.cases import assert_printed_grey_grades, case
from tests.support.ranking import ranked


def test_grey_grades():
    assert_printed_grey_grades(lambda params: ranked(case("radiator"), "grey", **params))
