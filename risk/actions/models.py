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
