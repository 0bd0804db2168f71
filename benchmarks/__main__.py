"""`python3 run.py benchmark [PART ...]`. See docs/performance.md."""

import os
import sys
import tempfile
from importlib import import_module

import django

from benchmarks.measuring import Line
from fmea_site.environment import Environment

PARTS = ("numeric", "database", "load", "memory", "keyboard")


def shown(line: Line) -> str:
    scale, unit = (1000, "ms") if line.unit == "s" else (1, line.unit)
    sides = f"{line.ours * scale:.4g} {unit} beside {line.beside}, {line.theirs * scale:.4g} {unit}"
    aim = (
        f"{line.ratio:.3g}× faster (aim: {line.target:g}×)"
        if line.faster
        else f"{line.ratio:.3g}× (aim: at most {line.target:g}×)"
    )
    return f"{line.work}: {sides}: {aim} {'met' if line.met else 'MISSED'}"


def main(parts: list[str]) -> None:
    if set(parts) - set(PARTS):
        sys.exit(f"The parts are: {', '.join(PARTS)}.")
    with tempfile.TemporaryDirectory() as folder:
        # Never on a real installation's data.
        for name in Environment.model_fields:
            os.environ.pop(name, None)
        os.environ |= {"FMEA_DATA_DIR": folder, "DJANGO_SETTINGS_MODULE": "benchmarks.settings"}
        django.setup()
        for part in parts:
            for line in import_module(f"benchmarks.{part}").lines():
                print(line if isinstance(line, str) else shown(line), flush=True)


main(sys.argv[1:] or list(PARTS))
