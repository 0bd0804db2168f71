"""`python -m tests.on_postgresql` runs the tests again on a PostgreSQL that it starts.

Left out are those that choose their own database, or use none.
"""

import os
import subprocess
import sys

from tests.support.cases import ROOT
from tests.support.servers import running_postgres

LEFT_OUT = ("commands", "services", "packaging", "spreadsheets")

if __name__ == "__main__":
    with running_postgres() as postgres:
        command = [
            sys.executable,
            ROOT / "run.py",
            "test",
            *(f"--ignore=tests/{x}" for x in LEFT_OUT),
        ]
        environment = os.environ | {"FMEA_TEST_DATABASE_URL": postgres.url}
        sys.exit(subprocess.call([*command, *sys.argv[1:]], env=environment, cwd=ROOT))
