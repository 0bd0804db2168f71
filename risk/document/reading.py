"""Reads a study document and checks all of it, before anything is written."""

from typing import IO, Any

from django.utils.translation import gettext as _

from methods.registry import method_named
from risk.actions.expectations import checked_expectations
from risk.common import limits
from risk.common.errors import InvalidError, Path, Problems, Seen
from risk.common.shapes import parse
from risk.common.strict_json import read_json
from risk.document.checked import Checked
from risk.document.column_checks import check_columns
from risk.document.defects import add_summed_criteria, check_defects
from risk.document.round_checks import check_rounds
from risk.document.shapes import FORMAT, VERSION, DocumentProcess, StudyDocument
from risk.document.structure_checks import check_structure
from risk.rankings.services import method_refusals_as_invalid
from risk.scales import built_in
from risk.scales.criteria import CriterionFacts
from risk.scales.definitions import histories
from risk.worksheet.codes import Codes
from risk.worksheet.structure import FAILURE_MODE_PREFIX

SPREADSHEET_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_document(stream: IO[bytes]) -> Any:
    if stream.read(4) in SPREADSHEET_SIGNATURES:
        message = _("This is a spreadsheet or an archive, and a study document is JSON.")
        raise InvalidError.of("", "malformed", message)
    stream.seek(0)
    return read_json(stream, limits.DOCUMENT_BYTES)


def check_document(data: Any) -> Checked:
    _check_format(data)
    _count_judgements(data.get("rounds"))
    checked = Checked(parse(StudyDocument, data))
    add_summed_criteria(checked.document)
    limits.check_count(len(checked.document.criteria), limits.CRITERIA, _("criteria"), "criteria")
    problems = Problems()
    _check_scales_and_criteria(checked, problems)
    _check_experts(checked, problems)
    _check_worksheet(checked, problems)
    # The rounds refer to all of that, and would only repeat its faults.
    problems.raise_any()
    check_rounds(checked, problems)
    check_defects(checked, problems)
    _check_records(checked, problems)
    problems.raise_any()
    return checked


def _check_format(data: Any) -> None:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        message = _('This is not a study document: it must say "format": "%s".') % FORMAT
        raise InvalidError.of("format", "wrong_format", message)
    version = data.get("version")
    if type(version) is not int or version < 1:
        raise InvalidError.of("version", "invalid", _("The version must be a whole number from 1."))
    if version > VERSION:
        message = _(
            "This document has format version %(given)d, and this Team FMEA reads up to "
            "version %(known)d. Upgrade Team FMEA to open it."
        )
        raise InvalidError.of(
            "version", "newer_version", message % {"given": version, "known": VERSION}
        )


def _count_judgements(rounds: Any) -> None:
    """Before they are parsed, which for a million takes long."""
    given = (
        [x.get("judgements") for x in rounds if isinstance(x, dict)]
        if isinstance(rounds, list)
        else []
    )
    count = sum(len(each) for each in given if isinstance(each, list))
    limits.check_count(count, limits.JUDGEMENTS, _("judgements"), "rounds")


def _check_scales_and_criteria(checked: Checked, problems: Problems) -> None:
    document = checked.document
    seen = Seen()
    for position, scale in enumerate(document.scales):
        with problems.at("scales", position):
            seen.once((scale.key, scale.version), "version")
    checked.scales = histories(document.scales)
    wanted = [criterion.scale for criterion in document.criteria]
    compared = {"orderings", "weights", "interactions"}
    if any(x.orderings or x.interactions or compared & set(x.asks) for x in document.rounds):
        wanted.append(built_in.COMPARISON)
    for key in wanted:
        if key in built_in.KEYS and key not in checked.scales:
            checked.scales |= histories([built_in.built_in_scale(key, document.kind)])

    for position, criterion in enumerate(document.criteria):
        with problems.at("criteria", position):
            seen.once(criterion.key, "key")
            if criterion.scale and criterion.scale not in checked.scales:
                message = _("There is no scale “%(key)s”. Built in: %(keys)s.")
                values = {"key": criterion.scale, "keys": ", ".join(built_in.KEYS)}
                raise InvalidError.of("scale", "unknown_scale", message % values)
            checked.criteria[criterion.key] = CriterionFacts(
                criterion.key,
                criterion.name or built_in.CLASSIC.get(criterion.key, "").title() or criterion.key,
                criterion.unit,
                criterion.riskier,
                checked.scales.get(criterion.scale or ""),
            )


