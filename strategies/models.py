"""A run is written once and never changed. It keeps all that it was made from, so it can be read and repeated."""

from functools import cached_property
from typing import Any

import numpy as np
from django.db import models, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.arrays import Bools
from analysis.optimize.problem import gap
from analysis.parameters import Parameters
from analysis.parameters import preset as parameters_of
from analysis.records import HAZARDS
from analysis.treatments.catalogue import Treatment, treatments_of
from bridgeplan.models import Change, DistrictQuerySet, User
from bridgeplan.refusals import Conflict
from bridges.models import District
from bridges.models.district import Preset
from strategies.stored_rows import (
    DefectRow,
    NeedRangeRow,
    SensitivityRow,
    ShortfallRow,
    SkillRow,
    TreatmentSpend,
    WorkRow,
)

RUN_FORMAT = 1  # a single-repair run
TREATMENTS_FORMAT = 2
BATCH = 500  # rows to an INSERT


def masks_of(years: Bools) -> list[int]:
    """One mask for each row of [bridge, year]."""
    return list((years.astype(np.int64) << np.arange(years.shape[1])).sum(axis=1).tolist())


def years_in(mask: int) -> list[int]:
    return [year for year in range(1, mask.bit_length()) if mask >> year & 1]


def spend_by_year(draws: list[list[float]], hazard: str = "") -> dict[int, float]:
    """With a hazard, only the repairs that spend on it, and only that part."""
    if not hazard:
        return {int(year): sum(parts) for year, *parts in draws}
    part = 1 + HAZARDS.index(hazard)
    return {int(draw[0]): draw[part] for draw in draws if draw[part] >= 0.5}


def work_tag(treatment: str, year: int | None = None) -> str:
    """How `BridgePlan.work_tags` names a work. Without a year, it is the start of every tag of that treatment."""
    return f"<{treatment}:" if year is None else f"<{treatment}:{year}>"


def with_treatment(rows: Any, treatment: str, year: int | None = None) -> Any:
    """The rows of a plan in which that treatment starts: in that year, or in any."""
    return rows.filter(work_tags__contains=work_tag(treatment, year))


class WrittenOnce(models.Model):
    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(f"A stored {type(self).__name__} never changes.")
        super().save(*args, **kwargs)


