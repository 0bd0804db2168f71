from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from risk.common.stated import is_stated

# The id of a chain and None, or None and the id of an effect.
SubjectIds = tuple[int | None, int | None]


class Deletion(models.Model):
    """Rows that were deleted together. They stay in their tables, so undoing loses nothing."""

    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="deletions")
    label = models.TextField()
    deleted_by = models.CharField(max_length=200)
    deleted_at = models.DateTimeField(default=timezone.now)


class Row(models.Model):
    position = models.PositiveIntegerField()
    deletion = models.ForeignKey(Deletion, models.RESTRICT, null=True, related_name="+")

    class Meta:
        abstract = True


class Process(Row):
    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="processes")
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="children")
    name = models.TextField(blank=True)
    # Its functions as lines of text. worksheet/functions.py keeps the two alike.
    function = models.TextField(blank=True)
    requirement = models.TextField(blank=True)
    level = models.CharField(max_length=20, blank=True)
    category = models.CharField(max_length=20, blank=True)

    def __str__(self) -> str:
        return self.name


class Function(models.Model):
    process = models.ForeignKey(Process, models.CASCADE, related_name="functions")
    position = models.PositiveIntegerField()
    # One line. Blank for requirements that were written beside no function in particular.
    text = models.TextField(blank=True)
    requirement = models.TextField(blank=True)

    class Meta:
        ordering = ["position", "pk"]

    def __str__(self) -> str:
        return self.text or self.requirement


class Characteristic(models.Model):
    """Something of the product or the process that a step must hold, and how the plan checks it."""

    process = models.ForeignKey(Process, models.CASCADE, related_name="characteristics")
    kind = models.CharField(max_length=20, default="product")
    name = models.TextField()
    specification = models.TextField(blank=True)
    # controls/characteristics.py writes it into the chains that point here.
    special_class = models.TextField(blank=True)
    machine = models.TextField(blank=True)
    measurement = models.TextField(blank=True)
    sample_size = models.TextField(blank=True)
    frequency = models.TextField(blank=True)
    reaction_plan = models.TextField(blank=True)
    reaction_owner = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class FailureMode(Row):
    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="failure_modes")
    process = models.ForeignKey(Process, models.CASCADE, related_name="failure_modes")
    code = models.CharField(max_length=64)
    name = models.TextField(blank=True)
    # The one of its process's functions that it fails.
    function = models.ForeignKey(Function, models.SET_NULL, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "code"], name="one_mode_code")]

    def __str__(self) -> str:
        return f"{self.code} {self.name}"


class Chain(Row):
    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="chains")
    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="chains")
    code = models.CharField(max_length=64)
    # Its effects as lines of text. worksheet/effects.py keeps `effect_links` like them.
    effect = models.TextField(blank=True)
    cause = models.TextField(blank=True)
    prevention = models.TextField(blank=True)
    detection = models.TextField(blank=True)
    special_characteristic = models.TextField(blank=True)
    notes = models.TextField(blank=True)
    justification = models.TextField(blank=True)
    # By the key of a custom column: its text. A blank cell has no entry.
    custom = models.JSONField(default=dict)
    # For each edit of what ratings are about, oldest first: the texts that it replaced.
    earlier_texts = models.JSONField(default=list)
    # Where its cause lies, which function fails there, and the lower mode that it is.
    work_element = models.ForeignKey(Process, models.SET_NULL, null=True, related_name="+")
    element_function = models.ForeignKey(Function, models.SET_NULL, null=True, related_name="+")
    caused_by = models.ForeignKey(FailureMode, models.SET_NULL, null=True, related_name="+")
    characteristic = models.ForeignKey(
        Characteristic, models.SET_NULL, null=True, related_name="chains"
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "code"], name="one_chain_code")]

    @property
    def text_version(self) -> int:
        return len(self.earlier_texts)

    @property
    def ids(self) -> SubjectIds:
        return self.pk, None

    @property
    def stated_class(self) -> str:
        """Blank where its cell holds only a dash, or a word for none."""
        return self.special_characteristic if is_stated(self.special_characteristic) else ""


class CustomColumn(models.Model):
    """A column that a study adds to its worksheet. Its values are in `Chain.custom`."""

    class Kind(models.TextChoices):
        TEXT = "text", _("Text")
        CHOICE = "choice", _("Choice")
        DATE = "date", _("Date")

    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="custom_columns")
    key = models.CharField(max_length=40)
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.TEXT)
    choices = models.JSONField(default=list)
    position = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["position", "pk"]
        constraints = [models.UniqueConstraint(fields=["study", "key"], name="one_column_key")]


class Effect(models.Model):
    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="effects")
    code = models.CharField(max_length=64)
    # One line.
    text = models.TextField()
    level = models.CharField(max_length=20, blank=True)
    # The higher mode that it is, and the study's turn at which it became that.
    failure_mode = models.ForeignKey(FailureMode, models.SET_NULL, null=True, related_name="+")
    turn = models.PositiveBigIntegerField(default=0)
    earlier_texts = models.JSONField(default=list)
    # It keeps its code and its ratings, so that the code never comes to mean something else.
    removed = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "code"], name="one_effect_code")]

    @property
    def text_version(self) -> int:
        return len(self.earlier_texts)

    @property
    def ids(self) -> SubjectIds:
        return None, self.pk

    @property
    def higher_mode(self) -> FailureMode | None:
        """While its mode is deleted, it is an effect like any other."""
        mode = self.failure_mode
        return mode if mode and not mode.deletion_id else None


class EffectLink(models.Model):
    chain = models.ForeignKey(Chain, models.CASCADE, related_name="effect_links")
    effect = models.ForeignKey(Effect, models.CASCADE, related_name="links")
    position = models.PositiveIntegerField()
    # The study's turn at which the chain got this effect.
    turn = models.PositiveBigIntegerField(default=0)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["chain", "effect"], name="one_effect_link")]


# What a rating can be of.
Subject = Chain | Effect
