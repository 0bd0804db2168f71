from django.conf import settings
from django.db import models
from django.utils import timezone


class Comment(models.Model):
    chain = models.ForeignKey("risk.Chain", models.CASCADE, related_name="comments")
    author = models.CharField(max_length=200)
    # Who may change it. Null for one that was imported.
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    edited_at = models.DateTimeField(null=True)
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    imported = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
