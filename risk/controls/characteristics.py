"""A step's product and process characteristics, and the chains that point to them."""

from collections import defaultdict
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import ConflictError, InvalidError, Problems, found, stale_edit
from risk.common.folding import name_key
from risk.common.shapes import parse
from risk.common.stated import is_stated
from risk.controls.models import ControlDetails
from risk.controls.shapes import DETAILS, CharacteristicEdit, CharacteristicFacts, NewCharacteristic
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member, Study
from risk.worksheet.models import Chain, Characteristic
from risk.worksheet.steps import step_of, with_its_step
from risk.worksheet.structure import CHAIN, PROCESS, ChainFinder, Outline

# The plan has a line for each, as it may have for each chain.
MOST_CHARACTERISTICS = limits.CHAINS


def live_characteristics(study: Study) -> QuerySet[Characteristic]:
    return Characteristic.objects.filter(process__study=study, process__deletion=None)


def characteristics_in_order(outline: Outline) -> list[Characteristic]:
    place = {pk: position for position, pk in enumerate(outline.by_id)}
    listed = [x for x in live_characteristics(outline.study) if x.process_id in place]
    return sorted(listed, key=lambda each: place[each.process_id])


def characteristic_of(study: Study, characteristic_id: int) -> Characteristic:
    stored = live_characteristics(study).select_related("process").filter(pk=characteristic_id)
    return found(stored.first(), _no_such_characteristic())


def chain_codes_by_characteristic(study: Study) -> dict[int, list[str]]:
    pointing = CHAIN.live(study).exclude(characteristic=None).order_by("pk")
    codes = defaultdict(list)
    for characteristic, code in pointing.values_list("characteristic", "code"):
        codes[characteristic].append(code)
    return codes


def facts_of(characteristic: Characteristic) -> dict[str, str]:
    return {name: getattr(characteristic, name) for name in CharacteristicFacts.model_fields}


def add_characteristic(member: Member, data: Any) -> Characteristic:
    with changing(member, Right.CONTRIBUTE) as change:
        given = parse(NewCharacteristic, data)
        process = PROCESS.referenced(change.study, given.process, "process")
        if (step := step_of(process)) != process:
            message = _("A characteristic belongs to a step, and this is a work element of “%s”.")
            raise InvalidError.of("process", "not_a_step", message % step.name[:100])
        characteristic = Characteristic(process=process, **given.given("process", "chains"))
        _require_no_twin(characteristic)
        characteristic.save()
        record_added(change, characteristic)
        check_count(change.study)
        _link(change, characteristic, _named(change.study, given.chains))
        return characteristic


def edit_characteristic(member: Member, characteristic_id: int, data: Any) -> Characteristic:
    with changing(member, Right.CONTRIBUTE) as change:
        characteristic = characteristic_of(change.study, characteristic_id)
        change_characteristic(change, characteristic, parse(CharacteristicEdit, data))
        return characteristic


def change_characteristic(
    change: Change, characteristic: Characteristic, edit: CharacteristicEdit
) -> None:
    values, class_was = edit.given("base", "chains"), characteristic.special_class
    for name, seen in edit.base.given().items():
        if name in values and getattr(characteristic, name) not in (seen, values[name]):
            raise stale_edit(name, getattr(characteristic, name))
    change.update(characteristic, values, "characteristic.edited", _label(characteristic))
    if values.keys() & {"kind", "name", "specification"}:
        _require_no_twin(characteristic)
    joining = []
    if "chains" in edit.model_fields_set:
        joining = _named(change.study, edit.chains)
        for chain in characteristic.chains.filter(deletion=None):
            if chain not in joining:
                point_to(change, chain, None)
    if characteristic.special_class != class_was:
        _pass_class_on(change, characteristic, class_was)
    _link(change, characteristic, [x for x in joining if x.characteristic != characteristic])


def remove_characteristic(member: Member, characteristic_id: int) -> None:
    with changing(member, Right.CONTRIBUTE) as change:
        characteristic = characteristic_of(change.study, characteristic_id)
        if chain := characteristic.chains.filter(deletion=None).first():
            message = _("Chain %s points to it. Take its chains off it first.")
            raise ConflictError.of("", "characteristic_in_use", message % chain.code)
        for chain in characteristic.chains.all():
            point_to(change, chain, None)
        change.record("characteristic.removed", _label(characteristic), _in_history(characteristic))
        characteristic.delete()


def record_added(change: Change, characteristic: Characteristic) -> None:
    change.record("characteristic.added", _label(characteristic), after=_in_history(characteristic))


def check_count(study: Study) -> None:
    count = Characteristic.objects.filter(process__study=study).count()
    limits.check_count(count, MOST_CHARACTERISTICS, _("characteristics"))


