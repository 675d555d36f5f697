"""The charts of the ageing forecast's back-test."""

from collections import defaultdict
from statistics import fmean
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from bridgeplan import charts
from bridgeplan.charts import BLUE, GREY, ORANGE
from strategies.figures import Figure

if TYPE_CHECKING:
    from analysis.ageing.backtest import Backtest

CLASS_POINTS = 10


def falls_by_level(result: "Backtest") -> Figure:
    classes = defaultdict(list)
    for each in result.forecasts:
        classes[min(int(each.last_known // CLASS_POINTS) * CLASS_POINTS, 100 - CLASS_POINTS)].append(each)
    lows = sorted(classes)
    names = [f"{low}–{low + CLASS_POINTS}<br>({len(classes[low]):,})" for low in lows]
    forecast = [round(fmean(each.last_known - each.mean for each in classes[low]), 2) for low in lows]
    actual = [round(fmean(each.last_known - each.actual for each in classes[low]), 2) for low in lows]
    traces = [
        charts.patterned_bars(_("Forecast fall"), names, forecast, BLUE, ""),
        charts.patterned_bars(_("Actual fall"), names, actual, ORANGE, "/"),
    ]
    return charts.figure(
        _("Mean fall in CI, forecast and actual"),
        traces,
        _("Last CI that the fit saw (number of bridges)"),
        _("Mean fall (points)"),
        xaxis={"type": "category"},
        barmode="group",
    )


def against_actual(result: "Backtest") -> Figure:
    forecast = [round(each.mean, 1) for each in result.forecasts]
    actual = [round(each.actual, 1) for each in result.forecasts]
    ends = [min(forecast + actual), max(forecast + actual)]
    traces = [charts.dots(_("Bridges"), forecast, actual), charts.line(_("Exact"), ends, ends, GREY, dash="dot")]
    return charts.figure(
        _("Each bridge's reading against its forecast"), traces, _("Forecast CI"), _("Actual CI"), hovermode="closest"
    )
