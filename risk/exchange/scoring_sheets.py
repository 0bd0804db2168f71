"""A workbook for an expert who is offline, and its way back as that expert's judgements."""

import re
from contextlib import suppress
from datetime import datetime
from typing import IO, Annotated, Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import Field

from risk.common.errors import (
    MOST_PROBLEMS,
    CellAddress,
    ConflictError,
    InvalidError,
    Problem,
    Problems,
    Seen,
    found,
)
from risk.common.folding import squashed
from risk.common.numbers import plain
from risk.common.shapes import Label, Shape, parse
from risk.exchange.update_options import Settling
from risk.files.recognition.reading import SCORING_SHEET_MARK
from risk.files.recognition.words.criterion_tags import tag_in, tagged
from risk.files.recognition.words.roles import Doubt, Doubts
from risk.files.recognition.words.written_ratings import numbers_in
from risk.files.tables.cells import Sheet, address, text_of
from risk.files.tables.files import TableOptions, limited_bytes, read_table_file
from risk.files.tables.workbooks import refusal
from risk.files.workbooks.scales_sheet import add_scales_sheet
from risk.files.workbooks.workbook import Book
from risk.judging.judgements import save_answers_of
from risk.judging.models import Ask, Round
from risk.judging.questions import Asked, chains_to_rate, questions_in
from risk.judging.returned_answers import ReturnedAnswer, fingerprint, merged_answers
from risk.judging.rounds import of_latest_ballot, open_round_of, require_asked
from risk.judging.shapes import OwnJudgement
from risk.scales.criteria import Criteria
from risk.scales.definitions import ScaleDefinition
from risk.studies.access import Right, require
from risk.studies.changes import Change, changing
from risk.studies.models import Expert, Member
from risk.studies.team import voice_of, voice_without_login
from risk.worksheet.models import Chain
from risk.worksheet.structure import Outline

CODE, VOTE, TEXT_VERSION, CANNOT_JUDGE = "Chain code", "Vote", "Text version", "?"
# In a round by effect, this column tells an effect's row from a chain's.
ROW, EFFECT_ROW = "Row", "effect"
# Heads, with the time, the column of fingerprints by which an untouched answer is known.
AS_TAKEN = "As taken at "
TEXTS = {
    "Process": 16,
    "Failure mode": 20,
    "Effects": 22,
    "Cause": 22,
    "Prevention": 18,
    "Detection control": 18,
}
REFERENCE = re.compile(r"(S\d+-\d+-R\d+)-E(\d{1,18})((?:\.\d{1,9})+)")
INSTRUCTIONS = (
    "Rate alone, in the yellow cells: a number from the sheet Scales, a range such as 5–7, "
    "or ? if you cannot judge. A blank cell changes nothing."
)


class Whose(Shape):
    expert: Annotated[int, Field(strict=False, ge=1, lt=2**63)] | None = Field(
        None, description="An expert's id. Only a lead can name another."
    )


class SheetOptions(TableOptions, Whose):
    name: Label = Field("", description="For a lead: the name of an expert who has no login")
    conflicts: Settling = Field(
        "theirs",
        description="If also changed online: the sheet wins, the study wins, or 409",
    )


class SheetReceipt(Shape):
    expert: str
    # Not how many were new: that would tell a lead what the expert had answered before.
    answers: int
    doubts: list[Doubt]


def scoring_workbook(member: Member, number: int, options: Any) -> bytes:
    """Only one's own sheet comes with the answers given so far."""
    require(member, Right.CONTRIBUTE)
    study, expert = member.study, _named_expert(member, parse(Whose, options).expert)
    judged, criteria = open_round_of(study, number), Criteria(study)
    require_asked(judged, Ask.RATINGS)
    if expert is None and not member.is_lead:
        expert = study.experts.filter(user=member.user).first()
    taken = f"{AS_TAKEN}{timezone.now().isoformat(timespec='microseconds')}"
    answers = judged.judgements.given_by(member).filter(expert=expert)
    own = {(x.ids, x.criterion_id): x for x in of_latest_ballot(answers)}
    versions = "".join(f".{criteria.current_scales[c.scale_key].version}" for c in criteria.rated)
    rated = [each for each in criteria.facts if each.scale]

    book = Book(study.name)
    page = book.add_sheet(
        "Scoring", [8, *TEXTS.values(), *(11, 18) * len(rated), 6.5, 7, *[7] * judged.by_effect, 22]
    )
    page.add_line(SCORING_SHEET_MARK, "title")
    page.add_fields([("Study", study.name), ("Expert", expert.name if expert else "")])
    reference = f"{_round_reference(judged)}-E{expert.pk if expert else 0}{versions}"
    page.add_fields([("Round", str(number)), ("Reference", reference)])
    page.add_line(INSTRUCTIONS)
    if judged.by_effect:
        page.add_line(
            "Each effect has a row of its own, for its severity. A chain takes its worst."
        )
    asked = [heading for each in rated for heading in (tagged(each), f"Reason for {each.key}")]
    page.add_headings(
        [CODE, *TEXTS, *asked, VOTE, TEXT_VERSION, *[ROW] * judged.by_effect, taken], frozen=3
    )
    first_row = page.row
    for question in _questions(judged, criteria):
        subject, looks, held = question.subject, [""] * 7, []
        cells: list[Any] = [subject.code, *_texts(question)]
        for criterion in criteria.rated:
            answer = own.get((subject.ids, criterion.pk))
            scale = criteria.histories[criterion.scale_key].current
            cells += (
                [_written(scale, answer.low, answer.high), answer.reason] if answer else ["", ""]
            )
            if answer:
                held.append(
                    f"{criterion.key}:{fingerprint((answer.low, answer.high), answer.reason)}"
                )
            looks += ["input" if criterion.key in question.criteria else "", ""]
        cells += [question.ballot, subject.text_version]
        cells += ["chain" if isinstance(subject, Chain) else EFFECT_ROW] * judged.by_effect
        page.add_row([*cells, " ".join(held)], [*looks, *[""] * (len(cells) - len(looks)), "quiet"])
    page.sheet.print_area(0, 0, page.row - 1, len(page.widths) - 2)
    level = 1
    for position, each in enumerate(rated):
        assert each.scale is not None
        column, count = 7 + 2 * position, len(each.scale.current.terms)
        # A list to choose from, which lets a range or a question mark through as well.
        choices = {"validate": "list", "source": f"=Scales!$B${level + 1}:$B${level + count}"}
        page.sheet.data_validation(
            first_row, column, page.row, column, choices | {"show_error": False}
        )
        level += count
    add_scales_sheet(book, rated)
    return book.content()


