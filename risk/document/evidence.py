from collections import defaultdict
from typing import Any

from methods.core.inputs import ItemInput, MethodInput
from risk.document.checked import Checked, revealed_ballots, subject_key, version_of
from risk.document.shapes import DocumentEffect, DocumentRating
from risk.rankings.inputs import frozen_input
from risk.ratings.evidence import Answer, Evidence, Link, Measured, effect_item
from risk.ratings.opinions import Influence, Opinions, Ordered, Prioritised
from risk.ratings.rewording import Wording
from risk.scales.built_in import COMPARISON
from risk.worksheet.structure import CHAIN


def document_input(checked: Checked) -> MethodInput:
    """What the server would rank after importing this document."""
    return frozen_input(document_evidence(checked), _opinions(checked))


def _opinions(checked: Checked) -> Opinions:
    def fuzzy(entry: Any, term: str) -> list[float]:
        return version_of(checked.scales[COMPARISON], entry.scale_version).term(term).fuzzy

    opinions = Opinions([], [], [])
    for number, judged in checked.rounds.items():
        revealed = revealed_ballots(judged)
        opinions.priorities.extend(
            Prioritised(number, x.ballot, x.expert, x.chain, x.value)
            for x in judged.priorities
            if not judged.open or x.ballot <= revealed.get(x.chain, 0)
        )
        if judged.open:
            continue
        opinions.orderings.extend(
            Ordered(number, x.expert, x.criterion, {y.item: fuzzy(x, y.term) for y in x.items})
            for x in judged.orderings
        )
        opinions.interactions.extend(
            Influence(number, x.expert, x.source, x.target, fuzzy(x, x.term) if x.term else None)
            for x in judged.interactions
        )
    return opinions


def document_evidence(checked: Checked) -> Evidence:
    live = [
        (process, mode, chain)
        for process in checked.processes
        for mode in process.failure_modes
        for chain in mode.chains
        if not chain.deleted
    ]
    items: list[ItemInput] = [
        {
            "code": chain.code,
            "name": mode.name,
            "group": mode.code or "",
            "process": process.name,
            "effect": chain.effect,
            "cause": chain.cause,
        }
        for process, mode, chain in live
    ]
    item_of: dict[Any, int] = {item["code"]: position for position, item in enumerate(items)}
    effects = [x for x in checked.effects.values() if checked.turn and not x.removed]
    item_of |= {("effect", x.code): item for item, x in enumerate(effects, len(items))}
    column_of = {key: position for position, key in enumerate(checked.criteria)}
    experts = checked.document.experts
    expert_of = {expert.key: position for position, expert in enumerate(experts)}

    def answer(rating: DocumentRating, number: int, ballot: int, expert: int | None) -> Answer:
        scale, (low, high) = checked.resolve(rating)
        item, column = item_of[subject_key(rating)], column_of[rating.criterion]
        return Answer(
            item,
            column,
            number,
            ballot,
            expert,
            low,
            high,
            scale.version,
            rating.text_version,
            rating.turn,
        )

    answers, measurements = [], []
    for number, judged in checked.rounds.items():
        revealed = revealed_ballots(judged)
        answers += [
            answer(each, number, each.ballot, expert_of[each.expert])
            for each in judged.judgements
            if subject_key(each) in item_of
            and (not judged.open or each.ballot <= revealed.get(subject_key(each), 0))
        ]
        answers += [
            answer(each, number, each.ballot, None)
            for each in judged.agreed
            if subject_key(each) in item_of
        ]
        measurements += [
            Measured(item_of[each.chain], column_of[each.criterion], number, each.value)
            for each in judged.measurements
            if each.chain in item_of
        ]
    return Evidence(
        criteria=list(checked.criteria.values()),
        experts=[
            {"key": expert.key, "name": expert.name or expert.key, "weight": expert.weight}
            for expert in experts
        ],
        items=items,
        round_kinds={number: judged.kind or "" for number, judged in checked.rounds.items()},
        open_round=next((number for number, judged in checked.rounds.items() if judged.open), None),
        answers=answers,
        measurements=measurements,
        wordings={
            item: Wording(
                x.earlier_texts,
                CHAIN.texts(x) | {"name": mode.name, "failure_mode": mode.code or ""},
            )
            for item, (_process, mode, x) in enumerate(live)
            if x.earlier_texts
        }
        | {
            item_of["effect", x.code]: Wording(x.earlier_texts, {"effect": x.text}) for x in effects
        },
        others=[effect_item(x.code, x.text) for x in effects],
        effects=frozenset(range(len(items), len(item_of))),
        above=_above(live, effects, item_of) if effects else {},
    )


def _above(
    live: list[Any], effects: list[DocumentEffect], item_of: dict[Any, int]
) -> dict[int, list[Link]]:
    above, by_mode = {}, defaultdict(list)
    for item, (_process, mode, chain) in enumerate(live):
        by_mode[mode.code].append(item)
        if chain.effects:
            turns = chain.effect_turns
            above[item] = [Link(item_of["effect", x], turns.get(x, 0)) for x in chain.effects]
    for effect in effects:
        if chains := by_mode.get(effect.failure_mode):
            above[item_of["effect", effect.code]] = [Link(x, effect.turn) for x in chains]
    return above
