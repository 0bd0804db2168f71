from functools import cached_property

from django.db import models

from risk.scales.definitions import ScaleDefinition


class Scale(models.Model):
    """One version of a study's scale. It is never edited: an edit adds the next version."""

    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="scales")
    key = models.CharField(max_length=40)
    version = models.PositiveIntegerField(default=1)
    name = models.CharField(max_length=200)
    terms = models.JSONField()
    same_meaning = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "key", "version"], name="one_scale_version")
        ]

    @cached_property
    def definition(self) -> ScaleDefinition:
        return ScaleDefinition.model_validate(self, from_attributes=True)


class Criterion(models.Model):
    """Rated on the newest version of the scale that it names, or measured if it names none."""

    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="criteria")
    key = models.CharField(max_length=40)
    name = models.CharField(max_length=200)
    position = models.PositiveIntegerField()
    scale_key = models.CharField(max_length=40, blank=True)
    unit = models.CharField(max_length=200, blank=True)
    riskier = models.CharField(max_length=10, default="higher")

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["study", "key"], name="one_criterion_key")]
