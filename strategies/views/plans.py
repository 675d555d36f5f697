"""Group strategies: the matrix, a year's work list, the map, and approval."""

from functools import partial
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db.models import FloatField
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeplan import formats
from bridgeplan.access import Request, fetch
from bridgeplan.listing import WHOLE, Column, Listing
from bridgeplan.models import Role
from bridgeplan.views.jobs import unfinished
from bridgeplan.views.shortcuts import refusals_as_messages
from bridges.models import District
from bridges.taiwan import COAST
from strategies import figures, tasks, wording
from strategies.forms.filters import MapFilter, MatrixFilter, WorkFilter, section_choices, year_choices
from strategies.matrix import Matrix, identity_columns, named, repaired_in
from strategies.models import Plan

DEFAULT_PROBABILITY_YEAR = 5
_RAMP = ("#B23A32", "#E08A3C", "#E3C565", "#6FA8C9", "#C3CCD3")


def probability(name: str, year: int) -> Cast:
    """A row's probability by that plan year, for the database to filter and sort on."""
    return Cast(KeyTextTransform(str(year), f"risk__{name}"), FloatField())


def _plan(request: Request, pk: int, role: str = Role.STAFF) -> Plan:
    return fetch(request, Plan.objects.with_run(), pk, role)


def _context(request: Request, plan: Plan, tab: str) -> dict[str, Any]:
    """What the heading of every page of a plan shows."""
    run = plan.run
    current = dict(reversed(Plan.objects.newest_first().filter(run__district=run.district).values_list("years", "pk")))
    is_current = current.get(plan.years) == plan.pk
    return {
        "plan": plan,
        "run": run,
        "district": run.district,
        "tab": tab,
        "is_current": is_current,
        "lengths": sorted((current if is_current else dict(run.plans.values_list("years", "pk"))).items()),
        "progress": unfinished(tasks.district_subject(run.district), request) if is_current else None,
    }


def _matrix(request: Request, plan: Plan) -> HttpResponse:
    filters = MatrixFilter(request.GET, section=section_choices([plan.run_id]), year=year_choices(plan))
    table = Matrix(plan, filters, filters.value("show") == "amounts", request.GET.get("format", ""))
    context = {
        **_context(request, plan, "matrix"),
        "filters": filters,
        "unit": table.unit_name,
        "totals": wording.plan_totals(plan),
        "gap": wording.gap_in_words(plan),
        "assumed": wording.assumed_counts(plan.run),
        "cost_methods": [
            (wording.HAZARDS[hazard], wording.COST_METHODS[method]) for hazard, method in plan.run.cost_methods.items()
        ],
        "urgent": plan.run.risks.filter(urgent_defects__gt=0).count(),
        "figure": figures.spending(plan),
    }
    return table.listing().respond(request, "plans/matrix.html", context)


def matrix(request: Request, pk: int) -> HttpResponse:
    return _matrix(request, _plan(request, pk))


def current_matrix(request: Request, pk: int) -> HttpResponse:
    """The address to bookmark: it always shows the district's current plan."""
    district, years = fetch(request, District, pk), request.GET.get("years", "")
    length = int(years) if years.isascii() and years.isdecimal() and len(years) < 3 else None
    if plan := Plan.objects.current_of(district, length):
        return _matrix(request, plan)
    context = {"district": district, "progress": unfinished(tasks.district_subject(district), request)}
    return render(request, "plans/none.html", context)


def _part(hazard: int, row: Any) -> float:
    return float(row.parts[hazard])


def work(request: Request, pk: int) -> HttpResponse:
    plan = _plan(request, pk)
    filters = WorkFilter(request.GET, section=section_choices([plan.run_id]), year=year_choices(plan))
    year = filters.value("year") or 1
    chosen = repaired_in(named(plan.rows_with_risks(), filters.value("q"), filters.value("section")), year)
    chosen = chosen.select_related("risk").defer("risk__curves", "risk__assumptions", "own_best")
    rows = list(chosen) if filters.is_valid() else []
    for row in rows:
        row.parts = next(draw[1:] for draw in row.draws if draw[0] == year)
    rows.sort(key=lambda row: (not row.risk.urgent_defects, -sum(row.parts)))
    parts = [
        Column(_("%(hazard)s (NT$)") % {"hazard": label}, partial(_part, i), WHOLE)
        for i, label in enumerate(wording.HAZARDS.values())
    ]
    columns = [
        *identity_columns(),
        Column(_("Overdue until then"), lambda row: bool(row.overdue_mask >> (year - 1) & 1)),
        *parts,
        Column(_("Total (NT$)"), lambda row: sum(row.parts), WHOLE),
    ]
    sums = [sum(row.parts[i] for row in rows) for i in range(3)]
    totals = [[None, _("Total"), None, None, *sums, sum(sums)]]
    if (budget := plan.yearly[year - 1]["budget"]) is not None:
        totals.append([None, _("Budget"), None, None, None, None, None, budget])
    title = _("%(district)s: work list for %(year)s") % {
        "district": plan.run.district,
        "year": formats.year(plan.run.calendar_year(year)),
    }
    listing = Listing(title, columns, rows, totals, lambda: [*filters.in_words(), *wording.plan_notes(plan)], 2)
    return listing.respond(request, "plans/work.html", {**_context(request, plan, "work"), "filters": filters})


