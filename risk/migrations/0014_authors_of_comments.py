from collections import defaultdict, deque
from typing import Any

from django.db import migrations


def find_the_authors(apps: Any, schema_editor: Any) -> None:
    """Each comment was stored with its entry, so the two come in the same order."""
    database = schema_editor.connection.alias
    comments = apps.get_model("risk", "Comment").objects.using(database)
    history = apps.get_model("risk", "HistoryEntry").objects.using(database)
    authors: dict[tuple[int, str, str], deque[int | None]] = defaultdict(deque)
    for entry in history.filter(action="comment.added", imported=False).order_by("pk"):
        authors[entry.chain_id, entry.actor_name, entry.after.get("text")].append(entry.actor_id)
    for comment in comments.filter(imported=False).order_by("pk"):
        if waiting := authors[comment.chain_id, comment.author, comment.text]:
            comments.filter(pk=comment.pk).update(user=waiting.popleft())


class Migration(migrations.Migration):
    dependencies = [
        ("risk", "0013_workspace"),
    ]

    operations = [migrations.RunPython(find_the_authors, migrations.RunPython.noop)]
