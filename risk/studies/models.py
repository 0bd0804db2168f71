from uuid import UUID, uuid4

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Study(models.Model):
    class Kind(models.TextChoices):
        PROCESS = "process", _("Process")
        DESIGN = "design", _("Design")
        SYSTEM = "system", _("System")
        SERVICE = "service", _("Service")
        SAFETY = "safety", _("Work safety")

    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=20, choices=Kind)
    scope = models.TextField(blank=True)
    source = models.TextField(blank=True)
    number = models.CharField(max_length=200, blank=True)
    organisation = models.CharField(max_length=200, blank=True)
    customer = models.CharField(max_length=200, blank=True)
    product = models.CharField(max_length=200, blank=True)
    responsible = models.CharField(max_length=200, blank=True)
    location = models.CharField(max_length=200, blank=True)
    team = models.TextField(blank=True)
    confidentiality = models.CharField(max_length=200, blank=True)
    started_on = models.DateField(null=True)
    revised_on = models.DateField(null=True)
    plan_stage = models.CharField(max_length=20, blank=True)
    hide_names = models.BooleanField(default=False)
    review_months = models.PositiveSmallIntegerField(default=12)
    review_due = models.DateField(null=True)
    archived = models.BooleanField(default=False)
    # While this is set, the study exists only for a lead who wants it back.
    deleted_at = models.DateTimeField(null=True)
    # The method and its params. Null until a lead chooses: the one that suits the study is used.
    method_of_record = models.JSONField(null=True)
    created_at = models.DateTimeField(default=timezone.now)
    # Rises with each change that a ranking would see; one made at a lower state is outdated.
    state = models.PositiveBigIntegerField(default=1)
    # Likewise for what the actions are expected to achieve, which only a forecast sees.
    plan_state = models.PositiveBigIntegerField(default=1)
    # Rises with each change that others can see; live pages poll it.
    pulse = models.PositiveBigIntegerField(default=1)
    # How many of those rises came from blind ratings alone.
    rating_pulses = models.PositiveBigIntegerField(default=0)
    # New after each change but a blind rating: what was read at one edition holds while it lasts.
    edition = models.UUIDField(default=uuid4)
    # Kept here so that checking the limit does not count a million rows on every answer.
    judgement_count = models.PositiveIntegerField(default=0)
    # Counts severities and links, to tell which came later. It stays 0, and severity belongs to
    # the chains alone, until an effect is rated or becomes a higher mode.
    turn = models.PositiveBigIntegerField(default=0)
    # Set by a migration that changes which values stand, until they have been worked out anew.
    needs_rebuild = models.BooleanField(default=False)

    @property
    def stage_pulse(self) -> int:
        """For pages that do not show who has voted, so that a vote does not redraw every phone."""
        return self.pulse - self.rating_pulses


class Role(models.TextChoices):
    LEAD = "lead", _("Lead")
    EXPERT = "expert", _("Expert")
    VIEWER = "viewer", _("Viewer")


class Member(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="members")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role)
    discipline = models.CharField(max_length=200, blank=True)
    # When they last opened the front page, and when their visit before that ended.
    visited_at = models.DateTimeField(null=True)
    previous_visit_at = models.DateTimeField(null=True)
    # When their worksheet last said that it is open, and the id of the chain that they are on.
    present_at = models.DateTimeField(null=True)
    present_on = models.PositiveBigIntegerField(null=True)
    # Their filters, columns and folded steps.
    worksheet_view = models.JSONField(default=dict)
    # Set where the role and the study were read in one query.
    read_at_edition: UUID | None = None

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "user"], name="one_membership")]

    @property
    def is_lead(self) -> bool:
        return self.role == Role.LEAD

    @property
    def contributes(self) -> bool:
        return self.role in (Role.LEAD, Role.EXPERT)


class Expert(models.Model):
    """A voice in a study. It outlives the membership, so that its judgements stay on record."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="experts")
    key = models.CharField(max_length=64)
    name = models.CharField(max_length=200)
    discipline = models.CharField(max_length=200, blank=True)
    weight = models.FloatField(default=1)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    imported = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "key"], name="one_expert_key"),
            models.UniqueConstraint(fields=["study", "user"], name="one_voice"),
        ]


class Invitation(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="invitations")
    digest = models.CharField(max_length=64, unique=True)
    role = models.CharField(max_length=10, choices=Role)
    discipline = models.CharField(max_length=200, blank=True)
    reusable = models.BooleanField(default=False)
    uses = models.PositiveIntegerField(default=0)
    invited_by = models.CharField(max_length=200)
    inviter = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    @property
    def status(self) -> str:
        if self.revoked_at:
            return "revoked"
        if self.uses and not self.reusable:
            return "used"
        return "expired" if self.expires_at <= timezone.now() else "active"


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
    # The code of the effect that it is about.
    effect = models.CharField(max_length=64, blank=True)
    # The key of the criterion, for an entry about one cell.
    criterion = models.CharField(max_length=40, blank=True)
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    # While this round is open, the entry is for the actor's eyes alone.
    blind_in = models.ForeignKey("risk.Round", models.RESTRICT, null=True, related_name="+")
    imported = models.BooleanField(default=False)
