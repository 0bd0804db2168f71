from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import OperationalError


def migrate() -> None:
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    try:
        call_command("migrate", interactive=False, verbosity=0)
    except OperationalError as error:
        setting = "DATABASE_URL" if settings.DATABASE_URL else "FMEA_DATA_DIR"
        raise CommandError(f"The database cannot be opened. Check {setting}.\n{error}") from error
