"""The entry point that run.py, manage.py and the installed team-fmea command share."""

import os
import secrets
import sys

from django.core.management import execute_from_command_line

USAGE = """Team FMEA

  serve [--host H] [--port N]   Migrate, then serve the pages and the API (the default)
  worker                        Run a Celery worker against Redis
  adduser EMAIL                 Create a user
  changepassword EMAIL          Set a user's password
  token EMAIL [--read-only]     Print a new API token
  backup [FILE]                 Copy the embedded database, also while it is served
  restore FILE                  Put a backup back, or move it into an empty PostgreSQL
  healthcheck web|worker        Exit with 0 if that process is well
  rank FILE                     Rank a worksheet or a study document, with no server or database
  test                          Run the tests
  benchmark [PART ...]          Run the benchmarks

Add --help to a command for its options."""


def main() -> None:
    arguments = sys.argv[1:]
    if arguments[:1] in (["-h"], ["--help"]):
        print(USAGE)
        return
    if not arguments or arguments[0].startswith("-"):
        arguments = ["serve", *arguments]
    if arguments[0] in ("rank", "test", "benchmark"):
        # These sign nothing lasting, and should leave no data folder behind.
        os.environ.setdefault("FMEA_SECRET_KEY", secrets.token_urlsafe(50))
    os.environ["DJANGO_SETTINGS_MODULE"] = "fmea_site.settings"
    execute_from_command_line([sys.argv[0], *arguments])
