"""What import-linter cannot see."""

import ast
import re
import tomllib

from django.apps import apps

from risk.document.snapshots import present_snapshot
from risk.exchange.downloads import title_block_of
from risk.files.workbooks.fmea import fmea_csv, fmea_workbook
from risk.models import Study
from risk.rankings.current import current_ranking
from risk.released.forwarding import MODULES, NAMES
from tests.support.cases import ROOT
from tests.support.invented import ACTION

CONTRACTS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"][
    "contracts"
]
LAYERS = next(x["layers"] for x in CONTRACTS if x.get("containers") == ["risk"])
HEIGHT = {name: -depth for depth, layer in enumerate(LAYERS) for name in layer.split(" | ")}
SOURCES = {
    path.relative_to(ROOT).with_suffix("").parts: path.read_text(encoding="utf-8")
    for folder in ("fmea_site", "risk", "methods")
    for path in (ROOT / folder).rglob("*.py")
    if "migrations" not in path.parts
}
IN_LAYERS = {
    parts: text for parts, text in SOURCES.items() if parts[0] == "risk" and parts[1] in HEIGHT
}


def height_of(model):
    return HEIGHT[model.__module__.split(".")[1]]


def test_the_architecture_page_shows_the_layers_that_are_enforced():
    section = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("## ")[1]
    shown = [
        " | ".join(re.findall(r"`(\w+)`", x)) for x in re.findall(r"^\| (`.*?) \|", section, re.M)
    ]
    assert shown == LAYERS[1:]


def test_only_the_history_points_up_and_no_code_follows_a_relation_up():
    relations = [
        field
        for model in apps.get_app_config("risk").get_models()
        for field in model._meta.get_fields()
        if field.is_relation and field.related_model._meta.app_label == "risk"
    ]
    upward = [x for x in relations if height_of(x.related_model) > height_of(x.model)]
    assert {str(x) for x in upward if x.concrete} == {
        "risk.HistoryEntry.chain",
        "risk.HistoryEntry.blind_in",
    }
    followed = [
        (parts, field.name)
        for field in upward
        for parts, text in IN_LAYERS.items()
        if not field.concrete
        and HEIGHT[parts[1]] < height_of(field.related_model)
        and re.search(rf"(study|chain|judged)(\.|__){field.name}\b", text)
    ]
    assert followed == []


def test_no_import_hides_inside_a_function_of_a_layer():
    hidden = [
        parts
        for parts, text in IN_LAYERS.items()
        if re.search(r"^ +(from|import) risk\b", text, re.M) and HEIGHT[parts[1]] < 0
    ]
    assert hidden == []


def test_outside_judging_answers_are_read_only_for_a_reader():
    of_models = r"(?:Judgement|Priority|Ordering|Interaction)\.objects"
    managers = rf"(?:{of_models}|\.(?:judgements|priorities|orderings|interactions))"
    reads = [
        (parts, method)
        for parts, text in IN_LAYERS.items()
        if parts[1] != "judging"
        for method in re.findall(
            rf"{managers}\.(all|filter|exclude|get|values\w*|select_related|count)\(", text
        )
    ]
    assert reads == []


def test_only_ratings_writes_what_decides_which_value_stands():
    models = r"\b(AgreedRating|Measurement|Standing(Value|Risk))"
    writes = rf"{models}(\(|\.objects\.(create|bulk_|.*\.(update|delete)\())"
    writers = {parts[1:] for parts, text in IN_LAYERS.items() if re.search(writes, text)}
    assert writers == {
        *(("ratings", name) for name in ("models", "writing", "table")),
        ("document", "importing"),
    }


def test_the_product_imports_no_released_name_from_its_old_place():
    old = [
        (parts, node.module, alias.name)
        for parts, text in SOURCES.items()
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if {node.module, f"{node.module}.{alias.name}"} & MODULES.keys()
        or alias.name in NAMES.get(node.module, ())
    ]
    assert old == []


def test_a_file_is_written_from_a_snapshot_alone(cast, django_assert_num_queries):
    cast.lead.type_in("1", S=2, O=3, D=4)
    cast.lead.ok("POST", "actions/", ACTION)
    study = Study.objects.get()
    snapshot, title, ranking = (
        present_snapshot(study),
        title_block_of(study),
        current_ranking(study)(),
    )
    with django_assert_num_queries(0):
        assert b"Fit a finer filter" in fmea_csv(snapshot, "aiag-4", ",")
        assert fmea_workbook(snapshot, title, ranking, "aiag-vda").startswith(b"PK")
