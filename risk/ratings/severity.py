"""The part of the rule that passes severity down, from effects to chains and along the net."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter

from risk.ratings.evidence import Evidence, Link
from risk.ratings.method_input import as_input, pooled
from risk.ratings.standing import Source, Standing, Standings
from risk.ratings.typos import says_the_same
from risk.worksheet.text_lines import joined, lines_in


@dataclass(frozen=True)
class _Severity:
    sources: list[Source]
    # The latest turns at which any of it was rated, and linked.
    turn: int = 0
    linked: int = 0
    has_gap: bool = False


def with_severities(evidence: Evidence, own: Standings) -> Standings:
    """For all items of the evidence, its `others` too."""
    column = evidence.severity_column
    if column is None or not evidence.above:
        return own
    passing, cells = _Passing(evidence, own, column), dict(own)
    graph = {item: [link.item for link in links] for item, links in evidence.above.items()}
    for item in TopologicalSorter(graph).static_order():
        severity = passing.work_out(item)
        if any(source.via is not None for source in severity.sources):
            cells[item, column] = passing.as_standing(severity)
        elif severity.sources:
            cells[item, column] = severity.sources[0].rated
        elif item in evidence.effects and item in evidence.above:
            cells.pop((item, column), None)
    return cells


class _Passing:
    def __init__(self, evidence: Evidence, own: Standings, column: int) -> None:
        self.evidence, criterion = evidence, evidence.criteria[column]
        assert criterion.scale is not None
        self.scale, self.sign = criterion.scale.current, 1 if criterion.riskier == "higher" else -1
        rated = {place: x for place, x in own.items() if place[1] == column and x.last_rated}
        cells = pooled(as_input(replace(evidence.flat(), measurements=[]), rated))
        values = cells.values[:, column].tolist()
        self.worst_answers = (cells.highest if self.sign > 0 else cells.lowest)[:, column].tolist()
        self.own = {item: Source(item, None, x, values[item]) for (item, _s), x in rated.items()}
        self.done: dict[int, _Severity] = {}

    def work_out(self, item: int) -> _Severity:
        """Whatever is above it has been worked out."""
        links, own = self.evidence.above.get(item), self.own.get(item)
        rated = [link for link in links or () if self.done[link.item].sources]
        passed = [x._replace(via=link.item) for link in rated for x in self.done[link.item].sources]
        turn, linked = self._last_rated(rated), max(map(self._linked, rated), default=0)
        has_gap, gap_above = (
            len(rated) < len(links or ()),
            any(self.done[x.item].has_gap for x in rated),
        )
        overridden = self._overridden(own, links or []) if own else set()
        if links is not None and item in self.evidence.effects:
            own = None
        if own is None or not (has_gap or overridden or own.rated.turn >= turn):
            severity = _Severity(passed, turn, linked, has_gap or gap_above)
        else:
            others = [source for source in passed if source.via not in overridden]
            # Nothing is left to review of a rating that is for other effects and counts for less.
            is_beaten = not (has_gap or overridden) and any(self._is_as_bad(x, own) for x in others)
            own = own._replace(rated=self._unmarked(own.rated, item, rated, is_beaten))
            severity = _Severity([*others, own], max(turn, own.rated.turn), linked)
        self.done[item] = replace(severity, sources=self._that_matter(severity.sources))
        return self.done[item]

    def _is_as_bad(self, source: Source, other: Source) -> bool:
        return self.sign * (source.value - other.value) >= 0

    def _last_rated(self, links: list[Link]) -> int:
        return max((self.done[link.item].turn for link in links), default=0)

    def _linked(self, link: Link) -> int:
        return max(link.turn, self.done[link.item].linked)

    def _overridden(self, own: Source, links: list[Link]) -> set[int]:
        """The effects that the chain had when it was rated, unless one has been rated since.

        One that came later was not in view, so it counts beside the rating and can only raise it.
        """
        had = [link for link in links if self._linked(link) <= own.rated.turn]
        return {link.item for link in had} if own.rated.turn > self._last_rated(had) else set()

    def _unmarked(self, rated: Standing, item: int, links: list[Link], is_beaten: bool) -> Standing:
        """A further effect that brings a severity of its own leaves nothing to review."""
        texts = dict(rated.rated_texts or {})
        if is_beaten:
            return replace(rated, rated_texts=None)
        if "effect" not in texts:
            return rated
        brought = lines_in(joined(self.evidence.item(link.item)["effect"] for link in links))
        new = brought.keys() - lines_in(texts["effect"]).keys()
        lines = lines_in(self.evidence.item(item)["effect"])
        if says_the_same(texts["effect"], joined(x for key, x in lines.items() if key not in new)):
            del texts["effect"]
        return replace(rated, rated_texts=texts or None)

    def _that_matter(self, sources: list[Source]) -> list[Source]:
        """The worst first. Of those that are settled, no other than the worst can ever count."""
        ordered = sorted(
            {source.item: source for source in reversed(sources)}.values(),
            key=lambda x: (
                -self.sign * x.value,
                -self.sign * self.worst_answers[x.item],
                x.via is None,
                self.evidence.item(x.item)["code"],
            ),
        )
        settled = [source.item for source in ordered if _is_settled(source.rated)]
        return [source for source in ordered if source.item not in settled[1:]]

    def as_standing(self, severity: _Severity) -> Standing:
        sources = tuple(self._tried(severity.sources))
        rated = [source.rated for source in sources]
        return replace(
            rated[0],
            sources=sources,
            has_gap=severity.has_gap,
            contested=any(each.contested for each in rated),
            rated_texts=next((each.rated_texts for each in rated if each.rated_texts), None),
        )

    def _tried(self, sources: list[Source]) -> Iterator[Source]:
        """Each answer in turn, with the other sources as they stand."""
        levels, terms = self.scale.positions, self.scale.terms
        for source in sources:
            answers = [] if source.rated.agreed else source.rated.answers.values()
            spans = {(levels[x.low], levels[x.high]) for x in answers if x.low}
            if len(spans) > 1 and len(sources) > 1:
                floor = sources[1 if source is sources[0] else 0].value
                low, high = self.scale.span_of(self.scale.value_at(floor))
                spans = {
                    span
                    if self.sign * (terms[span[0]].value + terms[span[1]].value - 2 * floor) > 0
                    else (levels[low], levels[high])
                    for span in spans
                }
            yield source._replace(leads_to=frozenset(spans if len(spans) > 1 else ()))


def _is_settled(rated: Standing) -> bool:
    answers = [rated.agreed] if rated.agreed else rated.answers.values()
    levels = {end for answer in answers if answer.low for end in (answer.low, answer.high)}
    return len(levels) == 1 and not rated.contested and not rated.rated_texts
