import os
import subprocess
import sys

from django.conf import settings
from django.core.management import BaseCommand

WITH_PROCESSES = ("browser", "commands", "packaging", "services")
QUICK = ["-n", "auto", "--dist", "worksteal", *(f"--ignore=tests/{x}" for x in WITH_PROCESSES)]


class Command(BaseCommand):
    help = (
        "Runs the tests, or with --quick those that need no process. Other arguments go to pytest."
    )

    def run_from_argv(self, argv: list[str]) -> None:
        if settings.INSTALLED:
            sys.exit("The tests are not installed. Run them in a checkout: python3 run.py test")
        environment = os.environ | {"DJANGO_SETTINGS_MODULE": "tests.settings"}
        arguments = [x for each in argv[2:] for x in (QUICK if each == "--quick" else [each])]
        command = [sys.executable, "-m", "pytest", *arguments]
        sys.exit(subprocess.call(command, cwd=settings.BASE_DIR, env=environment))
