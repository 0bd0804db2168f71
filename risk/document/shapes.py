"""The study document, format version 1. Keys may be added, and never renamed or removed."""

from typing import Annotated, Any, Literal

from pydantic import Field, JsonValue

from risk.actions.shapes import ActionFacts
from risk.common import limits
from risk.common.shapes import Code, Count, Id, Key, Label, Moment, Name, Ordinal, Shape, Text
from risk.controls.shapes import CharacteristicFacts, ControlText
from risk.defects.shapes import Defect, Period
from risk.document.revision_shapes import MOST_APPROVERS, ApprovalRecord, Circumstances
from risk.judging.shapes import (
    AskName,
    OrderedItem,
    PriorityName,
    RoundKind,
    SeverityAsk,
    SubjectCode,
)
from risk.rankings.shapes import MethodKey, MethodOfRecord, RankingResult
from risk.ratings.rewording import RatedField
from risk.scales.definitions import RatingValue, ScaleDefinition
from risk.studies.shapes import StudyHeader
from risk.worksheet.column_shapes import ColumnDefinition
from risk.worksheet.shapes import (
    ChainText,
    EffectLevel,
    EffectText,
    FailureModeText,
    FunctionText,
    ProcessFacts,
    ProcessText,
    Turn,
)

FORMAT = "team-fmea-study"
VERSION = 1

Deleted = Annotated[Id | None, Field(description="The id of the deletion that took this row")]
ScaleVersion = Annotated[Ordinal | None, Field(description="The newest version if left out")]


class DocumentCriterion(Shape):
    key: Key
    name: Label = ""
    scale: Key | None = Field(None, description="A key from `scales`, or a built-in scale's")
    unit: Label = ""
    riskier: Literal["higher", "lower"] = "higher"


class DocumentExpert(Shape):
    key: Code
    name: Label = ""
    discipline: Label = ""
    weight: Annotated[float, Field(ge=1e-6, le=1e6)] = 1


class DocumentEffect(Shape):
    code: Code
    text: EffectText
    level: EffectLevel = ""
    failure_mode: Code | None = Field(None, description="The higher mode that it is")
    turn: Turn = Field(0, description="At which it became that mode")
    earlier_texts: list[dict[Literal["effect"], Text]] = Field(default_factory=list)
    removed: bool = Field(False, description="Merged or deleted, and kept for its ratings")


class DocumentFunction(FunctionText):
    id: Id | None = Field(None, description="Unique among the document's functions")


class DocumentCharacteristic(CharacteristicFacts):
    id: Id | None = Field(None, description="Unique among the document's characteristics")


class DocumentChain(ChainText):
    code: Code
    effects: list[Code] = Field(
        default_factory=list, description="Where `effect` is given too, its lines decide"
    )
    effect_turns: dict[Code, Turn] = Field(
        default_factory=dict, description="The turn at which it got each effect"
    )
    work_element: Id | None = Field(None, description="The `id` of a process inside its mode's")
    element_function: Id | None = Field(None, description="The `id` of one of that's functions")
    caused_by: Code | None = Field(None, description="The lower failure mode that its cause is")
    characteristic: Id | None = Field(None, description="The `id` of one of its step's")
    earlier_texts: list[dict[RatedField, Text]] = Field(
        default_factory=list,
        description="For each edit of what is rated, oldest first: what it replaced",
    )
    control: ControlText | None = Field(None, description="Its details in the control plan")
    custom: dict[Key, Text] = Field(default_factory=dict, description="By a key from `columns`")
    deleted: Deleted = None


class DocumentFailureMode(FailureModeText):
    code: Code | None = None
    function: Id | None = Field(None, description="The `id` of one of its process's functions")
    chains: list[DocumentChain] = Field(min_length=1)
    deleted: Deleted = None


class DocumentProcess(ProcessText, ProcessFacts):
    id: Id | None = Field(None, description="Unique among the document's processes")
    functions: list[DocumentFunction] = Field(
        default_factory=list, description="Where `function` is given too, its lines decide"
    )
    characteristics: list[DocumentCharacteristic] = Field(default_factory=list)
    failure_modes: list[DocumentFailureMode] = Field(default_factory=list)
    processes: list["DocumentProcess"] = Field(default_factory=list)
    deleted: Deleted = None


class DocumentDeletion(Shape):
    id: Id
    label: Text
    deleted_by: Label = ""
    deleted_at: Moment


class DocumentRating(SubjectCode):
    criterion: Code
    value: RatingValue
    reason: Text = ""
    scale_version: ScaleVersion = None
    text_version: Count = Field(
        0, description="How many of its subject's `earlier_texts` came before it"
    )
    turn: Turn = Field(0, description="Of two severities, the higher turn came to count later")
    recorded_at: Moment | None = None


class DocumentJudgement(DocumentRating):
    expert: Code
    ballot: Ordinal = 1


class DocumentAgreed(DocumentRating):
    recorded_by: Label = ""
    ballot: Count = Field(1, description="The vote that it settled; 0 if carried over")
    accepted: bool | None = Field(None, description="It was accepted in bulk, as undisputed")


