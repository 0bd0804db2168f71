import subprocess
import sys

from django.conf import settings
from django.core.management import BaseCommand


class Command(BaseCommand):
    help = "Runs the benchmarks, or those of their parts that are named."

    def run_from_argv(self, argv: list[str]) -> None:
        if settings.INSTALLED:
            sys.exit(
                "The benchmarks are not installed. Run them in a checkout: python3 run.py benchmark"
            )
        sys.exit(
            subprocess.call([sys.executable, "-m", "benchmarks", *argv[2:]], cwd=settings.BASE_DIR)
        )
