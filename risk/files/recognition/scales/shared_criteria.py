"""One set of criteria for several sheets, or the reason why they cannot be one study."""

from django.utils.translation import gettext as _

from risk.files.recognition.contents.records import Contents
from risk.scales.criteria import CriterionFacts


def share_criteria(parts: list[Contents]) -> None:
    """A sheet with no ratings yet takes the scales of the others."""
    rated = [x for x in parts if any(w.ends for c in x.chains for w in c.written.values())]
    shared: dict[str, CriterionFacts] = {}
    for part in rated or parts[:1]:
        for criterion in part.criteria:
            if _scale(shared.setdefault(criterion.key, criterion)) != _scale(criterion):
                message = _(
                    "%s is on another scale here than on an earlier sheet, so their ratings cannot "
                    "be ranked together. Say the scale and its worst end, or import them apart."
                )
                part.doubts.add("", "scale", message % criterion.name, blocks=True)
    for part in parts:
        own = {criterion.key for criterion in part.criteria}
        if part in rated and (lacking := [x.name for x in shared.values() if x.key not in own]):
            message = _("Unlike the others this sheet has no %s, so its chains are not ranked.")
            part.doubts.add("", "unrated", message % ", ".join(lacking))
        part.criteria = list(shared.values())


def _scale(criterion: CriterionFacts) -> tuple[str, str, list[float]]:
    terms = criterion.scale.current.terms if criterion.scale else []
    return criterion.riskier, criterion.unit, [term.value for term in terms]
