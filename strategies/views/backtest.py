"""How well the ageing forecast would have done on the district's own inspections."""

from typing import TYPE_CHECKING, Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridgeplan import formats
from bridgeplan.access import Request, fetch
from bridgeplan.listing import TENTHS, Column, Listing
from bridgeplan.views.shortcuts import refusals_as_messages
from bridges.forms import FilterForm
from bridges.models import District
from strategies import backtest_figures, backtest_wording, engine_input

if TYPE_CHECKING:
    from analysis.ageing.backtest import Backtest

TEMPLATE = "plans/backtest.html"


class CutOffForm(FilterForm):
    until = forms.TypedChoiceField(label=gettext_lazy("Last year that the fit sees"), coerce=int)


def _listing(district: District, result: "Backtest", title: str) -> Listing:
    bridges = {row.code: row for row in district.bridges.values_list("code", "name", "pk", named=True)}
    numbers = {
        "years_ahead": _("Years ahead"),
        "last_known": _("Last known CI"),
        "mean": _("Forecast CI"),
        "low": _("5th percentile"),
        "high": _("95th percentile"),
        "actual": _("Actual CI"),
    }
    fitted = _("Fitted on the inspections up to the end of %(year)s.") % {"year": formats.year(result.until_year)}
    sample = [_("Synthetic sample data. These bridges do not exist.")] if district.is_sample else []
    return Listing(
        title,
        [
            Column(_("Code"), "bridge", sort="code", link=lambda f: reverse("bridge", args=[bridges[f.bridge].pk])),
            Column(_("Name"), lambda f: bridges[f.bridge].name, sort="name"),
            *(Column(label, name, TENTHS, sort=name) for name, label in numbers.items()),
            Column(_("Actual less forecast"), lambda f: f.actual - f.mean, TENTHS, sort="miss"),
        ],
        sorted((f for f in result.forecasts if f.bridge in bridges), key=lambda f: f.actual - f.mean),
        notes=lambda: [*sample, fitted, *backtest_wording.scores(result)],
        headlines=[backtest_wording.verdict(result)],
    )


def backtest(request: Request, pk: int) -> HttpResponse:
    district = fetch(request, District, pk)
    from analysis.ageing import backtest as engine  # it loads the compiler

    title = f"{district} {_('Ageing back-test')}"
    context: dict[str, Any] = {"district": district, "title": title, "menu": "backtest"}
    with refusals_as_messages(request):
        inputs = engine_input.snapshot(district).inputs
        records = engine_input.records_to_learn_from(inputs)
        p = inputs.parameters
        if not (years := engine.cut_off_years(records, p)):
            return render(request, TEMPLATE, {**context, "least_bridges": p.group_min_bridges})
        choices = [(year, formats.year(year)) for year in sorted(years)]
        context["filters"] = form = CutOffForm({"until": request.GET.get("until") or years[0]}, until=choices)
        if form.is_valid():
            result = engine.backtest(records, p, form.value("until"))
            context.update(
                result=result,
                verdict=backtest_wording.verdict(result),
                scope=backtest_wording.scope(district, result),
                figures=[backtest_figures.falls_by_level(result), backtest_figures.against_actual(result)],
            )
            return _listing(district, result, title).respond(request, TEMPLATE, context)
    return render(request, TEMPLATE, context)