def import_scoring_sheet(
    member: Member, number: int, file: IO[bytes], options: Any, *, dry_run: bool = False
) -> SheetReceipt:
    require(member, Right.CONTRIBUTE)
    given = parse(SheetOptions, options)
    table = read_table_file(
        limited_bytes(file), given, lambda row: 5 * (CODE in row) + (VOTE in row)
    )
    sheet, reference = _scoring_sheet(table.candidates(given.sheet))
    with transaction.atomic():
        with changing(member, Right.CONTRIBUTE) as change:
            judged, criteria = open_round_of(change.study, number), Criteria(change.study)
            require_asked(judged, Ask.RATINGS)
            _check_reference(reference, judged, criteria)
            expert, doubts = _author(change, member, given, int(reference[2])), Doubts()
            entries, taken_at = _entries(sheet, judged, criteria, doubts)
            to_save = [each.entry for each in entries]
            if taken_at:
                merged = merged_answers(member, expert, judged, entries, taken_at)
                to_save = _settled(merged, given.conflicts, doubts)
            save_answers_of(change, member, expert, judged, to_save)
            after = {"round": number, "answers": len(entries)}
            change.record("scoring_sheet.imported", expert.name, after=after)
        transaction.set_rollback(dry_run)
    return SheetReceipt(expert=expert.name, answers=len(entries), doubts=doubts[:1000])


def _settled(
    merged: list[tuple[ReturnedAnswer, OwnJudgement, bool]], side: Settling, doubts: Doubts
) -> list[OwnJudgement]:
    message = _("%(key)s of %(code)s was answered online too, after this sheet was taken.")
    clashes = [
        (answer.cell, message % {"key": entry.criterion, "code": entry.chain or entry.effect})
        for answer, entry, is_clash in merged
        if is_clash
    ]
    if clashes and side == "refuse":
        listed = clashes[:MOST_PROBLEMS]
        raise ConflictError([Problem.at((CellAddress(x),), "conflict", text) for x, text in listed])
    outcome = _("The sheet's answer counts.") if side == "theirs" else _("That answer stays.")
    for cell, text in clashes:
        doubts.add(cell, "conflict", f"{text} {outcome}")
    return [entry for _answer, entry, is_clash in merged if side == "theirs" or not is_clash]


def _taken_at(heading: str) -> datetime | None:
    with suppress(ValueError):
        moment = datetime.fromisoformat(heading.removeprefix(AS_TAKEN))
        return moment if moment.tzinfo else None
    return None


def _questions(judged: Round, criteria: Criteria) -> list[Asked]:
    chains = Outline(judged.study).in_order(chains_to_rate(judged))
    return questions_in(judged, chains, [criterion.key for criterion in criteria.rated])


def _texts(question: Asked) -> list[str]:
    chain, mode = question.chain, question.chain.failure_mode
    if isinstance(question.subject, Chain):
        return [
            mode.process.name,
            mode.name,
            chain.effect,
            chain.cause,
            chain.prevention,
            chain.detection,
        ]
    return [mode.process.name, mode.name, question.subject.text, "", "", ""]


def _round_reference(judged: Round) -> str:
    """With the study's time of birth, because another server has a study of this id too."""
    return f"S{judged.study_id}-{judged.study.created_at:%y%m%d%H%M%S}-R{judged.number}"


def _written(scale: ScaleDefinition, low: str, high: str) -> str:
    value = scale.value_of(low, high)
    return (
        CANNOT_JUDGE if value is None else "–".join(map(str, value)) if low != high else str(value)
    )


