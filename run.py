#!/usr/bin/env python3
"""Start Team FMEA from a checkout: prepare .venv, then hand over to manage.py."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def run_or_stop(command: "list[str]", advice: str) -> None:
    # Standard output belongs to the subcommand: `rank` and `token` are read by programs.
    if subprocess.run(command, stdout=sys.stderr).returncode != 0:
        sys.exit(advice)


def prepare_environment(requirements: Path) -> None:
    pins = (ROOT / "requirements.txt").read_bytes() + requirements.read_bytes()
    digest = hashlib.sha256(pins).hexdigest()
    stamp = VENV / f"{requirements.stem}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing {requirements.name} into .venv ...", file=sys.stderr)
    if not PYTHON.exists() or not any(VENV.glob("*.installed")):
        run_or_stop(
            [sys.executable, "-m", "venv", "--clear", str(VENV)],
            "Could not create .venv. On Debian and Ubuntu, install python3-venv and try again.",
        )
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    run_or_stop(
        [*pip, "-r", str(requirements)],
        "Could not install the dependencies. Check the network and try again.",
    )
    stamp.write_text(digest)


def hand_over(arguments: "list[str]") -> None:
    command = [str(PYTHON), str(ROOT / "manage.py"), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Windows has no real exec. The child gets the same Ctrl-C and stops by itself.
    child = subprocess.Popen(command)
    try:
        child.wait()
    except KeyboardInterrupt:
        child.wait()
    sys.exit(child.returncode)


def main() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Team FMEA needs Python 3.11 or newer.")
    arguments = sys.argv[1:]
    testing = arguments[:1] in (["test"], ["benchmark"])
    prepare_environment(ROOT / ("requirements-dev.txt" if testing else "requirements.txt"))
    hand_over(arguments)


if __name__ == "__main__":
    main()