def _check_experts(checked: Checked, problems: Problems) -> None:
    seen = Seen()
    for position, expert in enumerate(checked.document.experts):
        with problems.at("experts", position):
            seen.once(expert.key, "key")
        checked.experts.add(expert.key)


def _check_worksheet(checked: Checked, problems: Problems) -> None:
    seen, paths = Seen(), []
    deletion_ids = set()
    for position, deletion in enumerate(checked.document.deletions):
        with problems.at("deletions", position):
            seen.once(deletion.id, "id")
        deletion_ids.add(deletion.id)

    def inherit_deletion(row: Any, parent: Any, path: Path) -> None:
        if row.deleted is not None and row.deleted not in deletion_ids:
            problems.add((*path, "deleted"), "invalid", _("No entry in “deletions” has this id."))
        row.deleted = row.deleted or (parent and parent.deleted)

    def walk(process: DocumentProcess, parent: DocumentProcess | None, path: Path) -> None:
        if len(path) > 2 * limits.PROCESS_DEPTH:
            message = _("Processes nest at most %(depth)d deep.")
            problems.add(path, "limit", message % {"depth": limits.PROCESS_DEPTH})
        inherit_deletion(process, parent, path)
        checked.processes.append(process)
        paths.append(path)
        for m, mode in enumerate(process.failure_modes):
            mode_path = (*path, "failure_modes", m)
            inherit_deletion(mode, process, mode_path)
            with problems.at(*mode_path):
                if mode.code:
                    seen.once(("mode", mode.code), "code")
                if not mode.deleted and all(chain.deleted for chain in mode.chains):
                    raise InvalidError.of("chains", "invalid", _("One chain must not be deleted."))
            for c, chain in enumerate(mode.chains):
                inherit_deletion(chain, mode, (*mode_path, "chains", c))
                with problems.at(*mode_path, "chains", c):
                    seen.once(("chain", chain.code), "code")
                checked.chains.add(chain.code)
                if chain.earlier_texts:
                    checked.text_versions[chain.code] = len(chain.earlier_texts)
        for p, inner in enumerate(process.processes):
            walk(inner, process, (*path, "processes", p))

    for position, process in enumerate(checked.document.processes):
        walk(process, None, ("processes", position))
    limits.check_count(len(checked.chains), limits.CHAINS, _("chains"), "processes")
    limits.check_count(len(checked.processes), limits.PROCESSES, _("processes"), "processes")
    modes = [mode for process in checked.processes for mode in process.failure_modes]
    codes = Codes((mode.code for mode in modes if mode.code), FAILURE_MODE_PREFIX)
    for mode in modes:
        mode.code = mode.code or codes.next_free()
    check_structure(checked, paths, problems)
    check_columns(checked, paths, problems)


def _check_records(checked: Checked, problems: Problems) -> None:
    if chosen := checked.document.method_of_record:
        with problems.at("method_of_record"), method_refusals_as_invalid():
            chosen.checked()
    for position, ranking in enumerate(checked.document.rankings):
        with problems.at("rankings", position), method_refusals_as_invalid():
            method_named(ranking.method)
    for position, comment in enumerate(checked.document.comments):
        with problems.at("comments", position):
            checked.require_chain(comment.chain)
    for position, action in enumerate(checked.document.actions):
        with problems.at("actions", position):
            checked.require_chain(action.chain)
            action.expected = checked_expectations(action.expected, checked.criteria.values())
    numbers = Seen()
    for position, revision in enumerate(checked.document.revisions):
        with problems.at("revisions", position):
            numbers.once(revision.number, "number")
        with problems.at("revisions", position, "document"):
            if revision.document.get("revisions"):
                raise InvalidError.of("revisions", "invalid", _("A revision holds no revisions."))
            check_document(revision.document)
    for position, entry in enumerate(checked.document.history):
        with problems.at("history", position):
            if entry.chain:
                checked.require_chain(entry.chain)
