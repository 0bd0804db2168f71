import os
import subprocess
import sys

from django.conf import settings
from django.core.management import BaseCommand


class Command(BaseCommand):
    help = "Runs the tests. Further arguments go to pytest."

    def run_from_argv(self, argv: list[str]) -> None:
        if settings.INSTALLED:
            sys.exit("The tests are not installed. Run them in a checkout: python3 run.py test")
        environment = os.environ | {"DJANGO_SETTINGS_MODULE": "tests.settings"}
        command = [sys.executable, "-m", "pytest", *argv[2:]]
        sys.exit(subprocess.call(command, cwd=settings.BASE_DIR, env=environment))
