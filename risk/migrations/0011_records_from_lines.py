from typing import Any

from django.db import migrations

from risk.worksheet.text_lines import EFFECT_PREFIX, EffectMatcher, match_functions


def make_functions(apps: Any, schema_editor: Any) -> None:
    database, model = schema_editor.connection.alias, apps.get_model("risk", "Function")
    processes = apps.get_model("risk", "Process").objects.using(database)
    functions = []
    for pk, *texts in processes.order_by("pk").values_list("pk", "function", "requirement"):
        for position, function in enumerate(match_functions([], texts[0], texts[1], model)):
            function.process_id, function.position = pk, position
            functions.append(function)
    model.objects.using(database).bulk_create(functions, batch_size=1000)


def make_effects(apps: Any, schema_editor: Any) -> None:
    """They have no severities, so every rating stands as it did."""
    database = schema_editor.connection.alias
    for study in apps.get_model("risk", "Study").objects.using(database):
        _make_effects_of(study, apps, database)


def _make_effects_of(study: Any, apps: Any, database: str) -> None:
    effect, link = (apps.get_model("risk", name) for name in ("Effect", "EffectLink"))
    effects: list[Any] = []

    def make(text: str) -> Any:
        effects.append(effect(study=study, code=f"{EFFECT_PREFIX}{len(effects) + 1}", text=text))
        return effects[-1]

    matcher, chains = EffectMatcher([], make), study.chains.order_by("pk")
    matched = [(pk, matcher.match(text)) for pk, text in chains.values_list("pk", "effect")]
    effect.objects.using(database).bulk_create(effects, batch_size=1000)
    links = (
        link(chain_id=pk, effect_id=each.pk, position=position)
        for pk, own in matched
        for position, each in enumerate(own)
    )
    link.objects.using(database).bulk_create(links, batch_size=1000)


class Migration(migrations.Migration):
    dependencies = [
        ("risk", "0010_effects_functions_and_links"),
    ]

    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (make_functions, make_effects)
    ]
