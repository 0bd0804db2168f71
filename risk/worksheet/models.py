from django.db import models
from django.utils import timezone


class Deletion(models.Model):
    """Rows that were deleted together. They stay in their tables, so undoing loses nothing."""

    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="deletions")
    label = models.TextField()
    deleted_by = models.CharField(max_length=200)
    deleted_at = models.DateTimeField(default=timezone.now)


class Row(models.Model):
    position = models.PositiveIntegerField()
    deletion = models.ForeignKey(Deletion, models.RESTRICT, null=True, related_name="+")

    class Meta:
        abstract = True


class Process(Row):
    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="processes")
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="children")
    name = models.TextField(blank=True)
    function = models.TextField(blank=True)
    requirement = models.TextField(blank=True)


class FailureMode(Row):
    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="failure_modes")
    process = models.ForeignKey(Process, models.CASCADE, related_name="failure_modes")
    code = models.CharField(max_length=64)
    name = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "code"], name="one_mode_code")]


class Chain(Row):
    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="chains")
    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="chains")
    code = models.CharField(max_length=64)
    # One effect to a line. The chain's severity is that of the worst.
    effect = models.TextField(blank=True)
    cause = models.TextField(blank=True)
    prevention = models.TextField(blank=True)
    detection = models.TextField(blank=True)
    special_characteristic = models.TextField(blank=True)
    notes = models.TextField(blank=True)
    justification = models.TextField(blank=True)
    # For each edit of what ratings are about, oldest first: the texts that it replaced.
    earlier_texts = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "code"], name="one_chain_code")]

    @property
    def text_version(self) -> int:
        return len(self.earlier_texts)
