"""Clone a plan, edit the clone, and turn it into the engine's input."""

import json
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from analysis.parameters import preset
from analysis.records import Pin
from bridgeplan.models import Change, User
from bridgeplan.refusals import Conflict, Refusal
from strategies import earlier_plans, scenario_rules
from strategies.engine_input import Snapshot
from strategies.models import Approval, Plan, Scenario
from strategies.packing import unpack_snapshot


def clone(plan: Plan, name: str, user: User) -> Scenario:
    run = plan.run
    defaults = json.loads(json.dumps(preset(run.preset).as_dict()))
    changes = {key: value for key, value in run.parameters.items() if value != defaults[key] and key != "plan_model"}
    return Scenario.objects.create(
        district=run.district,
        base=plan,
        name=name,
        budgets=[year["budget"] for year in plan.yearly],
        preset=run.preset,
        changed_parameters=changes,
        pins=run.pins,
        username=user.username,
    )


def _check(scenario: Scenario) -> None:
    years = scenario.base.years
    if "plan_model" in scenario.changed_parameters:
        raise Refusal(_("The plan model follows the preset. Change the preset instead."))
    scenario.parameters()
    if len(scenario.budgets) != years:
        raise Refusal(_("The scenario needs a budget for each of its %(years)s years.") % {"years": years})
    scenario_rules.check(scenario)


def edit(scenario: Scenario, user: User, version: int, **values: Any) -> None:
    before = {name: getattr(scenario, name) for name in values}
    values = json.loads(json.dumps(values))
    for name, value in values.items():
        setattr(scenario, name, value)
    _check(scenario)
    with transaction.atomic():
        if not Scenario.objects.filter(pk=scenario.pk, version=version).update(version=F("version") + 1, **values):
            raise Conflict(_("Someone changed this scenario after you opened it. Nothing was saved."))
        Change.of(user, scenario, Change.Action.UPDATED, before, values, district=scenario.district).save()
    scenario.version = version + 1


def delete(scenario: Scenario, user: User) -> None:
    with transaction.atomic():
        scenario.district.lock()
        if Approval.objects.filter(plan__run__scenario=scenario).exists():
            raise Conflict(_("A plan of this scenario was approved, so it is kept."))
        if Scenario.objects.filter(base__run__scenario=scenario).exists():
            raise Conflict(_("Other scenarios were cloned from this one. Delete them first."))
        Change.of(user, scenario, Change.Action.DELETED, {"name": scenario.name}, {}, district=scenario.district).save()
        scenario.runs.all().delete()
        scenario.delete()


def _budgets(scenario: Scenario, taken: Snapshot) -> list[tuple[float | None, bool]]:
    """Each year's budget, and whether it is assumed. A plan with treatments runs on past the scenario's years.

    Those later years keep their budgets, unless the scenario changed its last year: they then repeat that.
    """
    years = len(scenario.budgets)
    before = list(zip(taken.inputs.budgets, taken.assumed_budgets, strict=True))
    own = [
        (budget, was_assumed and budget == was)
        for budget, (was, was_assumed) in zip(scenario.budgets, before[:years], strict=True)
    ]
    later = before[years:]
    if scenario.budgets[-1] != taken.inputs.budgets[years - 1]:
        later = [(scenario.budgets[-1], True)] * len(later)
    return own + later


def snapshot_of(scenario: Scenario) -> Snapshot:
    """The records are those of the plan that was cloned, so that only the scenario's changes differ."""
    base = scenario.base
    taken = unpack_snapshot(base.run.detail.snapshot)
    budgets = _budgets(scenario, taken)
    parameters = scenario.parameters()
    inputs = replace(
        taken.inputs,
        budgets=tuple(budget for budget, _assumed in budgets),
        horizons=(base.years,),
        parameters=parameters,
        pins=tuple(Pin(**pin) for pin in scenario.pins),
        earlier=earlier_plans.as_earlier(base) if parameters.plan_model == "treatments" else None,
    )
    assumed_budgets = tuple(assumed for _budget, assumed in budgets)
    return replace(taken, inputs=inputs, preset=scenario.model_preset, assumed_budgets=assumed_budgets)
