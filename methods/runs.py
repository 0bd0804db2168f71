"""A ranking as a job."""

import logging
from collections.abc import Mapping
from typing import Any, Literal

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import JSONField, TextField, Value
from django.db.models.functions import Cast
from django.dispatch import Signal
from pydantic_core import from_json, to_json

from methods import jobs, ranking
from methods.core.inputs import MethodInput
from methods.core.types import MethodRefusalError
from methods.jobs import HEARTBEAT_SECONDS as HEARTBEAT_SECONDS
from methods.jobs import MOST_ATTEMPTS as MOST_ATTEMPTS
from methods.jobs import REPUBLISH_AFTER as REPUBLISH_AFTER
from methods.jobs import SILENCE_ALLOWED as SILENCE_ALLOWED
from methods.models import Run, RunData
from methods.planning import plan

logger = logging.getLogger(__name__)

TASK = "methods.execute"
# Sent once a result is stored. A receiver that fails is logged, and the result stands.
finished = Signal()


def submit(
    frozen: MethodInput, method: str, params: dict[str, Any], *, wake_a_worker: bool = True
) -> Run:
    plan(frozen, method, params)  # Refuses now what it can.
    run = Run.objects.create(method=method, params=params)
    RunData.objects.create(run=run, input=_encoded(frozen))
    if wake_a_worker:
        transaction.on_commit(lambda: publish(run.pk))
    return run


def _encoded(content: Mapping[str, Any]) -> Cast:
    """Several times as fast as the field's own encoder. The database still refuses a NaN."""
    text = to_json(content, inf_nan_mode="constants").decode()
    return Cast(Value(text, TextField()), JSONField())


def stored_text(run_id: int, field: Literal["input", "result"]) -> str:
    """JSON, which takes far less memory than the objects that it becomes."""
    return str(RunData.objects.values_list(Cast(field, TextField())).get(pk=run_id)[0])


def publish(run_id: int) -> None:
    jobs.publish(TASK, run_id)


def execute(run_id: int) -> None:
    """Safe to call any number of times: only the caller that claims the run computes it."""
    if (claimed := jobs.claim(Run.objects.all(), run_id)) is None:
        return
    run, mine = claimed

    def report(percent: int, stage: str) -> None:
        mine.update(progress=percent, stage=stage)

    try:
        with jobs.heartbeat(mine):
            frozen = from_json(stored_text(run_id, "input"))
            result = ranking.rank(frozen, run.method, run.params, report)
            del frozen  # Encoding a long list needs the room.
    except MethodRefusalError as refusal:
        jobs.finish(mine, Run.Status.FAILED, str(refusal))
    except (OperationalError, InterfaceError):
        raise  # Likely to pass, so leave the run for the sweep.
    except Exception:
        logger.exception("Run %s failed", run_id)
        jobs.finish(mine, Run.Status.FAILED, "The computation failed. The server's log says why.")
    else:
        stored = _encoded(result)
        with transaction.atomic():
            if is_mine := jobs.finish(mine, Run.Status.DONE):
                RunData.objects.filter(pk=run_id).update(result=stored)
        if is_mine:
            finished.send_robust(Run, run_id=run_id, result=result)


def sweep() -> None:
    jobs.sweep(Run.objects.all(), TASK)
