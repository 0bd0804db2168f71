"""A study's effects, and the links that keep them like the chains' lines of text."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.bulk import insert_rows
from risk.common.errors import found
from risk.common.queries import at_least, in_batches
from risk.studies.models import Study
from risk.worksheet.codes import Codes
from risk.worksheet.models import Chain, Effect, EffectLink
from risk.worksheet.text_lines import EFFECT_PREFIX, EffectMatcher


def live_effects(study: Study) -> QuerySet[Effect]:
    return study.effects.filter(removed=False).select_related("failure_mode").order_by("pk")


def effect_of(study: Study, effect_id: int) -> Effect:
    message = _("The study has no such effect. Someone may have merged or removed it.")
    return found(live_effects(study).filter(pk=effect_id).first(), message)


def effect_codes(study: Study) -> Codes:
    return Codes(study.effects.order_by("pk").values_list("code", flat=True), EFFECT_PREFIX)


def has_effects() -> Exists:
    """A condition on chains."""
    return Exists(EffectLink.objects.filter(chain=OuterRef("pk")))


def effects_by_chain(study: Study, chain_ids: Collection[int]) -> dict[int, list[Effect]]:
    """In the order of each chain's lines, with one object for each effect."""
    links = at_least(EffectLink.objects.filter(chain__study=study), "chain", chain_ids)
    pairs = list(links.values_list("chain", "effect"))
    effects = {x.pk: x for x in at_least(live_effects(study), "pk", {pk for _chain, pk in pairs})}
    by_chain: dict[int, list[Effect]] = defaultdict(list)
    for chain, effect in pairs:
        # Reads take no lock, so it may have been merged in between.
        by_chain[chain] += [effects[effect]] if effect in effects else []
    return by_chain


def chain_codes_by_effect(study: Study) -> dict[int, list[str]]:
    links = EffectLink.objects.filter(effect__study=study, chain__deletion=None)
    by_effect = defaultdict(list)
    for effect, code in links.order_by("chain").values_list("effect", "chain__code"):
        by_effect[effect].append(code)
    return by_effect


def relink(
    study: Study,
    chains: Mapping[Chain, Sequence[Effect]],
    next_turn: Callable[[], int],
    first: Sequence[int] = (),
) -> dict[int, tuple[set[int], set[int]]]:
    """Gives each chain the effects of its lines, the listed ones where their text fits.

    Of other effects that have one text, the earliest in `first` is taken.
    Returns, for the chains that this changes, the ids of the effects that each got and lost.
    """
    effects, made, codes = {x.pk: x for x in live_effects(study)}, [], effect_codes(study)

    def make(text: str) -> Effect:
        made.append(Effect(study=study, code=codes.next_free(), text=text))
        return made[-1]

    turns: dict[int, dict[int, int]] = defaultdict(dict)
    links = at_least(EffectLink.objects.filter(chain__study=study), "chain", list(chains))
    for chain_id, effect_id, turn in links.values_list("chain", "effect", "turn"):
        turns[chain_id][effect_id] = turn
    matcher = EffectMatcher([*(effects[x] for x in first if x in effects), *effects.values()], make)
    matched = {
        chain.pk: matcher.match(chain.effect, [*(effects[x] for x in turns[chain.pk]), *listed])
        for chain, listed in chains.items()
    }
    limits.check_count(len(effects) + len(made), limits.EFFECTS, _("effects"), "effect")
    Effect.objects.bulk_create(made, batch_size=1000)
    wanted = {pk: ids for pk, x in matched.items() if (ids := [y.pk for y in x]) or turns[pk]}
    changed = {pk: ids for pk, ids in wanted.items() if ids != list(turns[pk])}
    for batch in in_batches([pk for pk in changed if turns[pk]]):
        EffectLink.objects.filter(chain__in=batch).delete()
    now = next_turn() if changed else 0
    rows = (
        {"chain_id": pk, "effect_id": x, "position": position, "turn": turns[pk].get(x, now)}
        for pk, ids in changed.items()
        for position, x in enumerate(ids)
    )
    insert_rows(EffectLink, rows)
    return {pk: (set(x) - set(turns[pk]), set(turns[pk]) - set(x)) for pk, x in changed.items()}
