import csv
import io
import json

import pytest

from tests.support.cases import assert_printed_grey_grades, case_path
from tests.support.invented import document
from tests.support.running import Installation
from tests.support.sheets import xlsx


@pytest.fixture
def rank(tmp_path):
    def run(source, *options):
        if isinstance(source, dict):
            (tmp_path / "study.json").write_text(json.dumps(source))
            source = tmp_path / "study.json"
        return Installation(tmp_path).run("rank", source, *options)

    yield run
    assert not (tmp_path / "data").exists()


def test_it_prints_the_radiators_grades_as_json(rank):
    def ranking(params):
        options = ["--method", "grey", "--params", json.dumps(params), "--format", "json"]
        return json.loads(rank(case_path("radiator"), *options).stdout)

    assert_printed_grey_grades(ranking)


def test_csv_keeps_formulas_as_text_and_warnings_go_to_stderr(rank):
    study = document({"a": (2, 3, 4), "b": (9, 9)})
    study["processes"][0]["failure_modes"][0]["name"] = "=1+1"
    result = rank(study, "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    assert [(r["rank"], r["name"], r["score"], r["unranked"]) for r in rows] == [
        ("1", "'=1+1", "24", ""),
        ("", "Mode b", "", "No detection rating"),
    ]
    assert (result.returncode, "High severity" in result.stderr) == (0, True)


def test_the_table_holds_no_control_characters(rank):
    study = document({"a": (2, 3, 4)})
    study["processes"][0]["failure_modes"][0]["name"] = "Red\x1b[31m\nline"
    assert "Red [31m line" in rank(study).stdout


def test_measured_data_gets_a_method_that_can_use_it(rank):
    assert json.loads(rank(case_path("aerospace"), "--format", "json").stdout)["method"] == "tpop"


def test_it_compares_methods(rank):
    study = document({"a": (10, 10, 1), "b": (5, 5, 5)})
    result = rank(study, "--compare", "rpn,action-priority", "--format", "csv")
    assert result.stdout.splitlines()[1:] == [",a,Mode a,2,1", ",b,Mode b,1,2"]


@pytest.mark.parametrize(
    ("source", "options", "said"),
    [
        ("no-such-file.json", [], "Cannot read"),
        (document({"a": (2, 3, 11)}), [], "Row 3 of judgements, value"),
        (case_path("radiator"), ["--params", "{"], "--params"),
        (case_path("aerospace"), ["--method", "rpn"], "needs severity"),
    ],
)
def test_a_refusal_says_why_and_exits_non_zero(rank, source, options, said):
    result = rank(source, *options)
    assert (result.returncode, result.stdout) == (1, "")
    assert said in result.stderr
    assert "Traceback" not in result.stderr


def test_a_worksheet_is_ranked_with_its_doubts_as_warnings(tmp_path):
    headings = ["Failure", "S", "O", "D", "RPN"]
    sheets = {"A": [headings, ["Burr", 4, 6, 5, 120]], "B": [headings, ["Crack", 8, 3, 2, 84]]}
    (tmp_path / "a.xlsx").write_bytes(xlsx(sheets))
    run = Installation(tmp_path).run
    done = run("rank", tmp_path / "a.xlsx", "--sheet", "B", "--format", "json")
    assert [(row["name"], row["score"]) for row in json.loads(done.stdout)["rows"]] == [
        ("Crack", 48)
    ]
    assert "E2: The stated RPN is 84" in done.stderr
    done = run(
        "rank", tmp_path / "a.xlsx", "--options", '{"mapping": {"D": "ignore"}}', "--format", "json"
    )
    assert json.loads(done.stdout)["rows"][0]["score"] == 24
