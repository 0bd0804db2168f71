import io
import json
import sys
from pathlib import Path
from typing import IO, Any

from django.core.management import BaseCommand, CommandError, CommandParser

from methods.advice import Advice
from methods.comparing import compare
from methods.core.inputs import MethodInput
from methods.planning import shared_params
from methods.ranking import rank
from methods.registry import METHODS
from risk.common import limits
from risk.common.errors import InvalidError, Problem, RefusalError
from risk.common.shapes import parse
from risk.common.strict_json import parse_json
from risk.document.evidence import document_input
from risk.document.reading import check_document
from risk.exchange.handed_in import HandedIn
from risk.files.printing import as_csv, as_table, comparison_as_text, printable
from risk.files.recognition.as_document import as_document
from risk.files.recognition.reading import read_worksheet
from risk.files.recognition.words.roles import ImportOptions
from risk.rankings.services import method_refusals_as_invalid

Json = dict[str, Any]


class Command(BaseCommand):
    help = "Ranks a study document or a worksheet, with no server or database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        takes = "; ".join(
            f"{key} takes {', '.join(p.key for p in method.parameters)}"
            for key, method in METHODS.items()
        )
        parser.add_argument("file", type=Path)
        what = parser.add_mutually_exclusive_group()
        what.add_argument("--method", choices=list(METHODS), help="rpn, if the data allows it")
        what.add_argument("--compare", metavar="KEY,KEY", help="several methods side by side")
        parser.add_argument("--params", default="{}", metavar="JSON", help=takes)
        parser.add_argument(
            "--sheet", metavar="NAME", help="* for all; the first rated one if left out"
        )
        parser.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp1254")
        parser.add_argument(
            "--options",
            default="{}",
            metavar="JSON",
            help=f"how to read a worksheet: {', '.join(ImportOptions.model_fields)}",
        )
        parser.add_argument("--format", choices=["table", "csv", "json"], default="table")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        params, form = _object("--params", options["params"]), options["format"]
        reading = _object("--options", options["options"])
        reading |= {name: options[name] for name in ("sheet", "encoding") if options[name]}
        try:
            with file.open("rb") as stream, method_refusals_as_invalid():
                frozen = _frozen(HandedIn.read(_seekable(stream), file.name), reading)
                if options["compare"]:
                    result, text = self._compare(frozen, options["compare"], params, form)
                else:
                    result, text = self._rank(frozen, options["method"], params, form)
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from error
        except RefusalError as refusal:
            raise CommandError("\n".join(map(printable, str(refusal).splitlines()))) from refusal

        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(encoding="utf-8")  # Piped output is not UTF-8 on Windows.
        self.stdout.write(
            json.dumps(result, ensure_ascii=False, indent=1) if form == "json" else text
        )
        if not result["rows"]:
            raise CommandError("No chain could be ranked.")

    def _rank(
        self, frozen: MethodInput, method: str | None, params: Json, form: str
    ) -> tuple[Json, str]:
        if method is None:
            method, why = Advice(frozen).suggestion(rpn_if_possible=True)
            if method != "rpn":
                self.stderr.write(f"Ranking by {method}. {why}")
        result = {"method": method, "params": params, "status": "done", "error": None}
        result |= rank(frozen, method, params)
        self._warn(result, "")
        table = as_csv(result) if form == "csv" else as_table(result, METHODS[method].score_name)
        return result, table

    def _compare(
        self, frozen: MethodInput, methods: str, params: Json, form: str
    ) -> tuple[Json, str]:
        shares = shared_params(frozen, [key.strip() for key in methods.split(",")], params)
        results = {key: rank(frozen, key, own) for key, own in shares.items()}
        for key, result in results.items():
            self._warn(result, f"{key}: ")
        comparison = compare(results)
        return comparison, comparison_as_text(comparison, form)

    def _warn(self, result: Json, prefix: str) -> None:
        for warning in result["warnings"]:
            self.stderr.write(f"Warning: {prefix}{printable(warning)}")
        if result["unranked"]:
            self.stderr.write(f"Warning: {prefix}chains left unranked: {len(result['unranked'])}.")


def _seekable(stream: IO[bytes]) -> IO[bytes]:
    return stream if stream.seekable() else io.BytesIO(stream.read(limits.DOCUMENT_BYTES + 1))


def _frozen(file: HandedIn, options: Json) -> MethodInput:
    if file.is_document:
        return document_input(check_document(file.document()))
    reading = read_worksheet(file.content, file.name, parse(ImportOptions, options))
    try:
        reading.require_answers()
    except InvalidError as refusal:
        hint = Problem("", "", "Say how to read the file with --options; see docs/spreadsheets.md.")
        raise InvalidError([*refusal.problems, hint]) from None
    frozen = document_input(check_document(as_document(reading.contents)))
    frozen["warnings"] += [doubt.text for doubt in reading.doubts]
    return frozen


def _object(flag: str, text: str) -> Json:
    try:
        given = parse_json(text)
    except InvalidError as refusal:
        raise CommandError(f"{flag}: {refusal}") from refusal
    if not isinstance(given, dict):
        raise CommandError(f'{flag} takes a JSON object, in the form {{"name": "value"}}.')
    return given
