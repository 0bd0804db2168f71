from django.urls import URLPattern, URLResolver, include, path

from risk.api import actions as actions_api
from risk.api import audit as audit_api
from risk.api import consensus as consensus_api
from risk.api import defects as defects_api
from risk.api import effects as effects_api
from risk.api import exchange as exchange_api
from risk.api import history as history_api
from risk.api import judging as judging_api
from risk.api import opinions as opinions_api
from risk.api import rankings as rankings_api
from risk.api import reuse as reuse_api
from risk.api import revisions as revisions_api
from risk.api import scales as scales_api
from risk.api import scoring_sheets as offline_api
from risk.api import studies as studies_api
from risk.api import worksheet as worksheet_api
from risk.pages import audit, defects, history, reuse, revisions
from risk.pages.actions import views as actions
from risk.pages.consensus import views as consensus
from risk.pages.consensus import workshop_views as workshop
from risk.pages.effects import views as effects
from risk.pages.exchange import views as exchange
from risk.pages.judging import answer_views as answers
from risk.pages.judging import offline
from risk.pages.judging import views as judging
from risk.pages.rankings import comparison_views as comparing
from risk.pages.rankings import views as rankings
from risk.pages.scales import views as scales
from risk.pages.studies import team_views as team
from risk.pages.studies import views as studies
from risk.pages.worksheet import views as worksheet
from risk.urls import columns, controls, files, grid, navigation, record, structure, upkeep
from risk.worksheet import shapes
from risk.worksheet.structure import CHAIN, FAILURE_MODE, PROCESS, Kind

_PARTS = (columns, controls, files, grid, navigation, record, structure, upkeep)

study_pages = [
    *(route for part in _PARTS for route in part.study_pages),
    path("settings/", studies.study_settings, name="study-settings"),
    path("rounds/<int:number>/scoring-sheet/", offline.scoring_sheet, name="scoring-sheet"),
    path("rounds/<int:number>/offline/", offline.offline, name="offline"),
    path("history/", history.history, name="history"),
    path("copy/", reuse.copy, name="copy"),
    path("actions/", actions.action_list, name="actions"),
    path("actions/new/", actions.new_action, name="new-action"),
    path("actions/<int:action_id>/", actions.edit_action, name="action"),
    path("actions/round/", actions.after_action_round, name="after-action-round"),
    path("actions/forecast/", actions.forecast, name="forecast"),
    path("outcomes/", actions.outcome_list, name="outcomes"),
    path("chains/<int:row_id>/achieved/", actions.enter_achieved, name="achieved"),
    path("chains/<int:row_id>/justification/", audit.justify, name="justify"),
    path("chains/<int:row_id>/severity/", audit.explain_severity, name="explain-severity"),
    path("findings/", audit.findings, name="audit"),
    path("reviews/", audit.record_review, name="review"),
    path("revisions/", revisions.revision_list, name="revisions"),
    path("revisions/new/", revisions.freeze, name="freeze"),
    path("revisions/<int:number>/", revisions.revision_detail, name="revision"),
    path("revisions/<int:number>/changes/", revisions.revision_changes, name="revision-changes"),
    path("revisions/<int:number>/report/", revisions.revision_file, name="revision-report"),
    path("team/", team.team_page, name="team"),
    path("team/add/", team.add_member, name="add-member"),
    path("team/<int:member_id>/", team.edit_member, name="edit-member"),
    path("invitations/", team.invite, name="invite"),
    path(
        "invitations/<int:invitation_id>/revoke/", team.revoke_invitation, name="revoke-invitation"
    ),
    path("worksheet/", worksheet.worksheet, name="worksheet"),
    path("effects/", effects.effect_list, name="effects"),
    path("effects/<int:effect_id>/", effects.effect_page, name="effect"),
    path("deleted/", worksheet.deleted, name="deleted"),
    path("deleted/<int:deletion_id>/restore/", worksheet.restore, name="restore"),
    path("criteria/", scales.criterion_list, name="criteria"),
    path("criteria/<str:key>/", scales.edit_criterion, name="edit-criterion"),
    path("defects/", defects.defect_log, name="defects"),
    path("defects/period/", defects.period, name="defect-period"),
    path("defects/<int:defect_id>/remove/", defects.remove, name="remove-defect"),
    path("comparisons/new/", comparing.new_comparison, name="new-comparison"),
    path("comparisons/<int:number>/", comparing.comparison, name="comparison"),
    path("scales/", scales.scales, name="scales"),
    path("scales/<str:key>/", scales.edit_scale, name="edit-scale"),
    path("rounds/", judging.round_list, name="rounds"),
    path("rounds/<int:number>/", judging.round_detail, name="round"),
    path("rounds/<int:number>/progress/", judging.round_progress, name="round-progress"),
    path("rounds/<int:number>/rate/", answers.score, name="score"),
    path("rounds/<int:number>/prioritise/", answers.prioritise, name="prioritise"),
    path("rounds/<int:number>/order/", answers.order, name="order"),
    path("rounds/<int:number>/interact/", answers.interact, name="interact"),
    path("rounds/<int:number>/ballot/", judging.ballot, name="ballot"),
    path("rounds/<int:number>/close/", judging.close_round, name="close-round"),
    path("rounds/<int:number>/agreement/", consensus.agreement, name="agreement"),
    path("rounds/<int:number>/accept/", consensus.accept_undisputed, name="accept-undisputed"),
    path("rounds/<int:number>/further/", consensus.further_round, name="further-round"),
    path("rounds/<int:number>/projector/", workshop.projector, name="projector"),
    path("rounds/<int:number>/workshop/", workshop.participant, name="workshop"),
    path("chains/<int:row_id>/", consensus.chain_page, name="chain"),
    path("chains/<int:row_id>/confirm/", consensus.confirm_rating, name="confirm-rating"),
    path("experts/<int:expert_id>/", team.weigh_expert, name="weigh-expert"),
    path("rankings/", rankings.ranking_list, name="rankings"),
    path("rankings/<int:ranking_id>/", rankings.ranking_detail, name="ranking"),
    path("rankings/<int:ranking_id>/progress/", rankings.ranking_progress, name="ranking-progress"),
]
pages = [
    *navigation.pages,
    *upkeep.pages,
    path("", studies.home, name="home"),
    path("actions/", actions.my_actions, name="my-actions"),
    path("overview/", audit.lead_overview, name="overview"),
    path("studies/new/", studies.new_study, name="new-study"),
    path("studies/import/", exchange.import_study, name="import"),
    path("uploads/<int:upload_id>/", exchange.preview, name="preview"),
    path("imports/<int:job_id>/", exchange.import_job, name="import-job"),
    path("samples/<slug:key>/", exchange.open_sample, name="sample"),
    path("studies/<int:study_id>/", include(study_pages)),
]


