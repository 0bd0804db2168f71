from django.db import models

from risk.judging.models import OfASubject, Rating, Round, one_for_an_effect
from risk.scales.models import Criterion
from risk.worksheet.models import Chain


class AgreedRating(Rating):
    round = models.ForeignKey(Round, models.CASCADE, related_name="agreed")
    recorded_by = models.CharField(max_length=200, blank=True)
    # The vote that it settled; 0 if it was carried over from an earlier round.
    ballot = models.PositiveIntegerField(default=1)
    # Taken over from the experts' answers in bulk, so its reason explains nothing.
    accepted = models.BooleanField(default=False)
    imported = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["round", "chain", "criterion"], name="one_agreed"),
            one_for_an_effect("one_effect_agreed", "round"),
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


class StandingValue(OfASubject):
    """What the rule gives for one cell. Only ratings/table.py writes it."""

    criterion = models.ForeignKey(Criterion, models.CASCADE, related_name="+")
    # Null if nobody could judge it.
    value = models.FloatField(null=True)
    # The ends of the agreed rating, or else of all the answers.
    low = models.FloatField(null=True)
    high = models.FloatField(null=True)
    basis = models.CharField(max_length=10)
    round = models.PositiveIntegerField()
    answers = models.PositiveIntegerField()
    # For a rating that is to review: the texts that have changed, as they were when it was given.
    rated_texts = models.JSONField(null=True)
    # A dispute that matters whatever the other chains' ratings are.
    disputed = models.BooleanField()
    # The chain's RPN by the mildest and by the harshest answer, where the answers differ.
    rpn_low = models.FloatField(null=True)
    rpn_high = models.FloatField(null=True)
    # For a chain's severity: the code of the effect that it is taken from.
    taken_from = models.CharField(max_length=64, blank=True)
    # For a severity that is passed down: the ratings above that are to review or disputed.
    open_above = models.JSONField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["chain", "criterion"], name="one_standing_value"),
            one_for_an_effect("one_effect_value"),
        ]


class StandingRisk(models.Model):
    """What a chain's standing values come to. A chain with none has no row."""

    chain = models.OneToOneField(Chain, models.CASCADE, related_name="+")
    rpn = models.FloatField(null=True)
    priority = models.CharField(max_length=1, blank=True)
    high_severity = models.BooleanField()
