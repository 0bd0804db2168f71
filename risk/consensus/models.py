from django.db import models
from django.utils import timezone


class Comment(models.Model):
    chain = models.ForeignKey("risk.Chain", models.CASCADE, related_name="comments")
    author = models.CharField(max_length=200)
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    imported = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
