from celery import Celery
from kombu.transport import TRANSPORT_ALIASES

TRANSPORT_ALIASES["sqla"] = "fmea_site.sqlite_queue:Transport"

app = Celery("team_fmea")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["methods", "risk", "fmea_site"])
# Web requests run in threads, which see the default app and not the current one.
app.set_default()
