from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Job(models.Model):
    """Work for a worker. This row is the truth about it; the broker only wakes a worker."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    progress = models.PositiveSmallIntegerField(default=0)
    stage = models.CharField(max_length=100, blank=True)
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    # When the job was last published or heard from; the sweep looks at this.
    touched_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def is_finished(self) -> bool:
        return self.status in (self.Status.DONE, self.Status.FAILED)


class Run(Job):
    """One computation of a ranking."""

    method = models.CharField(max_length=40)
    params = models.JSONField(default=dict)


class RunData(models.Model):
    """A run's input and result, apart from it so that lists and heartbeats stay cheap."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="data")
    # Null for a run that was imported with its result.
    input = models.JSONField(null=True)
    result = models.JSONField(null=True)
