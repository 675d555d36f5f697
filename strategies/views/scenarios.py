"""Scenarios, and two plans side by side."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from bridgeplan import formats
from bridgeplan.access import Request, fetch
from bridgeplan.listing import WHOLE, Column, Listing, own_page
from bridgeplan.models import Role
from bridgeplan.views.jobs import unfinished
from bridgeplan.views.shortcuts import form_page, posted, refusals_as_messages
from bridges.forms import FilterForm
from bridges.models import District
from bridges.models.base import version_in
from strategies import comparison, figures, scenarios, tasks, work_wording
from strategies.forms.parameter_labels import LABELS
from strategies.forms.parameters import ParametersForm, shown
from strategies.forms.scenarios import BudgetsForm, NameForm, PinForm
from strategies.matrix import identity_columns
from strategies.models import Plan, Scenario
from strategies.rounding import Rounding

_SCENARIOS = Scenario.objects.select_related("district", "base__run__scenario")
_OFFERED_PLANS = 200


def index(request: Request, pk: int) -> HttpResponse:
    district = fetch(request, District, pk)
    columns = [
        Column(_("Scenario"), "name", link=own_page),
        Column(_("Cloned from"), "base", link=lambda scenario: own_page(scenario.base)),
        Column(_("Analyzed as it stands"), lambda scenario: scenario.version == scenario.analyzed_version),
        Column(_("User"), "username"),
        Column(_("Time"), lambda scenario: formats.moment(scenario.created_at)),
    ]
    plan = Plan.objects.current_of(district)
    context = {
        "district": district,
        "menu": "scenarios",
        "intro": _(
            "A scenario tries other budgets, parameters or fixed work on a plan's records. "
            "It never replaces the current plan."
        ),
        "links": [(_("Compare plans"), reverse("compare", args=[pk]))],
        "actions": [(_("Clone the current plan"), reverse("clone", args=[plan.pk]))]
        if plan and request.user.is_engineer
        else [],
    }
    return Listing(f"{district} {_('Scenarios')}", columns, _SCENARIOS.filter(district=district)).respond(
        request, "list.html", context
    )


def clone(request: Request, pk: int) -> HttpResponse:
    plan, form = fetch(request, Plan.objects.with_run(), pk, Role.ENGINEER), NameForm(posted(request))
    context = {
        "title": _("Clone %(plan)s") % {"plan": plan},
        "district": plan.run.district,
        "back": own_page(plan),
        "menu": "scenarios",
    }
    return form_page(
        request, form, lambda: own_page(scenarios.clone(plan, form.cleaned_data["name"], request.user)), **context
    )


def detail(request: Request, pk: int) -> HttpResponse:
    scenario = fetch(request, _SCENARIOS, pk)
    run, budgets = scenario.base.run, [budget for budget in scenario.budgets if budget is not None]
    names = dict(run.risks.filter(code__in=[pin["bridge"] for pin in scenario.pins]).values_list("code", "name"))
    catalogue = scenario.catalogue()
    context = {
        "scenario": scenario,
        "has_treatments": bool(catalogue),
        "keeps_former_model": scenario.model_preset != scenario.preset,
        "district": scenario.district,
        "plan": scenario.latest_plan(),
        "budget_range": " – ".join(dict.fromkeys(formats.money(end(budgets)) for end in (min, max)))
        if budgets
        else _("no limit"),
        "changes": [(LABELS[name], shown(name, value)) for name, value in scenario.changed_parameters.items()],
        "pins": [
            (pin, names.get(pin["bridge"], ""), run.calendar_year(pin["year"]), work_wording.rule_of(pin, catalogue))
            for pin in scenario.pins
        ],
        "progress": unfinished(scenario.subject, request),
    }
    return render(request, "plans/scenario.html", context)


def _edit(request: Request, scenario: Scenario, form: Any, title: str, changes: Any) -> HttpResponse:
    def save() -> str:
        scenarios.edit(scenario, request.user, version_in(form.cleaned_data["seen"]), **changes())
        return own_page(scenario)

    context = {
        "title": f"{scenario}: {title}",
        "district": scenario.district,
        "back": own_page(scenario),
        "menu": "scenarios",
    }
    return form_page(request, form, save, **context)


def budgets(request: Request, pk: int) -> HttpResponse:
    scenario = fetch(request, _SCENARIOS, pk, Role.ENGINEER)
    form = BudgetsForm(posted(request), scenario)
    return _edit(request, scenario, form, _("Budgets"), form.changes)


def pins(request: Request, pk: int) -> HttpResponse:
    scenario = fetch(request, _SCENARIOS, pk, Role.ENGINEER)
    form = PinForm(posted(request), scenario)
    title = _("Fix or forbid work") if scenario.catalogue() else _("Fix or forbid a repair")
    return _edit(request, scenario, form, title, form.changes)


def parameters(request: Request, pk: int) -> HttpResponse:
    scenario = fetch(request, _SCENARIOS, pk, Role.ENGINEER)
    form = ParametersForm(posted(request), scenario.preset, scenario.changed_parameters, scenario.version)
    return _edit(
        request,
        scenario,
        form,
        _("Parameters"),
        lambda: {"preset": form.cleaned_data["preset"], "changed_parameters": form.changes},
    )


@require_POST
def analyze(request: Request, pk: int) -> HttpResponse:
    scenario = fetch(request, _SCENARIOS, pk, Role.ENGINEER)
    with refusals_as_messages(request):
        tasks.queue_scenario(scenario, request.user)
    return redirect(scenario)


@require_POST
def delete(request: Request, pk: int) -> HttpResponse:
    scenario = fetch(request, _SCENARIOS, pk, Role.ENGINEER)
    with refusals_as_messages(request):
        scenarios.delete(scenario, request.user)
    return redirect("scenarios", scenario.district_id)


class CompareFilter(FilterForm):
    a = forms.TypedChoiceField(label=gettext_lazy("Plan A"), coerce=int, required=False, choices=[("", "—")])
    b = forms.TypedChoiceField(label=gettext_lazy("Plan B"), coerce=int, required=False, choices=[("", "—")])


def compare(request: Request, pk: int) -> HttpResponse:
    district = fetch(request, District, pk)
    of_district = Plan.objects.with_run().filter(run__district=district)
    asked = [int(value) for name in "ab" if (value := request.GET.get(name, "")).isdecimal() and len(value) < 18]
    plans = {plan.pk: plan for plan in (*of_district[:_OFFERED_PLANS], *of_district.filter(pk__in=asked))}
    options = [(key, f"{plan} ({formats.moment(plan.run.created_at)})") for key, plan in plans.items()]
    filters = CompareFilter(request.GET, a=options, b=options)
    context: dict[str, Any] = {"district": district, "filters": filters}
    if not (filters.value("a") and filters.value("b")):
        return render(request, "plans/compare.html", context)
    pair = first, second = [plans[filters.value(name)] for name in "ab"]
    has_treatments = first.run.has_treatments or second.run.has_treatments
    context.update(
        pair=pair,
        is_like_for_like=(first.years, first.run.first_year) == (second.years, second.run.first_year),
        is_same_model=first.run.has_treatments == second.run.has_treatments,
        has_treatments=has_treatments,
        totals=comparison.totals(first, second),
        spending=comparison.spending(first, second),
        parameters=[
            (label, *(shown(name, plan.run.parameters[name]) for plan in pair))
            for name, label in LABELS.items()
            if all(name in plan.run.parameters for plan in pair)
            and first.run.parameters[name] != second.run.parameters[name]
        ],
        figures=figures.comparison(pair),
    )
    rounding = Rounding.of(first.run, second.run, ending=request.GET.get("format"))
    headings = (_("Works, A"), _("Works, B")) if has_treatments else (_("Repair years, A"), _("Repair years, B"))
    columns = [
        *identity_columns(),
        Column(headings[0], lambda difference: difference.schedules[0], css="wrap"),
        Column(headings[1], lambda difference: difference.schedules[1], css="wrap"),
        rounding.column(Column(_("Change in expected cost (NT$)"), "change", WHOLE)),
    ]
    differences = comparison.differences(first, second)
    listing = Listing(f"{district} {_('Compare plans')}", columns, differences, notes=filters.in_words)
    return listing.respond(request, "plans/compare.html", context)
