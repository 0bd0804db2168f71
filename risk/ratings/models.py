from django.db import models

from risk.judging.models import Rating, Round


class AgreedRating(Rating):
    round = models.ForeignKey(Round, models.CASCADE, related_name="agreed")
    recorded_by = models.CharField(max_length=200, blank=True)
    # The vote that it settled; 0 if it was carried over from an earlier round.
    ballot = models.PositiveIntegerField(default=1)
    imported = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["round", "chain", "criterion"], name="one_agreed")
        ]


class Measurement(models.Model):
    round = models.ForeignKey(Round, models.CASCADE, related_name="measurements")
    chain = models.ForeignKey("risk.Chain", models.CASCADE, related_name="+")
    criterion = models.ForeignKey("risk.Criterion", models.CASCADE, related_name="+")
    value = models.FloatField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["round", "chain", "criterion"], name="one_measurement")
        ]
