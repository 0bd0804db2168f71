from django.conf import settings
from django.db import models
from django.utils import timezone

from methods.models import Job


class Upload(models.Model):
    """A file that waits for its preview to be confirmed, or for a worker."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    # Null if the file is to become a new study.
    study = models.ForeignKey("risk.Study", models.CASCADE, null=True, related_name="+")
    name = models.CharField(max_length=255)
    # Emptied once it has been imported.
    content = models.BinaryField()
    created_at = models.DateTimeField(default=timezone.now)


class ImportJob(Job):
    upload = models.OneToOneField(Upload, models.CASCADE, related_name="job")
    options = models.JSONField(default=dict)
    study = models.ForeignKey("risk.Study", models.SET_NULL, null=True, related_name="+")
    report = models.JSONField(null=True)
    problems = models.JSONField(default=list)


class SavedMapping(models.Model):
    """The roles that a user chose for a file's columns, to offer for the next file like it."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    # A digest of the file's headings, whatever their order.
    headings = models.CharField(max_length=64)
    # By a digest of each column's heading, which may be confidential and outlives the study here.
    roles = models.JSONField()
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("user", "headings"), name="one_mapping_for_headings"),
        )