def _row_routes(plural: str, kind: Kind, new: type) -> list[URLPattern]:
    views = worksheet_api.row_views(kind, new)
    return [
        path(f"{plural}/", views["list"], name=plural),
        path(f"{plural}/<int:row_id>/", views["detail"], name=f"{plural}-detail"),
        path(f"{plural}/<int:row_id>/move/", views["move"], name=f"{plural}-move"),
        path(f"{plural}/<int:row_id>/duplicate/", views["copy"], name=f"{plural}-duplicate"),
    ]


study_api = [
    *(route for part in _PARTS for route in part.study_api),
    path("", studies_api.StudyDetail.as_view(), name="study"),
    path("next-step/", studies_api.NextStep.as_view(), name="next-step"),
    path("rounds/<int:number>/scoring-sheet/", offline_api.ScoringSheet.as_view(), name="sheet"),
    path("history/", history_api.History.as_view(), name="history"),
    path("copy/", reuse_api.Copy.as_view(), name="copy"),
    path("actions/", actions_api.ActionList.as_view(), name="actions"),
    path("actions/<int:action_id>/", actions_api.ActionDetail.as_view(), name="action"),
    path("actions/round/", actions_api.AfterActionRound.as_view(), name="after-action-round"),
    path("outcomes/", actions_api.Outcomes.as_view(), name="outcomes"),
    path("risk-over-time/", actions_api.RiskOverTime.as_view(), name="risk-over-time"),
    path("findings/", audit_api.Findings.as_view(), name="findings"),
    path("reviews/", audit_api.PeriodicReview.as_view(), name="reviews"),
    path("revisions/", revisions_api.RevisionList.as_view(), name="revisions"),
    path("revisions/<int:number>/", revisions_api.RevisionDetail.as_view(), name="revision"),
    path(
        "revisions/<int:number>/decision/",
        revisions_api.RevisionDecision.as_view(),
        name="decision",
    ),
    path(
        "revisions/<int:number>/changes/", revisions_api.RevisionChanges.as_view(), name="changes"
    ),
    path("revisions/<int:number>/report/", revisions_api.RevisionReport.as_view(), name="report"),
    path("members/", studies_api.MemberList.as_view(), name="members"),
    path("members/<int:member_id>/", studies_api.MemberDetail.as_view(), name="member"),
    path("experts/", studies_api.ExpertList.as_view(), name="experts"),
    path("invitations/", studies_api.InvitationList.as_view(), name="invitations"),
    path(
        "invitations/<int:invitation_id>/",
        studies_api.InvitationDetail.as_view(),
        name="invitation",
    ),
    path("criteria/", scales_api.CriterionList.as_view(), name="criteria"),
    path("criteria/<str:key>/", scales_api.CriterionDetail.as_view(), name="criterion"),
    path("defects/", defects_api.DefectList.as_view(), name="defects"),
    path("defects/<int:defect_id>/", defects_api.DefectDetail.as_view(), name="defect"),
    path("defects/period/", defects_api.DefectSumming.as_view(), name="defect-period"),
    path("defects/contradictions/", defects_api.Contradictions.as_view(), name="contradictions"),
    path("scales/", scales_api.ScaleList.as_view(), name="scales"),
    path("scales/<str:key>/", scales_api.ScaleDetail.as_view(), name="scale"),
    *_row_routes("processes", PROCESS, shapes.NewProcess),
    *_row_routes("failure-modes", FAILURE_MODE, shapes.NewFailureMode),
    *_row_routes("chains", CHAIN, shapes.NewChain),
    path("effects/", effects_api.EffectList.as_view(), name="effects"),
    path("effects/<int:effect_id>/", effects_api.EffectDetail.as_view(), name="effect"),
    path(
        "effects/<int:effect_id>/merge/", effects_api.EffectMerging.as_view(), name="merge-effect"
    ),
    path("worksheet/", worksheet_api.Worksheet.as_view(), name="worksheet"),
    path("worksheet/<int:row_id>/", worksheet_api.WorksheetLine.as_view(), name="line"),
    path("worksheet/rows/", worksheet_api.WorksheetPaste.as_view(), name="paste"),
    path("confirmations/", worksheet_api.RatingConfirmations.as_view(), name="confirmations"),
    path("deletions/", worksheet_api.DeletionList.as_view(), name="deletions"),
    path(
        "deletions/<int:deletion_id>/restore/",
        worksheet_api.DeletionRestore.as_view(),
        name="restore",
    ),
    path("rounds/", judging_api.RoundList.as_view(), name="rounds"),
    path("rounds/<int:number>/", judging_api.RoundDetail.as_view(), name="round"),
    path("rounds/<int:number>/progress/", judging_api.RoundProgress.as_view(), name="progress"),
    path("rounds/<int:number>/judgements/", judging_api.Judgements.as_view(), name="judgements"),
    path("rounds/<int:number>/priorities/", opinions_api.Priorities.as_view(), name="priorities"),
    path("rounds/<int:number>/orderings/", opinions_api.Orderings.as_view(), name="orderings"),
    path(
        "rounds/<int:number>/interactions/",
        opinions_api.Interactions.as_view(),
        name="interactions",
    ),
    path("rounds/<int:number>/reveal/", judging_api.RoundReveal.as_view(), name="reveal"),
    path("rounds/<int:number>/revote/", judging_api.RoundRevote.as_view(), name="revote"),
    path("rounds/<int:number>/close/", judging_api.RoundClosing.as_view(), name="close"),
    path(
        "rounds/<int:number>/agreement/", consensus_api.AgreementReview.as_view(), name="agreement"
    ),
    path("rounds/<int:number>/cells/", consensus_api.AgreementCells.as_view(), name="cells"),
    path("rounds/<int:number>/agreed/", consensus_api.Agreed.as_view(), name="agreed"),
    path("rounds/<int:number>/accept/", consensus_api.Undisputed.as_view(), name="undisputed"),
    path("rounds/<int:number>/further/", consensus_api.FurtherRound.as_view(), name="further"),
    path("rounds/<int:number>/workshop/", consensus_api.Workshop.as_view(), name="workshop"),
    path("chains/<int:row_id>/comments/", consensus_api.Comments.as_view(), name="comments"),
    path("experts/<int:expert_id>/", studies_api.ExpertDetail.as_view(), name="expert"),
    path("methods/", rankings_api.MethodAdvice.as_view(), name="advice"),
    path("comparisons/", rankings_api.ComparisonList.as_view(), name="comparisons"),
    path("comparisons/<int:number>/", rankings_api.ComparisonDetail.as_view(), name="comparison"),
    path("rankings/", rankings_api.RankingList.as_view(), name="rankings"),
    path("rankings/<int:ranking_id>/", rankings_api.RankingDetail.as_view(), name="ranking"),
]
api: list[URLPattern | URLResolver] = [
    *navigation.api,
    *upkeep.api,
    path("studies/", studies_api.StudyList.as_view(), name="studies"),
    path("studies/import/", exchange_api.StudyImport.as_view(), name="import"),
    path("studies/<int:study_id>/", include(study_api)),
    path("imports/<int:job_id>/", exchange_api.ImportProgress.as_view(), name="import-job"),
    path("actions/", actions_api.OwnActions.as_view(), name="my-actions"),
    path("overview/", audit_api.Overview.as_view(), name="overview"),
    path("suggestions/", reuse_api.Suggestions.as_view(), name="suggestions"),
    path("waiting/", studies_api.Waiting.as_view(), name="waiting"),
    path("invitations/accept/", studies_api.InvitationAcceptance.as_view(), name="accept"),
    path("samples/", exchange_api.SampleList.as_view(), name="samples"),
    path("samples/<slug:key>/", exchange_api.SampleCopy.as_view(), name="sample"),
    path("methods/", rankings_api.MethodList.as_view(), name="methods"),
]