def _repair_classes(plan: Plan) -> list[tuple[str, Any]]:
    def span(first: int, last: int) -> str:
        return " – ".join(
            dict.fromkeys(formats.year(plan.run.calendar_year(year)) for year in (first, min(last, plan.years)))
        )

    spans = [(span(first, last), last) for first, last in ((1, 1), (2, 5), (6, 10), (11, 50)) if first <= plan.years]
    return [*spans, (_("No repair"), None)]


def plan_map(request: Request, pk: int) -> HttpResponse:
    plan = _plan(request, pk)
    colours = [(name, wording.PROBABILITIES[name]) for name in ("p_md", "p_ms", "p_me")]
    filters = MapFilter(request.GET, section=section_choices([plan.run_id]), year=year_choices(plan), colour=colours)
    hazard, year = filters.value("colour"), filters.value("year") or DEFAULT_PROBABILITY_YEAR
    rows = named(plan.rows.all(), filters.value("q"), filters.value("section")).select_related("risk")
    rows = rows.only("plan_id", "repair_mask", "risk__code", "risk__name", "risk__latitude", "risk__longitude")
    rows = rows.annotate(chance=probability(hazard or "p_md", year)) if filters.is_valid() else []
    classes = (
        [("≥ 50%", 0.5), ("20–50%", 0.2), ("5–20%", 0.05), ("1–5%", 0.01), ("< 1%", 0)]
        if hazard
        else _repair_classes(plan)
    )

    def point(row: Any) -> dict[str, Any]:
        if hazard:
            rank, text = (
                next(i for i, (_name, least) in enumerate(classes) if row.chance >= least),
                formats.percent(row.chance),
            )
        else:
            first = min(row.repair_years, default=None)
            rank = next(i for i, (_name, last) in enumerate(classes) if last is None or (first and first <= last))
            text = formats.year(plan.run.calendar_year(first)) if first else _("No repair")
        return {
            "at": [row.risk.latitude, row.risk.longitude],
            "rank": rank,
            "text": f"{row.risk}: {text}",
            "url": row.get_absolute_url(),
        }

    points = [point(row) for row in rows if row.risk.latitude is not None and row.risk.longitude is not None]
    ramp = [*_RAMP[: len(classes) - 1], _RAMP[-1]]
    context = {
        **_context(request, plan, "map"),
        "filters": filters,
        "unplaced": len(rows) - len(points),
        "legend": [(name, colour) for (name, _limit), colour in zip(classes, ramp, strict=True)],
        "map": {
            "coast": COAST,
            "points": points,
            "colours": ramp,
            "tiles": settings.MAP_TILES,
            "credit": settings.MAP_CREDIT,
        },
    }
    return render(request, "plans/map.html", context)


def budget_curve(request: Request, pk: int) -> HttpResponse:
    plan = _plan(request, pk, Role.ENGINEER if request.method == "POST" else Role.STAFF)
    if request.method == "POST":
        with refusals_as_messages(request):
            tasks.queue_budget_curve(plan, request.user)
        return redirect("budget_curve", pk)
    curve = getattr(plan, "curve", None)
    context = {
        **_context(request, plan, "budget_curve"),
        "curve": curve,
        "figures": [*(figures.budget_curve(curve) if curve else []), figures.prices(plan)],
        "progress": unfinished(tasks.curve_subject(plan), request),
    }
    return render(request, "plans/budget_curve.html", context)


@require_POST
def approve(request: Request, pk: int) -> HttpResponse:
    plan = _plan(request, pk, Role.MANAGER)
    with refusals_as_messages(request):
        plan.approve(request.user)
        messages.success(request, _("This is now the district's official plan."))
    return redirect(plan)
