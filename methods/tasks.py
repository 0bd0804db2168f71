from celery import shared_task

from methods import runs


@shared_task(name="methods.execute")
def execute(run_id: int) -> None:
    runs.execute(run_id)


@shared_task(name="methods.sweep")
def sweep() -> None:
    runs.sweep()
