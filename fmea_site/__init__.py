import risk  # noqa: F401  # Released names resolve from here on.

# Makes ours the current Celery app in every process, before anything is published.
from fmea_site.celery import app as celery_app

__all__ = ["celery_app"]
