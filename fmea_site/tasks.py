from celery import shared_task
from django.core.management import call_command

from fmea_site.accounts.throttling import forget_old_attempts


@shared_task(name="fmea_site.tidy")
def tidy() -> None:
    forget_old_attempts()
    call_command("clearsessions")