def set_characteristic(change: Change, chain: Chain, characteristic_id: int | None) -> None:
    wanted = live_characteristics(change.study).filter(pk=characteristic_id or 0).first()
    if characteristic_id and wanted is None:
        message = _no_such_characteristic()
        raise InvalidError.of("characteristic", "unknown_characteristic", message)
    point_to(change, chain, wanted)


def point_to(
    change: Change, chain: Chain, wanted: Characteristic | None, field: str = "characteristic"
) -> None:
    """The chain takes its class. Where there is none to take, it keeps the one that it has."""
    earlier = chain.characteristic
    if wanted == earlier:
        return
    values: dict[str, Any] = {"characteristic": wanted}
    if wanted and wanted.process_id not in with_its_step(chain.failure_mode.process):
        raise of_another_step(chain.code, field)
    if wanted and is_stated(wanted.special_class):
        _require_no_other_class(chain, wanted, earlier.special_class if earlier else "", field)
        values["special_characteristic"] = wanted.special_class
    change.update(chain, values, "chain.edited", chain.code)
    if wanted:
        _take_over_details(change, wanted, chain)


def require_its_class(chain: Chain, field: str = "special_characteristic") -> None:
    """Call it once the chain's class has been typed over."""
    source = chain.characteristic
    if source is None or not is_stated(source.special_class):
        return
    if name_key(chain.special_characteristic) != name_key(source.special_class):
        message = _(
            "Chain %(code)s has class %(class)s from its characteristic “%(name)s”. "
            "Change it there, in the control plan."
        )
        values = {"code": chain.code, "class": source.special_class, "name": _label(source)}
        raise InvalidError.of(field, "class_from_characteristic", message % values)


def of_another_step(code: str, field: str) -> InvalidError:
    message = _("Chain %s can point only to a characteristic of its own step.")
    return InvalidError.of(field, "other_step", message % code)


def _named(study: Study, codes: list[str]) -> list[Chain]:
    return ChainFinder(study, set(codes)).find_each(codes, "chains")


def _link(change: Change, characteristic: Characteristic, chains: list[Chain]) -> None:
    problems = Problems()
    for chain in chains:
        with problems.at():
            point_to(change, chain, characteristic, "chains")
    problems.raise_any()


def _pass_class_on(change: Change, characteristic: Characteristic, class_was: str) -> None:
    """To deleted chains too, so that they come back with it."""
    has_class = is_stated(characteristic.special_class)
    for chain in characteristic.chains.order_by("pk"):
        if has_class and not chain.deletion_id:
            _require_no_other_class(chain, characteristic, class_was, "special_class")
        if not _has_own_class(chain, class_was):
            followed = {"special_characteristic": characteristic.special_class}
            change.update(chain, followed, "chain.edited", chain.code)


def _has_own_class(chain: Chain, *others: str) -> bool:
    own = chain.special_characteristic
    return is_stated(own) and name_key(own) not in map(name_key, others)


def _require_no_other_class(chain: Chain, source: Characteristic, taken: str, field: str) -> None:
    """`taken` is the class that the chain has had from a characteristic so far."""
    if _has_own_class(chain, source.special_class, taken):
        message = _(
            "Chain %(code)s has class %(own)s, which %(class)s would replace. "
            "Give both the same class, or clear the chain's in the worksheet first."
        )
        values = {"code": chain.code, "own": chain.special_characteristic[:60]}
        raise ConflictError.of(
            field, "other_class", message % (values | {"class": source.special_class})
        )


def _take_over_details(change: Change, characteristic: Characteristic, chain: Chain) -> None:
    """The chain's line of the plan gives way to the characteristic's, and fills its blanks."""
    details = ControlDetails.objects.filter(chain=chain).values(*DETAILS).first() or {}
    blanks = {name: x for name, x in details.items() if not getattr(characteristic, name).strip()}
    change.update(characteristic, blanks, "characteristic.edited", _label(characteristic))


def _require_no_twin(characteristic: Characteristic) -> None:
    def identity(each: Characteristic) -> tuple[str, ...]:
        return each.kind, name_key(each.name), name_key(each.specification)

    others = characteristic.process.characteristics.exclude(pk=characteristic.pk)
    if identity(characteristic) in map(identity, others):
        raise InvalidError.of("name", "duplicate", _("It has this characteristic already."))


def _in_history(characteristic: Characteristic) -> dict[str, str]:
    facts = {name: text for name, text in facts_of(characteristic).items() if text}
    return {"process": characteristic.process.name} | facts


def _label(characteristic: Characteristic) -> str:
    return characteristic.name[:200]


def _no_such_characteristic() -> str:
    return _("The study has no such characteristic. Someone may have removed it.")