class Run(WrittenOnce):
    district = models.ForeignKey(District, models.CASCADE, related_name="runs")
    scenario = models.ForeignKey("Scenario", models.RESTRICT, null=True, related_name="runs")
    created_at = models.DateTimeField(default=timezone.now)
    username = models.CharField(max_length=150, blank=True)  # blank for the command line
    seconds = models.FloatField()
    format_version = models.PositiveSmallIntegerField(default=RUN_FORMAT)
    engine_version = models.CharField(max_length=20)
    revision = models.PositiveIntegerField()  # of the district's records, when they were read
    first_year = models.IntegerField()
    seed = models.BigIntegerField()
    preset = models.CharField(max_length=20, choices=Preset)
    has_own_budget = models.BooleanField(default=False)  # not the district's
    parameters = models.JSONField()
    pins = models.JSONField(default=list)
    bridge_count = models.PositiveIntegerField()
    unplanned = models.JSONField()  # [{code, name}]
    assumed = models.JSONField()  # [{field, rule, count}]
    cost_methods = models.JSONField()  # {hazard: method}
    # The rest is of runs with treatments.
    origin = models.CharField(max_length=10, blank=True, default="")  # fresh, held or replanned
    least_gain = models.FloatField(null=True)  # NT$ that moving a work of the earlier plan had to save
    changed_model = models.BooleanField(default=False)  # the district's first, after single-repair runs
    assumed_condition_share = models.FloatField(null=True)  # of the bridges, whose CI rests on no inspection
    ageing_skill: "models.JSONField[SkillRow | None]" = models.JSONField(null=True)  # None without enough history

    objects = DistrictQuerySet.as_manager()

    class Meta:
        verbose_name = _("run")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return gettext("Run %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def is_stale(self) -> bool:
        return self.revision != self.district.revision

    @property
    def has_treatments(self) -> bool:
        return self.format_version >= TREATMENTS_FORMAT

    @property
    def predates_treatments(self) -> bool:
        """Its records were read before there were treatments, so they lack the defects and the scope of past work."""
        if self.scenario is not None:
            return self.scenario.base.run.predates_treatments
        return "plan_model" not in self.parameters

    @cached_property
    def catalogue(self) -> dict[str, Treatment]:
        """The treatments by key, as they were then. A single-repair run has none."""
        return treatments_of(self.parameters["treatments"]) if self.has_treatments else {}

    @property
    def rests_on_assumed_condition(self) -> bool:
        return (self.assumed_condition_share or 0) > 0.5

    @property
    def ageing_loses(self) -> bool:
        return bool(self.ageing_skill and self.ageing_skill["loses"])

    @property
    def sensitivity(self) -> SensitivityRow | None:
        """None until the assumptions have been tried."""
        return self.trials.result if self.has_treatments and hasattr(self, "trials") else None

    @property
    def assumed_count(self) -> int:
        return sum(each["count"] for each in self.assumed)

    def calendar_year(self, plan_year: int) -> int:
        return self.first_year + plan_year - 1


class RunDetail(WrittenOnce):
    """The bulky part of a run, which lists never load."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="detail")
    snapshot = models.BinaryField()
    cost_models = models.JSONField()
    ageing_fits = models.JSONField()
    as_earlier = models.JSONField(null=True)  # the plan with treatments, for a later run to start from

    def __str__(self) -> str:
        return str(self.run)


class PlanQuerySet(DistrictQuerySet["Plan"]):
    def newest_first(self) -> "PlanQuerySet":
        """Scenarios aside. Of two runs that overlapped, the one that read the later records wins."""
        return self.filter(run__scenario=None).order_by("-run__revision", "-run_id", "years")

    def with_run(self) -> "PlanQuerySet":
        return self.select_related("run__district", "run__scenario", "approval")

    def current(self, districts: Any, years: int | None = None) -> "PlanQuerySet":
        """Each district's current plan of that length; without a length, its latest run's shortest."""
        plans = Plan.objects.newest_first().filter(run__district=models.OuterRef("pk"))
        latest = (plans.filter(years=years) if years else plans).values("pk")[:1]
        return self.filter(pk__in=districts.annotate(plan=models.Subquery(latest)).values("plan"))

    def official_of(self, district: District) -> "Plan | None":
        return self.with_run().filter(run__district=district, approval__isnull=False).order_by("-approval").first()

    def current_of(self, district: District, years: int | None = None) -> "Plan | None":
        plans = self.with_run().newest_first().filter(run__district=district)
        return (plans.filter(years=years) if years else plans).first()


class Plan(WrittenOnce):
    """Totals are present values in NT$.

    With treatments, `maintenance` is the works, `rebuilding` the failures, and `backlog` all that comes after
    the horizon. There is then no penalty.
    """

    district_path = "run__district"

    run = models.ForeignKey(Run, models.CASCADE, related_name="plans")
    years = models.PositiveSmallIntegerField()
    objective = models.FloatField()
    lower_bound = models.FloatField()
    maintenance = models.FloatField()
    rebuilding = models.FloatField()
    user_cost = models.FloatField()
    backlog = models.FloatField()
    penalty = models.FloatField()
    due_bridges = models.PositiveIntegerField()  # in the first year
    overdue_bridges = models.PositiveIntegerField()
    risk_by_hazard = models.JSONField()
    yearly = models.JSONField()  # a YearRow for each year; with treatments, a TreatmentYearRow
    convergence = models.JSONField()
    # The rest is of plans with treatments.
    emergency = models.FloatField(default=0)
    cost_without_work = models.FloatField(null=True)
    shortfall: "models.JSONField[list[ShortfallRow]]" = models.JSONField(default=list)  # the most urgent first
    unfunded_bridges = models.PositiveIntegerField(default=0)
    spend_by_treatment: "models.JSONField[list[TreatmentSpend]]" = models.JSONField(default=list)
    need_range: "models.JSONField[NeedRangeRow | None]" = models.JSONField(null=True)

    objects = PlanQuerySet.as_manager()

    class Meta:
        verbose_name = _("plan")
        ordering = ["-run_id", "years"]
        unique_together = [("run", "years")]

    def __str__(self) -> str:
        name = self.run.scenario.name if self.run.scenario else self.run
        return gettext("%(name)s, %(years)s years") % {"name": name, "years": self.years}

    def get_absolute_url(self) -> str:
        return reverse("matrix", args=[self.pk])

    def rows_with_risks(self) -> Any:
        """Naming the run keeps the database from reading other runs' risks for the join."""
        return self.rows.filter(risk__run=self.run_id)

    @property
    def gap(self) -> float:
        return gap(self.objective, self.lower_bound)

    @property
    def expected_cost(self) -> float:
        return self.objective - self.penalty

    @property
    def spend(self) -> float:
        return sum(year["spend"] for year in self.yearly)

    @property
    def need(self) -> float:
        return sum(year["need"] for year in self.yearly)

    @property
    def shortfall_amount(self) -> float:
        return sum(row["amount"] for row in self.shortfall)

    @property
    def has_budget(self) -> bool:
        return any(year["budget"] is not None for year in self.yearly)

    @property
    def assumed_budget_years(self) -> int:
        return sum(year["assumed"] for year in self.yearly)

    @property
    def is_approved(self) -> bool:
        return hasattr(self, "approval")

    def approve(self, user: User) -> None:
        with transaction.atomic():
            district = self.run.district.lock()
            if Approval.objects.filter(plan=self).exists():
                raise Conflict(gettext("This plan has already been approved."))
            Approval.objects.create(plan=self, username=user.username, name=str(user))
            facts = {"run": self.run_id, "years": self.years, "objective": self.objective}
            Change.of(user, self, Change.Action.APPROVED, {}, facts, district=district).save()


class Approval(WrittenOnce):
    """A district's latest approval makes its official plan. An approved plan cannot be deleted."""

    plan = models.OneToOneField(Plan, models.PROTECT, related_name="approval")
    username = models.CharField(max_length=150)
    name = models.CharField(max_length=150)
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.plan)

    @property
    def is_official(self) -> bool:
        return not Approval.objects.filter(plan__run__district=self.plan.run.district_id, pk__gt=self.pk).exists()


