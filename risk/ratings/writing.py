from risk.common.numbers import plain
from risk.scales.models import Criterion
from risk.studies.changes import Change
from risk.worksheet.models import Chain


def record_measurement(
    change: Change, chain: Chain, criterion: Criterion, old: float | None, new: float | None
) -> None:
    before, after = ({} if value is None else {"value": plain(value)} for value in (old, new))
    action = "measurement.saved" if after else "measurement.cleared"
    change.record(action, f"{chain.code}, {criterion.name}", before, after, chain=chain)
    change.outdates_rankings = True
