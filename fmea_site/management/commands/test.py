import os
import subprocess
import sys

from django.conf import settings
from django.core.management import BaseCommand

# tests/conftest.py says what else --quick does.
QUICK = ["-n", "auto", "--dist", "worksteal", "--no-migrations"]


class Command(BaseCommand):
    help = "Runs the tests; with --quick, those that start no process. Arguments go to pytest."

    def run_from_argv(self, argv: list[str]) -> None:
        if settings.INSTALLED:
            sys.exit("The tests are not installed. Run them in a checkout: python3 run.py test")
        environment = os.environ | {"DJANGO_SETTINGS_MODULE": "tests.settings"}
        arguments = [*(QUICK if "--quick" in argv else []), *argv[2:]]
        # Each start would otherwise compile the project, and rewrite every test's assertions.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        command = [sys.executable, "-m", "pytest", *arguments]
        sys.exit(subprocess.call(command, cwd=settings.BASE_DIR, env=environment))
