from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.api.studies import NextStepSerializer
from risk.audit.summary import finding_counts
from risk.judging.news import news_for
from risk.next_steps import next_step
from risk.rankings.first_rows import first_rows
from risk.rankings.record import list_of_record
from risk.ratings.map_cells import risk_map_of
from risk.revisions.seven_steps import seven_steps
from risk.revisions.trend import trend_of


class StepSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    state = serializers.CharField(help_text="done, current or open.")
    note = serializers.CharField(allow_blank=True)


class ActionInBriefSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    description = serializers.CharField()
    status = serializers.CharField()
    due = serializers.DateField(allow_null=True)
    days_late = serializers.IntegerField()


class FirstRowSerializer(serializers.Serializer):
    rank = serializers.IntegerField()
    score = serializers.FloatField()
    chain = serializers.CharField(source="chain.code")
    failure_mode = serializers.CharField(source="chain.failure_mode.name", allow_blank=True)
    cause = serializers.CharField(source="chain.cause", allow_blank=True)
    priority = serializers.CharField(allow_null=True)
    high_severity = serializers.BooleanField()
    ratings = serializers.DictField(child=serializers.FloatField(allow_null=True))
    actions = ActionInBriefSerializer(many=True)
    justified = serializers.BooleanField(source="is_justified")


class FixFirstSerializer(serializers.Serializer):
    method = serializers.CharField(source="record.method.key")
    outdated = serializers.BooleanField(source="record.is_updating", help_text="Ask again.")
    error = serializers.CharField(source="record.error", allow_blank=True)
    ranked = serializers.IntegerField()
    unranked = serializers.IntegerField()
    warnings = serializers.IntegerField(help_text="How many the list has.")
    rows = FirstRowSerializer(many=True)


class MapCellSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="The worksheet's filter `cell` takes it.")
    severity = serializers.FloatField()
    occurrence = serializers.FloatField()
    chains = serializers.IntegerField()
    high = serializers.IntegerField()
    medium = serializers.IntegerField()
    low = serializers.IntegerField()
    high_severity = serializers.IntegerField()


class RiskMapSerializer(serializers.Serializer):
    cells = MapCellSerializer(many=True)
    unplaced = serializers.IntegerField(help_text="Chains that lack severity or occurrence.")


class RiskTotalSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="before, revision, now or planned.")
    name = serializers.CharField(source="label")
    chains = serializers.IntegerField()
    rated = serializers.IntegerField(help_text="Only these count in the other figures.")
    high = serializers.IntegerField()
    medium = serializers.IntegerField()
    low = serializers.IntegerField()
    total_rpn = serializers.FloatField()


class FindingCountSerializer(serializers.Serializer):
    code = serializers.CharField()
    title = serializers.CharField()
    count = serializers.IntegerField()


class NewsLineSerializer(serializers.Serializer):
    who = serializers.CharField()
    kind = serializers.CharField()
    count = serializers.IntegerField()
    text = serializers.CharField()
    chain = serializers.CharField(allow_null=True)


class NewsSerializer(serializers.Serializer):
    since = serializers.DateTimeField(allow_null=True, help_text="Your last visit to the page.")
    lines = NewsLineSerializer(many=True)
    more = serializers.IntegerField()


class StudyOverviewSerializer(serializers.Serializer):
    next_step = NextStepSerializer()
    steps = StepSerializer(many=True)
    fix_first = FixFirstSerializer()
    map = RiskMapSerializer(allow_null=True)
    trend = RiskTotalSerializer(many=True)
    findings = FindingCountSerializer(many=True)
    news = NewsSerializer()


class StudyOverview(StudyApiView):
    @extend_schema(summary="The facts of the study's front page", responses=StudyOverviewSerializer)
    def get(self, request: Request, study_id: int) -> Response:
        member, study = self.member, self.member.study
        facts = {
            "fix_first": first_rows(list_of_record(study)),
            "next_step": next_step(member, of_record=True),
            "steps": seven_steps(study),
            "map": risk_map_of(study),
            "trend": trend_of(study),
            "findings": finding_counts(study),
            "news": news_for(member),
        }
        return Response(StudyOverviewSerializer(facts).data)
