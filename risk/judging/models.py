from collections.abc import Collection
from typing import Self, cast

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from risk.common.queries import MOST_PARAMETERS
from risk.studies.models import Member
from risk.worksheet.models import Subject, SubjectIds

# Holds what is typed into the worksheet before any round. Pages never call it a round.
WORKSHEET_ROUND = 0


class Ask(models.TextChoices):
    """What a round can ask the experts for."""

    RATINGS = "ratings", _("Ratings")
    PRIORITIES = "priorities", _("Priorities")
    ORDERINGS = "orderings", _("Orderings of chains")
    WEIGHTS = "weights", _("An ordering of the criteria")
    INTERACTIONS = "interactions", _("Interactions")


def only_ratings() -> list[str]:
    return [Ask.RATINGS.value]


class Round(models.Model):
    class Kind(models.TextChoices):
        INITIAL = "initial", _("Initial")
        FOLLOW_UP = "follow-up", _("Follow-up")
        AFTER_ACTION = "after-action", _("After action")

    class Severity(models.TextChoices):
        BY_EFFECT = "by-effect", _("Once for each effect")
        BY_CHAIN = "by-chain", _("For each chain")

    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="rounds")
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=20, choices=Kind, default=Kind.INITIAL)
    is_open = models.BooleanField()
    asks = models.JSONField(default=only_ratings)
    severity = models.CharField(max_length=20, choices=Severity, default=Severity.BY_CHAIN)
    all_chains = models.BooleanField(default=True)
    selection = models.ManyToManyField("risk.Chain", related_name="+")
    # The chain that a live workshop is at.
    focus = models.ForeignKey("risk.Chain", models.SET_NULL, null=True, related_name="+")
    # Null where an imported document does not say.
    opened_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="one_round_number"),
            models.UniqueConstraint(
                fields=["study"], condition=models.Q(is_open=True), name="one_open_round"
            ),
        ]

    @property
    def by_effect(self) -> bool:
        return self.severity == self.Severity.BY_EFFECT


class OfASubject(models.Model):
    """About a chain, or else about an effect."""

    chain = models.ForeignKey("risk.Chain", models.CASCADE, null=True, related_name="+")
    effect = models.ForeignKey("risk.Effect", models.CASCADE, null=True, related_name="+")

    class Meta:
        abstract = True

    @property
    def subject(self) -> Subject:
        return cast(Subject, self.chain if self.chain_id else self.effect)

    @subject.setter
    def subject(self, subject: Subject) -> None:
        setattr(self, "chain" if subject.ids[0] else "effect", subject)

    @property
    def ids(self) -> SubjectIds:
        return self.chain_id, self.effect_id


def about(subjects: Collection[Subject]) -> models.Q:
    """Like `at_least`: a condition that their rows meet, and all do if they are too many."""
    return about_ids([subject.ids for subject in subjects])


def about_ids(ids: Collection[SubjectIds]) -> models.Q:
    if len(ids) > MOST_PARAMETERS:
        return models.Q()
    chains, effects = split_ids(ids)
    return models.Q(chain__in=chains) | models.Q(effect__in=effects)


def split_ids(ids: Collection[SubjectIds]) -> tuple[set[int], set[int]]:
    return {pk for pk, _effect in ids if pk}, {pk for _chain, pk in ids if pk}


def one_for_an_effect(name: str, *fields: str) -> models.UniqueConstraint:
    of_effects = models.Q(effect__isnull=False)
    return models.UniqueConstraint(fields=[*fields, "effect"], condition=of_effects, name=name)


