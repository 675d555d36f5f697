"""Single-bridge strategies: the list, and a bridge's page."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from bridgeplan import formats
from bridgeplan.access import Request, fetch
from bridgeplan.listing import PERCENT, WHOLE, Column, Listing
from bridges.models import Bridge, District
from bridges.views.records import bridge_facts
from strategies import figures, wording
from strategies.engine_input import HORIZONS
from strategies.forms.filters import StrategyFilter, section_choices
from strategies.matrix import identity_columns, named
from strategies.models import BridgePlan, Plan
from strategies.views.plans import DEFAULT_PROBABILITY_YEAR, probability

_BRIDGES = Bridge.objects.select_related("district", "section").prefetch_related("inspections__ratings", "repairs")
_ROWS = BridgePlan.objects.select_related("risk", "plan__run__district", "plan__run__scenario")
_LISTED = ("code", "name", "section", "urgent_defects", "due_year", "residual_life", "assumed_count")


def strategies(request: Request) -> HttpResponse:
    districts = District.objects.visible_to(request.user).planned()
    choices = {
        "district": [(d.pk, str(d)) for d in districts],
        "years": [(n, _("%(years)s years") % {"years": n}) for n in HORIZONS],
    }
    # The sections on offer are those of the plans chosen, so the form is read twice.
    first = StrategyFilter({name: request.GET.get(name) for name in choices}, **choices)
    district = districts.filter(pk=first.value("district")).first() if first.value("district") else None
    chosen = districts.filter(pk=district.pk) if district else districts
    plans = Plan.objects.with_run().current(chosen, first.value("years")).in_bulk()
    runs = [plan.run_id for plan in plans.values()]
    filters = StrategyFilter(request.GET, section=section_choices(runs), **choices)
    filters.fields["by_year"].widget.attrs["placeholder"] = DEFAULT_PROBABILITY_YEAR
    year = filters.value("by_year") or DEFAULT_PROBABILITY_YEAR

    rows = BridgePlan.objects.filter(plan__in=list(plans), risk__run__in=runs)
    rows = named(rows, filters.value("q"), filters.value("section"))
    rows = rows.select_related("risk").only(
        "plan_id", "expected_cost", "maintenance", "rebuilding", *(f"risk__{name}" for name in _LISTED)
    )
    chances = []
    for name, label in zip(("p_md", "p_ms", "p_me"), wording.HAZARDS.values(), strict=True):
        rows = rows.annotate(**{name: probability(name, year)})
        if (above := filters.value(name)) is not None:
            rows = rows.filter(**{f"{name}__gt": above / 100})
        chances.append(Column(_("%(hazard)s by year %(year)s") % {"hazard": label, "year": year}, name, PERCENT, name))

    def due(row: BridgePlan) -> Any:
        return (
            formats.year_number(plans[row.plan_id].run.calendar_year(row.risk.due_year)) if row.risk.due_year else None
        )

    columns = [
        *identity_columns(),
        *(
            []
            if district
            else [Column(_("District"), lambda row: plans[row.plan_id].run.district, sort="plan__run__district")]
        ),
        *chances,
        Column(_("Life-cycle cost (NT$)"), "expected_cost", WHOLE, "expected_cost"),
        Column(_("Repair cost (NT$)"), "maintenance", WHOLE, "maintenance"),
        Column(_("Rebuilding risk (NT$)"), "rebuilding", WHOLE, "rebuilding"),
        Column(_("Year due"), due, "0", "risk__due_year"),
        Column(_("Residual life (years)"), lambda row: row.risk.residual_life or "> 100", "0", "risk__residual_life"),
        Column(_("Assumed values"), "risk.assumed_count", WHOLE, "risk__assumed_count"),
    ]
    intro = _(
        "Probabilities, the year due and the residual life are without repair. Costs are present values under the plan."
    )
    lives = min((plan.run.parameters["lives"] for plan in plans.values()), default=0)
    if lives:
        intro += " " + _("A probability's sampling error is at most ±%(error)s (95%% confidence).") % {
            "error": formats.percent(0.98 / lives**0.5)
        }
    sources = [f"{plan.run.district}: {plan}" for plan in plans.values()]
    title = f"{district or ''} {_('Single-bridge strategies')}".strip()
    listing = Listing(
        title,
        columns,
        rows if filters.is_valid() else rows.none(),
        notes=lambda: [intro, *filters.in_words(), *sources],
        frozen_columns=2,
    )
    return listing.respond(
        request, "list.html", {"district": district, "filters": filters, "intro": intro, "menu": "strategies"}
    )


def _reasons(row: BridgePlan) -> list[str]:
    """Why the district's plan does not follow the bridge's own best plan."""
    run, reasons = row.plan.run, []
    for pin in run.pins:
        if pin["bridge"] == row.risk.code:
            text = (
                _("The scenario fixes a repair in %(year)s.")
                if pin["repair"]
                else _("The scenario forbids a repair in %(year)s.")
            )
            reasons.append(text % {"year": formats.year(run.calendar_year(pin["year"]))})
    for year, amount in row.own_best["draws"]:
        facts = row.plan.yearly[year - 1]
        if (
            facts["budget"] is not None
            and amount > (left := facts["budget"] - facts["spend"] + row.spend_by_year.get(year, 0)) + 0.02
        ):
            details = {
                "year": formats.year(run.calendar_year(year)),
                "amount": formats.money(amount),
                "left": formats.money(left),
            }
            reasons.append(
                _("Money was short in %(year)s: the repair needs %(amount)s, and the other bridges leave %(left)s.")
                % details
            )
    return reasons or [_("The two plans cost nearly the same, and the search stopped at this one.")]


def _strategy(row: BridgePlan) -> dict[str, Any]:
    run, own = row.plan.run, dict(row.own_best["draws"])
    planned = row.spend_by_year
    return {
        "row": row,
        "plan": row.plan,
        "due": run.calendar_year(row.risk.due_year) if row.risk.due_year else None,
        "overdue": [run.calendar_year(year) for year in row.overdue_years],
        "schedule": [(run.calendar_year(year), planned.get(year), own.get(year)) for year in sorted({*own, *planned})],
        "reasons": _reasons(row) if set(own) != set(planned) else [],
        "shift_cost": max(row.expected_cost + row.penalty - row.own_best["objective"], 0),
        "assumptions": [
            (wording.field_label(field), wording.assumed_value(value), wording.RULES[rule])
            for field, value, rule in row.risk.assumptions
        ],
        "figures": figures.bridge(row),
    }


def _page(request: Request, district: District, record: Bridge | None, row: BridgePlan | None) -> HttpResponse:
    context = {
        "district": district,
        "title": row or record,
        **(bridge_facts(record) if record else {}),
        **(_strategy(row) if row else {}),
    }
    return render(request, "plans/bridge.html", context)


def bridge(request: Request, pk: int) -> HttpResponse:
    record = fetch(request, _BRIDGES, pk)
    plan = Plan.objects.current_of(record.district)
    return _page(request, record.district, record, _ROWS.filter(plan=plan, risk__code=record.code).first())


def bridge_plan(request: Request, pk: int) -> HttpResponse:
    row = fetch(request, _ROWS, pk)
    district = row.plan.run.district
    return _page(request, district, _BRIDGES.filter(district=district, code=row.risk.code).first(), row)
