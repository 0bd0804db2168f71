from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Revision(models.Model):
    """A frozen state of a study, held as a study document so that nothing later can alter it."""

    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    note = models.TextField(blank=True)
    document = models.JSONField()
    # The document holds its own copy. This is only for a link.
    ranking = models.ForeignKey("risk.Ranking", models.RESTRICT, null=True, related_name="+")
    frozen_by = models.CharField(max_length=200)
    frozen_at = models.DateTimeField(default=timezone.now)
    # What the report says beyond the document, in the shape of `Circumstances`.
    circumstances = models.JSONField(default=dict)
    warnings_acknowledged = models.BooleanField(default=False)
    imported = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="one_revision")]

    @property
    def warnings(self) -> list[str]:
        """Of what was left open in the study, whether or not it has a ranking of record."""
        return list(self.circumstances.get("warnings", []))

    @property
    def status(self) -> str:
        decisions = {approval.decision for approval in self.approvals.all()}
        return next((x for x in ("rejected", "pending", "approved") if x in decisions), "frozen")


class Approval(models.Model):
    """One approver's decision. It is made once."""

    class Decision(models.TextChoices):
        PENDING = "pending", _("Waiting")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="approvals")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    name = models.CharField(max_length=200)
    decision = models.CharField(max_length=10, choices=Decision, default=Decision.PENDING)
    comment = models.TextField(blank=True)
    decided_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
