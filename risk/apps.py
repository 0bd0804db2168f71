from typing import Any

from django.apps import AppConfig
from django.db import DEFAULT_DB_ALIAS, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class RiskConfig(AppConfig):
    name = "risk"

    def ready(self) -> None:
        post_migrate.connect(_finish_upgrade, sender=self)


def _finish_upgrade(using: str, **_signal: Any) -> None:
    """A migration cannot run the rule, which is written for the newest tables."""
    from risk.ratings.table import rebuild_after_upgrade  # Models load after this module.

    if using == DEFAULT_DB_ALIAS:
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            rebuild_after_upgrade()
