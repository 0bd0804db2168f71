from django.db import models


class ControlDetails(models.Model):
    """What a control plan says of a chain beyond the worksheet. Nothing is stored in both."""

    chain = models.OneToOneField("risk.Chain", models.CASCADE, related_name="+")
    machine = models.TextField(blank=True)
    product_characteristic = models.TextField(blank=True)
    process_characteristic = models.TextField(blank=True)
    specification = models.TextField(blank=True)
    measurement = models.TextField(blank=True)
    sample_size = models.TextField(blank=True)
    frequency = models.TextField(blank=True)
    reaction_plan = models.TextField(blank=True)
    reaction_owner = models.TextField(blank=True)
