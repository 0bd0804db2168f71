from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from fmea_site.restoring import restore


class Command(BaseCommand):
    help = "Replaces the embedded database with a backup, or fills an empty PostgreSQL from one."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        self.stdout.write(restore(file))
