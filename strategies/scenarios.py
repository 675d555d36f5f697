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
from strategies.engine_input import Snapshot
from strategies.models import Approval, Plan, Scenario
from strategies.packing import unpack_snapshot


def clone(plan: Plan, name: str, user: User) -> Scenario:
    run = plan.run
    defaults = json.loads(json.dumps(preset(run.preset).as_dict()))
    return Scenario.objects.create(
        district=run.district,
        base=plan,
        name=name,
        budgets=[year["budget"] for year in plan.yearly],
        preset=run.preset,
        changed_parameters={key: value for key, value in run.parameters.items() if value != defaults[key]},
        pins=run.pins,
        username=user.username,
    )


def _check(scenario: Scenario) -> None:
    years = scenario.base.years
    preset(scenario.preset, scenario.changed_parameters)
    if len(scenario.budgets) != years:
        raise Refusal(_("The scenario needs a budget for each of its %(years)s years.") % {"years": years})
    codes = {pin["bridge"] for pin in scenario.pins}
    for code in sorted(codes - set(scenario.base.run.risks.filter(code__in=codes).values_list("code", flat=True))):
        raise Refusal(_("The bridge %(code)s is not in this plan.") % {"code": code})
    places = {(pin["bridge"], pin["year"]) for pin in scenario.pins if 1 <= pin["year"] <= years}
    if len(places) < len(scenario.pins):
        raise Refusal(_("A bridge can have one rule a year, within the years of the plan."))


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


def snapshot_of(scenario: Scenario) -> Snapshot:
    """The records are those of the plan that was cloned, so that only the scenario's changes differ."""
    base = scenario.base
    taken = unpack_snapshot(base.run.detail.snapshot)
    inputs = replace(
        taken.inputs,
        budgets=tuple(scenario.budgets),
        horizons=(base.years,),
        parameters=preset(scenario.preset, scenario.changed_parameters),
        pins=tuple(Pin(**pin) for pin in scenario.pins),
    )
    assumed = (
        year["assumed"] and year["budget"] == budget for year, budget in zip(base.yearly, scenario.budgets, strict=True)
    )
    return replace(taken, inputs=inputs, preset=scenario.preset, assumed_budgets=tuple(assumed))
