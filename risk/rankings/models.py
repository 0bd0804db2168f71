from django.db import models

from methods.method import Method
from methods.models import Run
from methods.registry import METHODS


class Ranking(models.Model):
    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="rankings")
    run = models.OneToOneField(Run, models.RESTRICT, related_name="+")
    # Null for the study as it stood when the ranking was asked for.
    as_of_round = models.PositiveIntegerField(null=True)
    # Shared by the rankings of one comparison.
    comparison = models.PositiveIntegerField(null=True)
    study_state = models.PositiveBigIntegerField()
    # Only for a forecast: a ranking as it would be if the planned actions succeed.
    plan_state = models.PositiveBigIntegerField(null=True)
    requested_by = models.CharField(max_length=200, blank=True)
    imported = models.BooleanField(default=False)
    # Made for the list of record, with nobody asking.
    automatic = models.BooleanField(default=False)

    @property
    def planned(self) -> bool:
        return self.plan_state is not None

    @property
    def outdated(self) -> bool:
        return self.study_state != self.study.state or self.plan_state not in (
            None,
            self.study.plan_state,
        )

    @property
    def method(self) -> Method:
        return METHODS[self.run.method]


class FirstScreen(models.Model):
    """Derived from the result, which the page reads instead where there is no such row."""

    ranking = models.OneToOneField(Ranking, models.CASCADE, primary_key=True, related_name="+")
    layout = models.PositiveSmallIntegerField()
    content = models.JSONField()
