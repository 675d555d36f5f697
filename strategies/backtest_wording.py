"""The back-test of the ageing forecast in words, for its command and its page."""

from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from bridgeplan import formats

if TYPE_CHECKING:
    from analysis.ageing.backtest import Backtest


def _points(**values: float) -> dict[str, str]:
    return {name: formats.number(value, 2) for name, value in values.items()}


def scope(district: object, result: "Backtest") -> str:
    return _("%(district)s: %(count)s bridges, forecast %(years)s years ahead on average.") % {
        "district": district,
        "count": formats.number(len(result.forecasts)),
        "years": formats.number(result.years_ahead, 1),
    }


def verdict(result: "Backtest") -> str:
    if result.loses:
        return _("By root mean square error, the forecast did worse than assuming no change.")
    return _("By root mean square error, the forecast did at least as well as assuming no change.")


def scores(result: "Backtest") -> list[str]:
    shares = {
        "threshold": formats.plain(result.threshold),
        "forecast": formats.percent(result.forecast_share_below),
        "actual": formats.percent(result.actual_share_below),
    }
    return [
        _("Mean fall in CI: forecast %(forecast)s, actual %(actual)s.")
        % _points(forecast=result.forecast_fall, actual=result.actual_fall),
        _("Root mean square error in CI: forecast %(forecast)s, straight line %(line)s, no change %(same)s.")
        % _points(forecast=result.rmse, line=result.straight_line_rmse, same=result.no_change_rmse),
        _("Mean absolute error in CI: forecast %(forecast)s, straight line %(line)s, no change %(same)s.")
        % _points(forecast=result.error, line=result.straight_line_error, same=result.no_change_error),
        _("The band, meant for nine readings in ten, holds %(share)s.") % {"share": f"{result.coverage:.0%}"},
        _("Share of bridges under CI %(threshold)s: forecast %(forecast)s, actual %(actual)s.") % shares,
    ]
