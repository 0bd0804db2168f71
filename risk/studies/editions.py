"""Summaries that read a whole study, kept until it changes."""

from collections.abc import Callable
from typing import TypeVar, cast

from django.core.cache import cache
from django.utils import timezone
from django.utils.translation import get_language

from risk.studies.models import Study

Summary = TypeVar("Summary")
KEPT_SECONDS = 3600


def cached_by_edition(study: Study, name: str, work_out: Callable[[], Summary]) -> Summary:
    """For a small value that is the same for every member. Lateness changes with the day."""
    key = f"{name}:{study.pk}:{study.edition}:{timezone.localdate()}:{get_language()}"
    return cast(Summary, cache.get_or_set(key, work_out, KEPT_SECONDS))
