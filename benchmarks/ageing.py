"""The CI forecast on Massachusetts' ratings, Ontario's index and generated histories, at several cut-off years."""

from functools import partial
from pathlib import Path
from statistics import fmean

from analysis.ageing.backtest import Backtest, backtest
from analysis.ageing.fit import Group, fit_groups
from analysis.ageing.outlook import true_levels
from analysis.parameters import preset
from analysis.records import BridgeRecord
from benchmarks import data
from benchmarks.histories import KINDS, histories
from benchmarks.report import table, target, timed

# Nine in ten of the real bridges are under the default threshold of 83 already, which would test nothing.
PARAMETERS = preset(changes={"ci_threshold": 70})
AIM_YEAR = 2008
RATES = (0.25, 1.4)
SEEDS = range(10)
_GROUP = Group("", 4, 1)


def _show(scores: dict[str, Backtest]) -> None:
    header = ["fitted up to", "bridges", "years ahead", "fall / true", "RMSE / no change / line"]
    header += ["MAE of mean / of median / no change", "in the band", "under 70 / true"]
    rows = [
        [
            name,
            f"{len(s.forecasts):,}",
            f"{s.years_ahead:.1f}",
            f"{s.forecast_fall:.2f} / {s.actual_fall:.2f}",
            f"{s.rmse:.2f} / {s.no_change_rmse:.2f} / {s.straight_line_rmse:.2f}",
            f"{s.error_of_mean:.2f} / {s.error:.2f} / {s.no_change_error:.2f}",
            f"{s.coverage:.0%}",
            f"{s.forecast_share_below:.1%} / {s.actual_share_below:.1%}",
        ]
        for name, s in scores.items()
    ]
    table(header, rows)


def _scores(name: str, bridges: list[BridgeRecord], years: tuple[int, ...]) -> dict[str, Backtest]:
    return {f"{name} {year}": backtest(bridges, PARAMETERS, year) for year in years}


def _massachusetts(shared: Path) -> None:
    scores = _scores("Massachusetts", data.massachusetts(shared), (2004, 2006, 2008, 2010, 2012))
    _show(scores)
    score = scores[f"Massachusetts {AIM_YEAR}"]
    miss = score.forecast_fall / score.actual_fall - 1
    target("Massachusetts' mean fall within 25%", f"{miss:+.0%}", abs(miss) <= 0.25)
    target("Massachusetts' RMSE at most 5.8", f"{score.rmse:.2f}", score.rmse <= 5.8)
    target("Massachusetts' band holds at least 85%", f"{score.coverage:.1%}", score.coverage >= 0.85)


def _ontario(shared: Path) -> None:
    scores = _scores("Ontario", data.ontario(shared), (2006, 2008, 2010))
    _show(scores)
    score = scores[f"Ontario {AIM_YEAR}"]
    target("Ontario's RMSE under no change", f"{score.rmse:.2f}", score.rmse < score.no_change_rmse)
    worse = max(score.error, score.error_of_mean)
    target("Ontario's mean absolute error under no change", f"{worse:.2f}", worse < score.no_change_error)


def fitted_rate(bridges: list[BridgeRecord]) -> float:
    """The mean yearly fall over ten years, from the levels at which generated bridges start."""
    law = fit_groups(bridges, [_GROUP] * len(bridges), PARAMETERS)[_GROUP].law
    return fmean(ci - true_levels(law, ci, 10).mean() for ci in (75, 80, 85, 90)) / 10


def _generated() -> None:
    cases = [(kind, rate) for kind in KINDS for rate in RATES]
    fitted = {case: [fitted_rate(histories(*case, seed)) for seed in SEEDS] for case in cases}
    rows = [[*case, *(f"{summary(rates):.2f}" for summary in (fmean, min, max))] for case, rates in fitted.items()]
    table(["kind", "true rate", "fitted, mean", "least", "most"], rows)
    worst = max(abs(each / rate - 1) for (_kind, rate), rates in fitted.items() for each in rates)
    target("every generated rate within 20%", f"{worst:.0%}", worst <= 0.2)
    scores = {}
    for kind, rate in cases:
        scores |= _scores(f"{kind} {rate},", histories(kind, rate, seed=0), (2005, 2009))
    _show(scores)


def _speed() -> None:
    rows = []
    for count in (650, 6500):
        bridges = histories("noisy", RATES[0], seed=0, bridges=count)
        _, seconds = timed(partial(fitted_rate, bridges), repeats=5)
        rows.append([count, f"{seconds:.3f}"])
    table(["bridges", "seconds to fit"], rows)


def run(shared: Path) -> None:
    _massachusetts(shared)
    _ontario(shared)
    _generated()
    _speed()