class DocumentMeasurement(Shape):
    chain: Code
    criterion: Code
    value: float


class DocumentPriority(Shape):
    expert: Code
    chain: Code
    value: PriorityName
    ballot: Ordinal = 1


class DocumentOrdering(Shape):
    expert: Code
    criterion: Code | None = Field(description="Null orders the criteria")
    items: list[OrderedItem] = Field(min_length=1, max_length=limits.ORDERING_ITEMS)
    scale_version: ScaleVersion = None


class DocumentInteraction(Shape):
    expert: Code
    source: Code = Field(alias="from")
    target: Code = Field(alias="to")
    term: Code | None = Field(description="Null for no influence")
    scale_version: ScaleVersion = None


class DocumentBallot(SubjectCode):
    number: Ordinal = 1
    revealed: bool = False


class DocumentRound(Shape):
    number: Count | None = Field(None, description="One more than the last if left out")
    kind: RoundKind | None = Field(None, description="`initial` at first, then `follow-up`")
    asks: list[AskName] = Field([], description="What it holds is added; ratings if nothing")
    severity: SeverityAsk = "by-chain"
    open: bool = False
    chains: list[Code] | None = Field(None, description="All chains if left out")
    opened_at: Moment | None = None
    closed_at: Moment | None = None
    ballots: list[DocumentBallot] = Field(default_factory=list)
    judgements: list[DocumentJudgement] = Field(default_factory=list)
    agreed: list[DocumentAgreed] = Field(default_factory=list)
    measurements: list[DocumentMeasurement] = Field(default_factory=list)
    priorities: list[DocumentPriority] = Field(default_factory=list)
    orderings: list[DocumentOrdering] = Field(default_factory=list)
    interactions: list[DocumentInteraction] = Field(default_factory=list)


class DocumentRanking(Shape):
    method: MethodKey
    params: dict[str, JsonValue] = Field(default_factory=dict)
    round: Count | None = None
    comparison: Ordinal | None = None
    planned: bool = False
    outdated: bool = False
    requested_by: Label = ""
    created_at: Moment
    error: Text | None = None
    result: RankingResult | None = Field(None, description="Null if the run failed")


class DocumentHistoryEntry(Shape):
    at: Moment
    actor: Label
    action: Annotated[Name, Field(max_length=40)]
    subject: Text = ""
    chain: Code | None = None
    effect: Annotated[Label, Field(max_length=64)] = ""
    criterion: Annotated[Label, Field(max_length=40)] = ""
    before: dict[str, JsonValue] = Field(default_factory=dict)
    after: dict[str, JsonValue] = Field(default_factory=dict)


class DocumentComment(Shape):
    chain: Code
    author: Label = ""
    at: Moment
    edited_at: Moment | None = None
    text: Text


class DocumentAction(ActionFacts):
    chain: Code
    owner: Label = Field("", description="A name; it is never tied to an account")
    created_at: Moment | None = None
    completed_at: Moment | None = Field(None, description="When it was marked as completed")


class DocumentRevision(Shape):
    number: Ordinal
    note: Text = ""
    frozen_by: Label = ""
    frozen_at: Moment
    warnings_acknowledged: bool = False
    circumstances: Circumstances = Field(default_factory=Circumstances)
    approvals: list[ApprovalRecord] = Field(default_factory=list, max_length=MOST_APPROVERS)
    document: dict[str, Any] = Field(description="A study document with no revisions of its own")


class Withheld(Shape):
    """What the export left out to keep an open round blind, or names hidden."""

    unrevealed_answers: Annotated[int, Field(ge=0)] = 0
    names: bool = False
    note: Text = ""


class DocumentHead(Shape):
    format: Literal["team-fmea-study"]
    version: Literal[1]


class StudyDocument(StudyHeader, DocumentHead):
    withheld: Withheld | None = None
    scales: list[ScaleDefinition] = Field(default_factory=list)
    criteria: list[DocumentCriterion] = Field(max_length=limits.CRITERIA)
    method_of_record: MethodOfRecord | None = None
    columns: list[ColumnDefinition] = Field(default_factory=list, max_length=limits.CUSTOM_COLUMNS)
    experts: list[DocumentExpert] = Field(default_factory=list, max_length=limits.EXPERTS)
    processes: list[DocumentProcess] = Field(default_factory=list)
    effects: list[DocumentEffect] = Field(default_factory=list)
    deletions: list[DocumentDeletion] = Field(default_factory=list)
    rounds: list[DocumentRound] = Field(default_factory=list)
    comments: list[DocumentComment] = Field(default_factory=list)
    actions: list[DocumentAction] = Field(default_factory=list, max_length=limits.ACTIONS)
    defects: list[Defect] = Field(default_factory=list, max_length=limits.DEFECTS)
    defect_period: Period | None = None
    rankings: list[DocumentRanking] = Field(default_factory=list)
    revisions: list[DocumentRevision] = Field(default_factory=list)
    history: list[DocumentHistoryEntry] = Field(default_factory=list)
