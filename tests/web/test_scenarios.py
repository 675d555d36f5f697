import pytest
from django.core.management import call_command
from django.urls import reverse

from strategies.models import Plan, Run, Scenario
from strategies.packing import pack_snapshot, unpack_snapshot
from tests import factories
from tests.web.conftest import as_opened


@pytest.fixture
def scenario(engineer, plan):
    engineer.post(reverse("clone", args=[plan.pk]), {"name": "trial"})
    return Scenario.objects.get()


@pytest.fixture
def tried(engineer, scenario, work):
    def with_changes(**pages):
        for page, values in pages.items():
            address = reverse(f"scenario_{page}", args=[scenario.pk])
            assert engineer.post(address, as_opened(engineer.get(address), **values)).status_code == 302
        engineer.post(reverse("analyze_scenario", args=[scenario.pk]))
        work()
        return scenario.latest_plan()

    return with_changes


def years_of(plan):
    return {row.risk.code: row.repair_years for row in plan.rows.all()}


def test_a_clone_reproduces_its_plan_whatever_has_become_of_the_records(district, plan, tried):
    district.bridges.all().delete()
    again = tried()
    assert (again.objective, years_of(again)) == (plan.objective, years_of(plan))
    assert Plan.objects.current_of(district) == plan


def test_a_snapshot_survives_being_stored(plan):
    snapshot = unpack_snapshot(plan.run.detail.snapshot)
    assert unpack_snapshot(pack_snapshot(snapshot)) == snapshot
    assert snapshot.inputs.bridges[1].readings[0].ci == 82


def test_a_scenario_changes_budgets_and_parameters_and_is_compared(engineer, district, plan, tried):
    poorer = tried(budgets={"level": "0"}, parameters={"ci_threshold": 70})
    assert poorer.spend == 0
    assert poorer.run.parameters["ci_threshold"] == 70
    page = engineer.get(reverse("compare", args=[district.pk]), {"a": plan.pk, "b": poorer.pk})
    assert "CI repair threshold" in page.text
    assert page.context["listing"]["page"].paginator.count == sum(map(bool, years_of(plan).values()))


def test_a_repair_can_be_fixed_and_forbidden(plan, tried):
    assert 1 in years_of(plan)["B000"]
    assert 2 not in years_of(plan)["B005"]
    tried(pins={"bridge": "B000", "year": 1, "rule": "forbid"})
    years = years_of(tried(pins={"bridge": "B005", "year": 2, "rule": "fix"}))
    assert 1 not in years["B000"]
    assert 2 in years["B005"]


def test_fixed_work_beyond_the_budget_is_refused_naming_the_year(engineer, scenario, tried):
    assert tried(budgets={"year_3": "10"}, pins={"bridge": "B001", "year": 3, "rule": "fix"}) is None
    assert "2029: The repairs fixed in plan year 3 need" in engineer.get(scenario.get_absolute_url()).text


def test_an_approved_scenario_cannot_be_deleted(engineer, manager, scenario, tried):
    manager.post(reverse("approve", args=[tried().pk]))
    assert "so it is kept" in engineer.post(reverse("delete_scenario", args=[scenario.pk]), follow=True).text


def test_a_deleted_scenario_takes_its_runs(engineer, plan, scenario, tried):
    tried()
    engineer.post(reverse("delete_scenario", args=[scenario.pk]))
    assert list(Run.objects.all()) == [plan.run]


def test_the_budget_curves_smallest_budget_leaves_none_overdue(engineer, plan, tried, work):
    engineer.post(reverse("budget_curve", args=[plan.pk]))
    work()
    page = engineer.get(reverse("budget_curve", args=[plan.pk]))
    curve = page.context["curve"]
    assert "The smallest level budget found" in page.text
    assert all(point["overdue_bridges"] for point in curve.points if point["budget"] < curve.sufficient_budget)
    assert tried(budgets={"level": f"{curve.sufficient_budget:.0f}"}).overdue_bridges == 0


def test_pruning_keeps_what_is_approved_current_or_cloned(manager, district, plan, scenario):
    approved, _old, current = (factories.analyze(district) for _ in range(3))
    approved.plans.first().approve(manager.user)
    call_command("prune", days=1)
    assert Run.objects.count() == 4
    call_command("prune", days=0)
    assert set(Run.objects.all()) == {plan.run, approved, current}