def _named_expert(member: Member, expert_id: int | None) -> Expert | None:
    if not expert_id:
        return None
    expert = found(
        member.study.experts.filter(pk=expert_id).first(), _("The study has no such expert.")
    )
    if expert.user_id != member.user_id:
        require(member, Right.LEAD)
    return expert


def _author(change: Change, member: Member, given: SheetOptions, made_for: int) -> Expert:
    if given.name:
        require(member, Right.LEAD)
    expert = voice_without_login(change, given.name) if given.name else None
    expert = expert or _named_expert(member, given.expert or made_for)
    if expert is None and member.is_lead:
        # Guessing the lead would put another person's answers under the lead's name.
        message = _("This sheet was made for nobody in particular. Say whose answers it holds.")
        raise InvalidError.of("expert", "required", message)
    expert = expert or voice_of(member)
    if made_for not in (0, expert.pk):
        raise InvalidError.of(
            "expert", "other_expert", _("This sheet was made for another expert.")
        )
    return expert


def _scoring_sheet(sheets: list[Sheet]) -> tuple[Sheet, re.Match[str]]:
    for sheet in sheets:
        for cell in (cell for row in sheet.rows[:20] for cell in row[:100]):
            if match := REFERENCE.fullmatch(text_of(cell).upper()):
                return sheet, match
    message = _("This is not a scoring sheet from Team FMEA, or its reference was removed.")
    raise refusal("wrong_kind", message)


def _check_reference(reference: re.Match[str], judged: Round, criteria: Criteria) -> None:
    if reference[1] != _round_reference(judged):
        raise refusal("other_round", _("This sheet was made for another study or another round."))
    versions = [int(version) for version in reference[3].split(".")[1:]]
    for criterion, version in zip(criteria.rated, versions, strict=False):
        if criteria.histories[criterion.scale_key].changed_since(version):
            message = _("The scale of %s has changed since this sheet was made. Use a new sheet.")
            raise ConflictError.of("file", "scale_changed", message % criterion.name)


def _entries(
    sheet: Sheet, judged: Round, criteria: Criteria, doubts: Doubts
) -> tuple[list[ReturnedAnswer], datetime | None]:
    """And when the sheet was taken. One of the first release does not say."""
    start = next((n for n, row in enumerate(sheet.rows[:30]) if CODE in map(text_of, row)), None)
    if start is None:
        raise refusal("missing_column", _("No column is headed: %s.") % CODE)
    columns = {text_of(cell): column for column, cell in enumerate(sheet.rows[start])}
    rated = {tag.key: column for text, column in columns.items() if (tag := tag_in(text))}
    asked = {(x.subject.code, not x.subject.ids[0]): x for x in _questions(judged, criteria)}
    taken = next((heading for heading in columns if heading.startswith(AS_TAKEN)), "")
    problems, seen, entries = Problems(), Seen(), []
    for row in range(start + 1, len(sheet.rows)):
        texts = {heading: text_of(sheet.cell(row, column)) for heading, column in columns.items()}
        answers = {
            key: text for key, column in rated.items() if (text := text_of(sheet.cell(row, column)))
        }
        code, cell = texts[CODE], address(row, columns[CODE])
        is_effect = texts.get(ROW, "").lower() == EFFECT_ROW
        question = asked.get((code, is_effect))
        if question is None or numbers_in(texts.get(VOTE, "")) != (question.ballot,):
            message = _(
                "Chain “%s” is not open for this vote any more, so its answers are left out."
            )
            if is_effect:
                message = _(
                    "Effect “%s” is not open for this vote any more, so its answer is left out."
                )
            if answers:
                doubts.add(cell, "left_out", message % code[:64])
            continue
        held = dict(each.partition(":")[::2] for each in texts[taken].split()) if taken else {}
        for key, text in answers.items():
            if (
                key in criteria.by_key
                and criteria.by_key[key].scale_key
                and key not in question.criteria
            ):
                message = _("This round does not ask for this cell, so it is left out.")
                doubts.add(address(row, rated[key]), "left_out", message)
                continue
            with problems.at(CellAddress(address(row, rated[key]))):
                seen.once((code, is_effect, key), "")
                scale = criteria.rated_on_scale(key, "")[1].definition
                value = _value(text, scale)
                entry = {"effect" if is_effect else "chain": code, "criterion": key, "value": value}
                if (version := texts.get(TEXT_VERSION, "")).isdecimal():
                    entry["text_version"] = int(version[:6])
                reason = texts.get(f"Reason for {key}")
                own = parse(OwnJudgement, entry | ({"reason": reason} if reason else {}))
                about = (scale.span_of(value), held.get(key, ""), address(row, rated[key]))
                entries.append(ReturnedAnswer(question.subject.ids, own, *about))
    problems.raise_any()
    if not entries and not doubts:
        raise refusal("empty", _("This sheet holds no answers."))
    return entries, _taken_at(taken)


def _value(text: str, scale: ScaleDefinition) -> Any:
    if text == CANNOT_JUDGE or squashed(text) in ("cantjudge", "cannotjudge"):
        return None
    ends = [plain(end) for end in numbers_in(text)]
    return scale.value_of(*scale.span_of(ends if len(ends) == 2 else ends[0] if ends else text, ""))
