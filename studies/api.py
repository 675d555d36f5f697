from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from bridgeplan.api import DistrictViewSet, JobSerializer, VisibleKey, WholeNumber, accepted, router
from bridges.models import District
from studies import tasks
from studies.models import StudyRun
from studies.registry import all_studies


class StudyRunSerializer(serializers.ModelSerializer):
    is_sample = serializers.BooleanField(source="district.is_sample")
    is_stale = serializers.BooleanField()

    class Meta:
        model = StudyRun
        fields = ["id", "district", "study", "is_sample", "is_stale", "settings", "summary", "created_at"]


class StudyResultSerializer(StudyRunSerializer):
    result = serializers.JSONField()

    class Meta(StudyRunSerializer.Meta):
        fields = [*StudyRunSerializer.Meta.fields, "format", "engine_version", "result"]


class StartStudySerializer(serializers.Serializer):
    district = VisibleKey(queryset=District.objects.all())
    study = serializers.ChoiceField(list(all_studies()))
    settings = serializers.DictField(default=dict, help_text="Those that differ from the study's defaults.")


class StudyRunFilter(django_filters.FilterSet):
    district = WholeNumber()
    study = django_filters.CharFilter()


class Studies(DistrictViewSet):
    """Starting a study answers with the job to follow. When that is done, its `result.study` is the run."""

    queryset = StudyRun.objects.listed()
    filterset_class = StudyRunFilter
    write_role = tasks.ROLE

    def get_serializer_class(self) -> Any:
        return StudyResultSerializer if self.action == "retrieve" else StudyRunSerializer

    @extend_schema(request=StartStudySerializer, responses={202: JobSerializer})
    def create(self, request: Any) -> Response:
        values = self.valid(StartStudySerializer)
        study = all_studies()[values["study"]]
        return accepted(
            tasks.queue_study(study, values["district"], study.form.settle(values["settings"]), request.user)
        )


router.register("studies", Studies, "api-study")
