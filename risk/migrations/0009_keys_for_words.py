from typing import Any

from django.db import migrations
from django.db.models import Exists, F, OuterRef, Q

from risk.studies.first_release import ACCEPTED_REASON, CELL_ENTRIES, add_keys


def key_the_history(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    history = apps.get_model("risk", "HistoryEntry").objects.using(database)
    relevant = Q()
    for kind in (*CELL_ENTRIES, "criterion."):
        relevant |= Q(action__startswith=kind)
    for study in apps.get_model("risk", "Study").objects.using(database):
        entries = history.filter(relevant, study=study).annotate(code=F("chain__code"))
        keys = dict(study.criteria.values_list("name", "key"))
        by_key: dict[str, list[int]] = {}
        for entry in add_keys(((x, x.code) for x in entries.order_by("-pk").iterator()), keys):
            by_key.setdefault(entry.criterion, []).append(entry.pk)
            if "accepted" in entry.before or "accepted" in entry.after:
                history.filter(pk=entry.pk).update(before=entry.before, after=entry.after)
        for key, ids in by_key.items():
            for start in range(0, len(ids), 2000):
                history.filter(pk__in=ids[start : start + 2000]).update(criterion=key)
    agreed = apps.get_model("risk", "AgreedRating").objects.using(database)
    agreed.filter(reason__startswith=ACCEPTED_REASON).update(accepted=True)


def find_the_inviters(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    invitations = apps.get_model("risk", "Invitation").objects.using(database)
    history = apps.get_model("risk", "HistoryEntry").objects.using(database)
    for entry in history.filter(action="invitation.created", imported=False):
        made = invitations.filter(study=entry.study_id, pk=int(entry.subject.lstrip("#")))
        made.update(inviter=entry.actor_id)


def ask_for_standing_values(apps: Any, schema_editor: Any) -> None:
    """Rankings from before are outdated where "can't judge" alone had replaced a value."""
    database = schema_editor.connection.alias
    answers = apps.get_model("risk", "Judgement").objects.using(database)
    answers = answers.filter(Q(revealed=True) | Q(round__is_open=False))
    rated = answers.exclude(low="").filter(chain=OuterRef("chain"), criterion=OuterRef("criterion"))
    alongside = rated.filter(round=OuterRef("round"), ballot=OuterRef("ballot"))
    earlier = rated.filter(
        Q(round__number__lt=OuterRef("round__number"))
        | Q(round=OuterRef("round"), ballot__lt=OuterRef("ballot"))
    )
    replacing = answers.filter(Exists(earlier), ~Exists(alongside), low="")
    studies = apps.get_model("risk", "Study").objects.using(database)
    studies.filter(pk__in=replacing.values("round__study")).update(state=F("state") + 1)
    studies.update(needs_rebuild=True)


class Migration(migrations.Migration):
    dependencies = [
        ("risk", "0008_standing_values"),
    ]

    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (key_the_history, find_the_inviters, ask_for_standing_values)
    ]
