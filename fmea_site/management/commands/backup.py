from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connection

from fmea_site.backups import back_up


class Command(BaseCommand):
    help = (
        "Copies the embedded database, also while it is being served, and prints the copy's path."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file",
            type=Path,
            nargs="?",
            help="or a folder; backups/ in the data folder if left out",
        )

    def handle(self, *args: Any, file: Path | None, **options: Any) -> None:
        if connection.vendor != "sqlite":
            raise CommandError("DATABASE_URL names a PostgreSQL database. Back it up with pg_dump.")
        self.stdout.write(str(back_up(file)))