class BridgeRisk(WrittenOnce):
    """One bridge in one run. It names the bridge by its code, so that it outlives the record."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="risks")
    code = models.CharField(max_length=100)
    name = models.CharField(max_length=200)
    section = models.CharField(max_length=100)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    rebuilding_cost = models.FloatField()
    due_year = models.PositiveSmallIntegerField(null=True)  # without repair; None if later than simulated
    residual_life = models.PositiveSmallIntegerField(null=True)  # without work; None if over 100, and it may be 0
    urgent_defects = models.PositiveIntegerField()
    assumed_count = models.PositiveSmallIntegerField()
    assumptions = models.JSONField()  # [[field, value, rule]]
    # Without repair, indexed by plan year.
    p_md = models.JSONField()
    p_ms = models.JSONField()
    p_me = models.JSONField()
    # Packed arrays. In a single-repair run they are [state, years elapsed, …]. With treatments they are
    # [years elapsed, …] without work, and `mean_ci`, `mean_ssi`, `mean_ci_without_work` and
    # `mean_ssi_without_work` are [plan year], of which 0 is unused.
    curves = models.BinaryField()
    # The rest is of runs with treatments.
    ci = models.FloatField(null=True)  # at the start of year 1
    ssi = models.FloatField(null=True)  # None also for a bridge that crosses no water
    ci_assumed = models.BooleanField(default=False)
    ssi_assumed = models.BooleanField(default=False)
    life_cause = models.CharField(max_length=10, blank=True, default="")  # the hazard that ends `residual_life`
    collapse_life = models.PositiveSmallIntegerField(null=True)  # the report's residual life; None if over 100
    defects: "models.JSONField[list[DefectRow]]" = models.JSONField(default=list)  # those that are open

    class Meta:
        unique_together = [("run", "code")]

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()


class BridgePlan(WrittenOnce):
    """One row of the strategy matrix. Bit t of a mask stands for plan year t."""

    district_path = "plan__run__district"

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="rows")
    risk = models.ForeignKey(BridgeRisk, models.CASCADE, related_name="plans")
    repair_mask = models.BigIntegerField()  # the years in which work starts
    overdue_mask = models.BigIntegerField()  # with treatments: from a missed deadline until the work starts
    draws = models.JSONField()  # [[year, ageing, flood, earthquake]]: what is paid, at each year's prices
    spend = models.FloatField()
    spend_ageing = models.FloatField()
    spend_flood = models.FloatField()
    spend_earthquake = models.FloatField()
    expected_cost = models.FloatField()
    maintenance = models.FloatField()
    rebuilding = models.FloatField()
    user_cost = models.FloatField()
    backlog = models.FloatField()
    penalty = models.FloatField()
    own_best = models.JSONField()  # an OwnBest
    # The rest is of plans with treatments.
    works: "models.JSONField[list[WorkRow]]" = models.JSONField(default=list)  # that start within the horizon
    work_tags = models.TextField(blank=True, default="")  # of those works, for `with_treatment` to search
    emergency = models.FloatField(default=0)
    life_with_plan = models.PositiveSmallIntegerField(null=True)  # None if over 100
    life_with_plan_cause = models.CharField(max_length=10, blank=True, default="")
    # Of a bridge that is unfunded within the horizon. The cost is at that year's prices.
    emergency_year = models.PositiveSmallIntegerField(null=True)
    emergency_cost = models.FloatField(null=True)
    emergency_cause = models.CharField(max_length=10, blank=True, default="")

    objects = DistrictQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        # Without it PostgreSQL finds a plan's first page by reading every earlier plan.
        indexes = [models.Index(fields=["plan", "id"])]

    def __str__(self) -> str:
        return str(self.risk)

    def get_absolute_url(self) -> str:
        return reverse("bridge_plan", args=[self.pk])

    @property
    def repair_years(self) -> list[int]:
        return years_in(self.repair_mask)

    @cached_property
    def spend_by_year(self) -> dict[int, float]:
        return spend_by_year(self.draws)

    @property
    def overdue_years(self) -> list[int]:
        return years_in(self.overdue_mask)

    @property
    def is_unfunded(self) -> bool:
        return self.emergency_year is not None


class Scenario(models.Model):
    """A plan's own records under other budgets, parameters or fixed work."""

    district = models.ForeignKey(District, models.CASCADE, related_name="scenarios")
    base = models.ForeignKey(Plan, models.RESTRICT, related_name="scenarios")
    name = models.CharField(_("name"), max_length=100)
    budgets = models.JSONField()  # one for each plan year; null for no limit
    preset = models.CharField(max_length=20, choices=Preset)
    changed_parameters = models.JSONField(default=dict)
    pins = models.JSONField(default=list)  # [PinRow]
    version = models.PositiveIntegerField(default=1)
    analyzed_version = models.PositiveIntegerField(default=0)
    username = models.CharField(max_length=150)
    created_at = models.DateTimeField(default=timezone.now)

    objects = DistrictQuerySet.as_manager()

    class Meta:
        verbose_name = _("scenario")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("scenario", args=[self.pk])

    @property
    def subject(self) -> str:
        return f"scenario:{self.pk}"

    @property
    def model_preset(self) -> str:
        """The preset that it is analyzed under. Before there were treatments, "recommended" meant single repairs."""
        if self.preset == Preset.RECOMMENDED and self.base.run.predates_treatments:
            return Preset.SINGLE_REPAIR.value
        return self.preset

    def parameters(self) -> Parameters:
        return parameters_of(self.model_preset, self.changed_parameters)

    def catalogue(self) -> dict[str, Treatment]:
        """Empty under the single-repair model."""
        parameters = self.parameters()
        return treatments_of(parameters.treatments) if parameters.plan_model == "treatments" else {}

    def latest_plan(self) -> Plan | None:
        return Plan.objects.with_run().filter(run__scenario=self).first()


class BudgetCurve(models.Model):
    plan = models.OneToOneField(Plan, models.CASCADE, primary_key=True, related_name="curve")
    points = models.JSONField()  # [{budget, expected_cost, objective, overdue_bridges}]
    sufficient_budget = models.FloatField(null=True)

    def __str__(self) -> str:
        return str(self.plan)


class AssumptionTrials(models.Model):
    """A run's plans are views of one plan, so they share these."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="trials")
    result: "models.JSONField[SensitivityRow]" = models.JSONField()

    def __str__(self) -> str:
        return str(self.run)


class CachedResult(models.Model):
    """A simulation or a trained model, under the digest of its inputs. Any row may be deleted at any time."""

    key = models.CharField(max_length=100, primary_key=True)
    content = models.BinaryField()
    used_on = models.DateField(db_index=True)

    def __str__(self) -> str:
        return self.key
