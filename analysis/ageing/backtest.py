"""Score the CI forecast on a district's own history: fit on the early years, and forecast the later ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from analysis import rng
from analysis.ageing.fit import MIN_GAP_YEARS, fit_groups
from analysis.ageing.law import AgeingLaw
from analysis.ageing.simulate import AgeingJob
from analysis.arrays import PRESENT
from analysis.errors import InputError
from analysis.missing import ageing_groups
from analysis.parameters import Parameters
from analysis.records import BridgeRecord, DistrictInput


@dataclass(frozen=True)
class Forecast:
    bridge: str
    years_ahead: float
    last_known: float
    actual: float
    low: float  # the 5th percentile
    median: float
    high: float  # the 95th
    straight_line: float  # the report's method, fitted on the same readings


@dataclass(frozen=True)
class Backtest:
    """Errors are mean absolute errors, in points of CI."""

    until_year: int
    error: float
    straight_line_error: float
    no_change_error: float
    bias: float  # positive where the forecast is too hopeful
    coverage: float  # the share of readings within the 90% band
    years_ahead: float
    forecasts: tuple[Forecast, ...]

    @classmethod
    def of(cls, until_year: int, forecasts: Sequence[Forecast]) -> "Backtest":
        return cls(
            until_year=until_year,
            error=fmean(abs(f.median - f.actual) for f in forecasts),
            straight_line_error=fmean(abs(f.straight_line - f.actual) for f in forecasts),
            no_change_error=fmean(abs(f.last_known - f.actual) for f in forecasts),
            bias=fmean(f.median - f.actual for f in forecasts),
            coverage=fmean(f.low <= f.actual <= f.high for f in forecasts),
            years_ahead=fmean(f.years_ahead for f in forecasts),
            forecasts=tuple(forecasts),
        )


def _before(bridge: BridgeRecord, cut: float) -> BridgeRecord:
    return replace(
        bridge,
        readings=tuple(reading for reading in bridge.readings if reading.time < cut),
        repairs=tuple(repair for repair in bridge.repairs if repair.time < cut),
    )


def _span(bridge: BridgeRecord, cut: float, p: Parameters) -> tuple[float, float, float] | None:
    """The last CI before the cut, the last one before any repair after it, and the years between them."""
    history = bridge.index_history("ageing")
    known = sum(time < cut for time, _ in history)
    if not known:
        return None
    since, start = until, end = history[known - 1]
    repairs = bridge.repair_times("ageing")
    for time, ci in history[known:]:
        if ci - end > p.unrecorded_repair_rise or any(since <= at <= time for at in repairs):
            break
        until, end = time, ci
    return (start, end, until - since) if until - since >= MIN_GAP_YEARS else None


def _band(code: str, law: AgeingLaw, ci: float, years: float, p: Parameters) -> list[float]:
    """By the very simulation that plans use."""
    job = AgeingJob(rng.stream(0, "backtest", code), law, ci, years, p.ci_threshold, 0, p.lives)
    return list(job.run()["band"][PRESENT, 0].tolist())


def backtest(bridges: Sequence[BridgeRecord], parameters: Parameters, until_year: int) -> Backtest:
    """The fit sees no reading or repair after the end of `until_year`. Each bridge is scored once."""
    cut = until_year + 1
    early = tuple(_before(bridge, cut) for bridge in bridges)
    groups = ageing_groups(DistrictInput(early, cut, (), parameters=parameters))
    fits, lines = (fit_groups(early, groups, p) for p in (parameters, replace(parameters, ci_forecast="line")))
    forecasts = []
    for bridge, group in zip(bridges, groups, strict=True):
        if span := _span(bridge, cut, parameters):
            start, end, years = span
            low, median, high = _band(bridge.code, fits[group].law, start, years, parameters)
            line = lines[group].law.median_after(start, years)
            forecasts.append(Forecast(bridge.code, years, start, end, low, median, high, line))
    if not forecasts:
        raise InputError(
            "No bridge has a CI up to %(year)s and a later one with no repair between them.", year=until_year
        )
    return Backtest.of(until_year, forecasts)
