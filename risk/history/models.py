from django.conf import settings
from django.db import models
from django.utils import timezone


class HistoryEntry(models.Model):
    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="history")
    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    actor_name = models.CharField(max_length=200)
    # "thing.verb", such as "chain.edited".
    action = models.CharField(max_length=40)
    subject = models.TextField(blank=True)
    chain = models.ForeignKey("risk.Chain", models.CASCADE, null=True, related_name="+")
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    # While this round is open, the entry is for the actor's eyes alone.
    blind_in = models.ForeignKey("risk.Round", models.RESTRICT, null=True, related_name="+")
    imported = models.BooleanField(default=False)
