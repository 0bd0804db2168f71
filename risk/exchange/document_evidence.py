from risk.exchange.checked import Checked, revealed_ballots
from risk.exchange.document import DocumentRating
from risk.judging.evidence import Answer, Evidence, Measured


def document_evidence(checked: Checked) -> Evidence:
    """What the server would rank after importing this document."""
    items = [
        {
            "code": chain.code,
            "name": mode.name,
            "group": mode.code or "",
            "process": process.name,
            "effect": chain.effect,
            "cause": chain.cause,
        }
        for process in checked.processes
        for mode in process.failure_modes
        for chain in mode.chains
        if not chain.deleted
    ]
    item_of = {item["code"]: position for position, item in enumerate(items)}
    column_of = {key: position for position, key in enumerate(checked.criteria)}
    experts = checked.document.experts
    expert_of = {expert.key: position for position, expert in enumerate(experts)}

    def answer(rating: DocumentRating, number: int, ballot: int, expert: int | None) -> Answer:
        scale, (low, high) = checked.resolve(rating)
        item, column = item_of[rating.chain], column_of[rating.criterion]
        return Answer(item, column, number, ballot, expert, low, high, scale.version)

    answers, measurements = [], []
    for number, judged in checked.rounds.items():
        revealed = revealed_ballots(judged)
        answers += [
            answer(each, number, each.ballot, expert_of[each.expert])
            for each in judged.judgements
            if each.chain in item_of
            and (not judged.open or each.ballot <= revealed.get(each.chain, 0))
        ]
        answers += [
            answer(each, number, each.ballot, None)
            for each in judged.agreed
            if each.chain in item_of
        ]
        measurements += [
            Measured(item_of[each.chain], column_of[each.criterion], number, each.value)
            for each in judged.measurements
            if each.chain in item_of
        ]
    return Evidence(
        criteria=list(checked.criteria.values()),
        experts=[{"key": expert.key, "weight": expert.weight} for expert in experts],
        items=items,
        round_kinds={number: judged.kind or "" for number, judged in checked.rounds.items()},
        open_round=next((number for number, judged in checked.rounds.items() if judged.open), None),
        answers=answers,
        measurements=measurements,
    )
