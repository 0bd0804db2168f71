"""Each subject keeps its own models; Django finds them here."""

from risk.actions.models import Action, Reminder
from risk.consensus.models import Comment
from risk.controls.models import ControlDetails
from risk.defects.models import DefectPeriod, DefectRecord
from risk.exchange.exported_states import ExportedState
from risk.exchange.models import ImportJob, SavedMapping, Upload
from risk.judging.models import Ballot, Interaction, Judgement, Ordering, Priority, Round
from risk.rankings.models import FirstScreen, Ranking
from risk.ratings.models import AgreedRating, Measurement, StandingRisk, StandingValue
from risk.revisions.models import Approval, Revision
from risk.scales.models import Criterion, Scale
from risk.studies.models import Expert, HistoryEntry, Invitation, Member, Study
from risk.worksheet.models import (
    Chain,
    Characteristic,
    CustomColumn,
    Deletion,
    Effect,
    EffectLink,
    FailureMode,
    Function,
    Process,
)

__all__ = [
    "Action",
    "AgreedRating",
    "Approval",
    "Ballot",
    "Chain",
    "Characteristic",
    "Comment",
    "ControlDetails",
    "Criterion",
    "CustomColumn",
    "DefectPeriod",
    "DefectRecord",
    "Deletion",
    "Effect",
    "EffectLink",
    "Expert",
    "ExportedState",
    "FailureMode",
    "FirstScreen",
    "Function",
    "HistoryEntry",
    "ImportJob",
    "Interaction",
    "Invitation",
    "Judgement",
    "Measurement",
    "Member",
    "Ordering",
    "Priority",
    "Process",
    "Ranking",
    "Reminder",
    "Revision",
    "Round",
    "SavedMapping",
    "Scale",
    "StandingRisk",
    "StandingValue",
    "Study",
    "Upload",
]
