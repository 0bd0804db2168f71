import json
import sys
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from methods import ranking
from methods.core.types import Criterion
from methods.registry import METHODS, default_method
from risk.common.errors import InvalidError, RefusalError
from risk.common.strict_json import parse_json
from risk.exchange.document_evidence import document_evidence
from risk.exchange.reading import check_document, read_document
from risk.judging.evidence import frozen_input
from risk.rankings.printing import as_csv, as_table, printable
from risk.rankings.services import method_refusals_as_invalid


class Command(BaseCommand):
    help = "Ranks a study document, with no server or database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        takes = "; ".join(
            f"{key} takes {', '.join(p.key for p in method.parameters)}"
            for key, method in METHODS.items()
        )
        parser.add_argument("file", type=Path)
        parser.add_argument("--method", choices=list(METHODS), help="rpn, if the data allows it")
        parser.add_argument("--params", default="{}", metavar="JSON", help=takes)
        parser.add_argument("--format", choices=["table", "csv", "json"], default="table")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            result = _rank(file, options["method"], _params(options["params"]))
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from error
        except RefusalError as refusal:
            raise CommandError("\n".join(map(printable, str(refusal).splitlines()))) from refusal
        for warning in result["warnings"]:
            self.stderr.write(f"Warning: {printable(warning)}")
        if result["unranked"]:
            self.stderr.write(f"Warning: chains left unranked: {len(result['unranked'])}.")
        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(encoding="utf-8")  # Piped output is not UTF-8 on Windows.
        if options["format"] == "json":
            self.stdout.write(json.dumps(result, ensure_ascii=False, indent=1))
        elif options["format"] == "csv":
            self.stdout.write(as_csv(result))
        else:
            self.stdout.write(as_table(result, METHODS[result["method"]].score_name))
        if not result["rows"]:
            raise CommandError("No chain could be ranked.")


def _params(text: str) -> dict[str, Any]:
    try:
        params = parse_json(text)
    except InvalidError as refusal:
        raise CommandError(f"--params: {refusal}") from refusal
    if not isinstance(params, dict):
        raise CommandError('--params takes a JSON object, such as {"pool": "mean"}.')
    return params


def _rank(file: Path, method: str | None, params: dict[str, Any]) -> dict[str, Any]:
    with file.open("rb") as stream:
        checked = check_document(read_document(stream))
    frozen = frozen_input(document_evidence(checked))
    method = method or default_method([Criterion.from_json(c) for c in frozen["criteria"]]).key
    with method_refusals_as_invalid():
        result = ranking.rank(frozen, method, params)
    return {"method": method, "params": params, "status": "done", "error": None} | result
