"""Every method, declared once."""

from dataclasses import replace
from functools import partial

from methods import parameters as p
from methods.core import action_priority, codas, copras, edas, grey, psi, rough_set, rpn, rpn_mean
from methods.core.fuzzy import aras, gtma, mabac, todim, topsis, vikor
from methods.core.fuzzy import edas as fuzzy_edas
from methods.core.types import MethodRefusalError
from methods.core.weights import with_a_weight
from methods.fusion import Fusion
from methods.method import Method

METHODS: dict[str, Method] = {}
FUSION = Fusion(METHODS)

_WEIGHTED = (p.WEIGHTS, p.FUCOM, p.POOL)
_FUZZY = (p.AUTO_WEIGHTS, p.SOURCE, p.FUCOM, p.AUTO_POOL)

_classic = partial(
    Method,
    family="Classic",
    needs="Severity and occurrence ratings, and detection if the study has it",
    takes=(p.POOL,),
    select=rpn.needs,
)
_weighted = partial(
    Method,
    family="Weighted criteria",
    needs="A rating or measurement on every criterion that has a weight",
    takes=_WEIGHTED,
    select=with_a_weight,
)
_fuzzy = partial(
    Method,
    family="Fuzzy",
    needs="Ratings, measurements or orderings on every criterion that has a weight",
    takes=_FUZZY,
    select=with_a_weight,
    is_fuzzy=True,
)

_DECLARED = (
    _classic(
        key="rpn",
        name="Risk priority number",
        use_when="You want the figure that everybody knows: severity × occurrence × detection.",
        score_name="RPN",
        score=rpn.score,
        amount_name="RPN",
    ),
    _classic(
        key="action-priority",
        name="Action Priority",
        use_when="Your customer expects AIAG & VDA, or severity must count before all else.",
        needs="Severity, occurrence and detection ratings on 1–10 scales",
        score_name="RPN",
        order="priority (high, medium, low), then severity, occurrence and detection",
        select=action_priority.needs,
        score=action_priority.score,
        amount_name="RPN",
    ),
    _classic(
        key="rpn-mean",
        name="RPN with a tie-break",
        use_when="Many RPNs are equal, or you want totals for each failure mode.",
        score_name="Mean",
        order="RPN, then the mean of product and sum, then severity and occurrence",
        score=rpn_mean.score,
        mode_totals=rpn_mean.mode_totals,
        amount_name="mean of product and sum",
    ),
    _classic(
        key="rpn-sum",
        name="Sum of ratings",
        use_when="One low rating should not pull the whole score down, as it does in a product.",
        score_name="Sum",
        score=rpn.score_sum,
        amount_name="sum of ratings",
    ),
    _classic(
        key="rough-set",
        name="Rough sets",
        use_when="You want to check the team's own high, medium and low against its ratings.",
        needs="Ratings, and the experts' overall priority for each chain",
        score_name="Membership",
        order="membership of the priority looked for, then RPN",
        takes=(p.CRITERIA, p.TARGET, p.POOL),
        select=rough_set.needs,
        score=rough_set.score,
        needs_priorities=True,
    ),
    _weighted(
        key="grey",
        name="Grey relational analysis",
        use_when="Some criteria matter more than others. It takes zeros and negatives too.",
        score_name="Grey grade",
        riskier="lower",
        takes=(*_WEIGHTED, p.ZETA),
        score=grey.score,
        amount_name="1 − grey grade",
        amount=lambda grade: max(0.0, 1 - grade),
    ),
    _weighted(
        key="tpop",
        name="Several methods fused (TPOP)",
        use_when="You have measured data, and trust neither one method nor guessed weights.",
        score_name="TPOP index",
        riskier="lower",
        takes=(p.MEMBERS, replace(p.WEIGHTS, default="combined"), *_FUZZY[1:], p.TAU),
        select=FUSION.select,
        score=FUSION.score,
    ),
    _weighted(
        key="edas",
        name="EDAS",
        use_when="You want the chains that stand out most from the average.",
        score_name="EDAS score",
        score=edas.score,
        amount_name="EDAS score",
    ),
    _weighted(
        key="codas",
        name="CODAS",
        use_when="One extreme value should count for more than several middling ones.",
        score_name="CODAS score",
        takes=(*_WEIGHTED, p.TAU),
        score=codas.score,
    ),
    _weighted(
        key="copras",
        name="COPRAS",
        use_when="Your criteria are costs or counts, and each chain's share of the total matters.",
        score_name="COPRAS score",
        score=copras.score,
        amount_name="COPRAS score",
    ),
    _weighted(
        key="psi",
        name="Preference selection index",
        use_when="You want a plain weighted sum, with weights that the data sets.",
        score_name="PSI",
        takes=(replace(p.WEIGHTS, default="psi"), *_WEIGHTED[1:]),
        score=psi.score,
        amount_name="PSI",
    ),
    _fuzzy(
        key="fuzzy-topsis",
        name="Fuzzy TOPSIS",
        use_when="The experts put chains in order or gave ranges, and their doubt should show.",
        score_name="Closeness",
        score=topsis.score,
        amount_name="closeness",
    ),
    _fuzzy(
        key="fuzzy-gtma",
        name="Fuzzy graph permanent (GTMA)",
        use_when="The criteria influence each other. Beware: the influences can drown the weights.",
        needs="Ratings, measurements or orderings, and the criteria's interactions",
        score_name="Permanent",
        takes=(*_FUZZY, p.INTERACTIONS),
        select=gtma.needs,
        score=gtma.score,
        amount_name="permanent",
    ),
    _fuzzy(
        key="fuzzy-aras",
        name="Fuzzy ARAS",
        use_when="You want each chain's risk as a share of the worst possible.",
        score_name="Utility",
        score=aras.score,
        amount_name="utility",
    ),
    _fuzzy(
        key="fuzzy-edas",
        name="Fuzzy EDAS",
        use_when="You want the chains that stand out from the average, with their spread.",
        score_name="EDAS score",
        score=fuzzy_edas.score,
    ),
    _fuzzy(
        key="fuzzy-mabac",
        name="Fuzzy MABAC",
        use_when="You want a border: above 0 is riskier than the typical chain.",
        score_name="MABAC score",
        score=mabac.score,
    ),
    _fuzzy(
        key="fuzzy-todim",
        name="Fuzzy TODIM",
        use_when="A chain should come first only if it lags on no criterion.",
        score_name="Dominance",
        takes=(*_FUZZY, p.THETA),
        score=todim.score,
        most_chains=todim.MOST_CHAINS,
    ),
    _fuzzy(
        key="fuzzy-vikor",
        name="Fuzzy VIKOR",
        use_when="You want a compromise between overall risk and being risky on every criterion.",
        score_name="VIKOR Q",
        riskier="lower",
        takes=(*_FUZZY, p.V),
        score=vikor.score,
    ),
)
METHODS.update({method.key: method for method in _DECLARED})


def method_named(key: str) -> Method:
    if key not in METHODS:
        message = f"There is no method '{key}'. Choose from: {', '.join(METHODS)}."
        raise MethodRefusalError(message, "method", "unknown_method")
    return METHODS[key]
