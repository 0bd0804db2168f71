from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Action(models.Model):
    """Work that lowers the risk of a chain."""

    class Kind(models.TextChoices):
        PREVENTION = "prevention", _("Prevention")
        DETECTION = "detection", _("Detection")

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        DECISION_PENDING = "decision-pending", _("Decision pending")
        IMPLEMENTATION_PENDING = "implementation-pending", _("Implementation pending")
        COMPLETED = "completed", _("Completed")
        NOT_IMPLEMENTED = "not-implemented", _("Not implemented")

    chain = models.ForeignKey("risk.Chain", models.CASCADE, related_name="actions")
    kind = models.CharField(max_length=20, choices=Kind, default=Kind.PREVENTION)
    description = models.TextField()
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    owner_name = models.CharField(max_length=200, blank=True)
    due = models.DateField(null=True)
    status = models.CharField(max_length=30, choices=Status, default=Status.OPEN)
    evidence = models.TextField(blank=True)
    completed_on = models.DateField(null=True)
    # Criterion key to the rating expected once the action has worked.
    expected = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=timezone.now)
    # When it was marked as completed. Only a round opened after this can show what it achieved.
    completed_at = models.DateTimeField(null=True)

    @property
    def is_pending(self) -> bool:
        return self.status not in FINISHED

    @property
    def is_overdue(self) -> bool:
        return self.is_pending and self.due is not None and self.due < timezone.localdate()

    @property
    def days_late(self) -> int:
        return (timezone.localdate() - self.due).days if self.due and self.is_overdue else 0


FINISHED = (Action.Status.COMPLETED, Action.Status.NOT_IMPLEMENTED)


class Reminder(models.Model):
    """A person's digest for a day. It is stored before it is sent, so it is never sent twice."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    day = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "day"], name="one_reminder")]