class Ballot(OfASubject):
    """Where the vote on a subject stands. With no row, its first ballot is still blind."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="ballots")
    number = models.PositiveIntegerField(default=1)
    revealed = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["round", "chain"], name="one_ballot"),
            one_for_an_effect("one_effect_ballot", "round"),
        ]


# For judgements and priorities: those that anyone in the study may see.
REVEALED = models.Q(revealed=True) | models.Q(round__is_open=False)


# The reader who may see only what everybody in the study may.
THE_TEAM = None


class Answers(models.QuerySet):
    """Outside this package, experts' answers are read only through these methods."""

    def visible_to(self, reader: Member | None) -> Self:
        """Their own, and the revealed ones. Orderings and interactions wait for the close."""
        revealed = REVEALED if hasattr(self.model, "revealed") else models.Q(round__is_open=False)
        return self.filter(revealed | models.Q(expert__user=reader.user_id) if reader else revealed)

    def given_by(self, member: Member) -> Self:
        return self.filter(expert__user=member.user_id)


class Rating(OfASubject):
    """A term or range of terms, on the version of the scale that was in view at the time."""

    criterion = models.ForeignKey("risk.Criterion", models.CASCADE, related_name="+")
    scale = models.ForeignKey("risk.Scale", models.RESTRICT, related_name="+")
    # Keys of terms. Both are blank for "can't judge".
    low = models.CharField(max_length=64, blank=True)
    high = models.CharField(max_length=64, blank=True)
    reason = models.TextField(blank=True)
    recorded_at = models.DateTimeField(null=True, default=timezone.now)
    # That of the subject's texts which were rated.
    text_version = models.PositiveIntegerField(default=0)
    # For a severity: the study's turn at which it came to count.
    turn = models.PositiveBigIntegerField(default=0)

    class Meta:
        abstract = True


class Judgement(Rating):
    round = models.ForeignKey(Round, models.CASCADE, related_name="judgements")
    expert = models.ForeignKey("risk.Expert", models.RESTRICT, related_name="+")
    ballot = models.PositiveIntegerField(default=1)
    # Revealed by the lead while the round was open; see REVEALED.
    revealed = models.BooleanField(default=False)

    objects = Answers.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["round", "expert", "chain", "criterion", "ballot"], name="one_judgement"
            ),
            one_for_an_effect("one_effect_judgement", "round", "expert", "ballot"),
        ]


class Priority(models.Model):
    round = models.ForeignKey(Round, models.CASCADE, related_name="priorities")
    expert = models.ForeignKey("risk.Expert", models.RESTRICT, related_name="+")
    chain = models.ForeignKey("risk.Chain", models.CASCADE, related_name="+")
    value = models.CharField(max_length=10)
    ballot = models.PositiveIntegerField(default=1)
    revealed = models.BooleanField(default=False)

    objects = Answers.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["round", "expert", "chain", "ballot"], name="one_priority"
            )
        ]


class Ordering(models.Model):
    """Of chains on a criterion, or of the criteria if that is null. Blind until the close."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="orderings")
    expert = models.ForeignKey("risk.Expert", models.RESTRICT, related_name="+")
    criterion = models.ForeignKey("risk.Criterion", models.CASCADE, null=True, related_name="+")
    scale = models.ForeignKey("risk.Scale", models.RESTRICT, related_name="+")
    # [{"item": chain code or criterion key, "term": key}]; codes and keys never change.
    items = models.JSONField()

    objects = Answers.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["round", "expert", "criterion"], name="one_ordering"),
            models.UniqueConstraint(
                fields=["round", "expert"],
                condition=models.Q(criterion=None),
                name="one_ordering_of_criteria",
            ),
        ]


class Interaction(models.Model):
    """How strongly one criterion influences another. Blind until the close."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="interactions")
    expert = models.ForeignKey("risk.Expert", models.RESTRICT, related_name="+")
    source = models.ForeignKey("risk.Criterion", models.CASCADE, related_name="+")
    target = models.ForeignKey("risk.Criterion", models.CASCADE, related_name="+")
    scale = models.ForeignKey("risk.Scale", models.RESTRICT, related_name="+")
    # Blank for no influence.
    term = models.CharField(max_length=64, blank=True)

    objects = Answers.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["round", "expert", "source", "target"], name="one_interaction"
            )
        ]
