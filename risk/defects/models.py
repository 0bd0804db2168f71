from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from risk.common.errors import ConflictError
from risk.defects.summing import CRITERIA
from risk.scales.models import Criterion
from risk.studies.models import Study


class DefectRecord(models.Model):
    """One nonconformance."""

    class Stage(models.TextChoices):
        IN_PROCESS = "in-process", gettext_lazy("In process")
        INCOMING = "incoming", gettext_lazy("Incoming")
        FINAL = "final", gettext_lazy("Final")
        FIRST_CUSTOMER = "first-customer", gettext_lazy("First customer")
        END_CUSTOMER = "end-customer", gettext_lazy("End customer")

    study = models.ForeignKey(Study, models.CASCADE, related_name="defects")
    external_id = models.CharField(max_length=200)
    chain = models.ForeignKey("risk.Chain", models.CASCADE, related_name="+")
    date = models.DateField()
    produced = models.PositiveBigIntegerField()
    defective = models.PositiveBigIntegerField()
    caught = models.CharField(max_length=20, choices=Stage)
    scrap_labour = models.FloatField()
    scrap_material = models.FloatField()
    rework = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "external_id"], name="one_defect")]


class DefectPeriod(models.Model):
    """While a study has one, six of its criteria follow the log. Both days are included."""

    study = models.OneToOneField(Study, models.CASCADE, related_name="+")
    start = models.DateField(null=True)
    end = models.DateField(null=True)


def period_of(study: Study) -> DefectPeriod | None:
    return DefectPeriod.objects.filter(study=study).first()


def require_not_summed(study: Study, criterion: Criterion, field: str) -> None:
    if criterion.key in CRITERIA and period_of(study):
        message = _("%(name)s is summed from the defect log. Change it there, or stop the summing.")
        raise ConflictError.of(field, "summed", message % {"name": criterion.name})
