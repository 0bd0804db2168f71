"""A stated Action Priority is only a check, as a stated RPN is."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from methods.core.action_priority import CLASSES, look_up
from risk.common.folding import squashed
from risk.files.recognition.contents.records import ChainRecord, Contents, Written
from risk.files.recognition.words.roles import CLASSIC_KEYS
from risk.files.recognition.words.vocabulary import meanings


def check_priorities(contents: Contents) -> None:
    on_ten = {
        each.key
        for each in contents.criteria
        if each.scale
        and each.riskier == "higher"
        and [term.value for term in each.scale.current.terms] == list(range(1, 11))
    }
    for chain in contents.chains:
        for role, stated in chain.stated_priorities.items():
            values = dict(chain.values)
            if role == "priority_after":
                for later in (*(action.expected for action in chain.actions), chain.achieved):
                    values |= later
            _check(contents, chain, stated, values if on_ten >= {*CLASSIC_KEYS} else {})


def _check(contents: Contents, chain: ChainRecord, stated: Written, values: dict[str, Any]) -> None:
    ratings = [values.get(key) for key in CLASSIC_KEYS]
    said = meanings("priority").get(squashed(stated.text))
    if said and all(isinstance(each, int) for each in ratings):
        ours = CLASSES[look_up(np.array([ratings], float))[0]]
        if ours == said:
            return
        message = _(
            "The stated action priority is %(stated)s, but S %(S)d, O %(O)d and D %(D)d "
            "give %(ours)s. The ratings count."
        )
        facts = values | {"stated": stated.text, "ours": ours}
        contents.doubts.add(stated.cell, "priority", message % facts)
    chain.add_text("notes", _("Stated AP: %s") % stated.text)
