from django.db import models
from django.utils import timezone


class Revision(models.Model):
    """A frozen state of a study, held as a study document so that nothing later can alter it."""

    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    note = models.TextField(blank=True)
    document = models.JSONField()
    ranking = models.ForeignKey("risk.Ranking", models.RESTRICT, null=True, related_name="+")
    frozen_by = models.CharField(max_length=200)
    frozen_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="one_revision")]
