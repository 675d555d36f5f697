from typing import Any

from rest_framework import serializers

from analysis.arrays import PRESENT, sampling_error
from bridgeplan.api import VisibleKey
from bridges.models import District
from bridges.models.district import MAX_AMOUNT, Preset
from bridges.serializers import version_field
from strategies.models import BridgePlan, Plan, Run, Scenario
from strategies.packing import unpack_arrays
from strategies.wording import PROBABILITIES


class StartSerializer(serializers.Serializer):
    district = VisibleKey(queryset=District.objects.all())


class RunSerializer(serializers.ModelSerializer):
    plans: Any = serializers.PrimaryKeyRelatedField(many=True, read_only=True)
    is_stale = serializers.BooleanField(read_only=True)
    synthetic = serializers.BooleanField(source="district.is_sample", read_only=True)

    class Meta:
        model = Run
        fields = [
            *("id", "district", "synthetic", "scenario", "plans", "created_at", "username", "seconds", "is_stale"),
            *("format_version", "engine_version", "first_year", "seed", "preset", "parameters", "pins"),
            *("bridge_count", "unplanned", "assumed", "cost_methods"),
        ]


class PlanSerializer(serializers.ModelSerializer):
    district = serializers.IntegerField(source="run.district_id", read_only=True)
    synthetic = serializers.BooleanField(source="run.district.is_sample", read_only=True)
    first_year = serializers.IntegerField(source="run.first_year", read_only=True)
    gap = serializers.FloatField(read_only=True)
    expected_cost = serializers.FloatField(read_only=True)
    is_approved = serializers.BooleanField(read_only=True)

    class Meta:
        model = Plan
        fields = [
            *(
                "id",
                "run",
                "district",
                "synthetic",
                "years",
                "first_year",
                "is_approved",
                "objective",
                "lower_bound",
                "gap",
            ),
            *("expected_cost", "maintenance", "rebuilding", "user_cost", "backlog", "penalty"),
            *("due_bridges", "overdue_bridges", "risk_by_hazard", "yearly", "convergence"),
        ]


def _years() -> serializers.ListField:
    return serializers.ListField(child=serializers.IntegerField(), read_only=True)


class BridgePlanSerializer(serializers.ModelSerializer):
    bridge = serializers.CharField(source="risk.code", read_only=True)
    name = serializers.CharField(source="risk.name", read_only=True)
    section = serializers.CharField(source="risk.section", read_only=True)
    due_year = serializers.IntegerField(source="risk.due_year", read_only=True, allow_null=True)
    residual_life = serializers.IntegerField(source="risk.residual_life", read_only=True, allow_null=True)
    urgent_defects = serializers.IntegerField(source="risk.urgent_defects", read_only=True)
    assumptions = serializers.JSONField(source="risk.assumptions", read_only=True)
    probabilities = serializers.SerializerMethodField(
        help_text="Without repair and by plan year, with standard errors."
    )
    repair_years = _years()
    overdue_years = _years()

    class Meta:
        model = BridgePlan
        fields = [
            *("id", "plan", "bridge", "name", "section", "repair_years", "overdue_years", "draws", "spend"),
            *("expected_cost", "maintenance", "rebuilding", "user_cost", "backlog", "penalty", "own_best"),
            *("due_year", "residual_life", "urgent_defects", "assumptions", "probabilities"),
        ]

    def get_probabilities(self, row: BridgePlan) -> dict[str, Any]:
        curves, lives = unpack_arrays(row.risk.curves), row.plan.run.parameters["lives"]
        shares = {name: curves[name][PRESENT, 1 : row.plan.years + 1].astype(float).round(6) for name in PROBABILITIES}
        return {
            name: {"value": share.tolist(), "standard_error": sampling_error(share, lives).round(6).tolist()}
            for name, share in shares.items()
        }


class PinSerializer(serializers.Serializer):
    bridge = serializers.CharField(max_length=100)
    year = serializers.IntegerField(min_value=1, max_value=50)
    repair = serializers.BooleanField()


class ScenarioChangeSerializer(serializers.Serializer):
    version = version_field()
    name = serializers.CharField(max_length=100, required=False)
    budgets = serializers.ListField(
        child=serializers.FloatField(min_value=0, max_value=MAX_AMOUNT, allow_null=True), required=False, max_length=50
    )
    preset = serializers.ChoiceField(Preset.choices, required=False)
    changed_parameters = serializers.DictField(required=False)
    pins = serializers.ListField(child=PinSerializer(), required=False, max_length=5000)


class CloneSerializer(serializers.Serializer):
    base = VisibleKey(queryset=Plan.objects.all(), help_text="The plan to clone.")
    name = serializers.CharField(max_length=100)


class ScenarioSerializer(serializers.ModelSerializer):
    class Meta:
        model = Scenario
        fields = [
            "id",
            "district",
            "base",
            "name",
            "version",
            "analyzed_version",
            "budgets",
            "preset",
            "changed_parameters",
            "pins",
        ]
