"""The links between failure modes: one mode's effect or cause may be another mode."""

from collections import defaultdict
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.studies.models import Study
from risk.worksheet.effects import live_effects
from risk.worksheet.models import Effect, EffectLink
from risk.worksheet.structure import CHAIN


def effects_that_are_modes(study: Study) -> QuerySet[Effect]:
    return live_effects(study).filter(failure_mode__isnull=False, failure_mode__deletion=None)


def mode_links(study: Study) -> set[tuple[str, str]]:
    """The codes of a lower mode and of the higher one that it leads to."""
    links = EffectLink.objects.filter(
        effect__in=effects_that_are_modes(study), chain__deletion=None
    )
    caused = CHAIN.live(study).filter(caused_by__isnull=False, caused_by__deletion=None)
    return {
        *links.values_list("chain__failure_mode__code", "effect__failure_mode__code"),
        *caused.values_list("caused_by__code", "failure_mode__code"),
    }


def require_no_loop(links: Iterable[tuple[str, str]], field: str = "") -> None:
    lower_ones = defaultdict(list)
    for lower, higher in sorted(links):
        lower_ones[higher].append(lower)
    try:
        TopologicalSorter(lower_ones).prepare()
    except CycleError as error:
        message = _("A failure cannot lead to itself, and this would make a loop: %s.")
        raise InvalidError.of(field, "loop", message % " → ".join(error.args[1][:30])) from None


def reached_from(code: str, links: Iterable[tuple[str, str]]) -> set[str]:
    """All the modes above this one. With each link turned round, all those below."""
    onward = defaultdict(list)
    for start, end in links:
        onward[start].append(end)
    reached, waiting = set(), [code]
    while waiting:
        new = [end for end in onward[waiting.pop()] if end not in reached]
        reached.update(new)
        waiting += new
    return reached
