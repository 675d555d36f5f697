"""The CI forecast on Ontario's bridges, fitted on nothing after 2008."""

from pathlib import Path

from analysis.ageing.backtest import Backtest, backtest
from analysis.parameters import preset
from benchmarks import data
from benchmarks.report import table, target


def _row(name: str, score: Backtest) -> list[object]:
    errors = (score.error, score.straight_line_error, score.no_change_error, score.bias)
    return [
        name,
        len(score.forecasts),
        f"{score.years_ahead:.1f}",
        *(f"{e:.2f}" for e in errors),
        f"{score.coverage:.1%}",
    ]


def run(shared: Path) -> None:
    bridges = data.ontario(shared)
    everyone, cohort = backtest(bridges, preset(), data.ONTARIO_UNTIL), data.ontario_cohort(bridges)
    score = Backtest.of(data.ONTARIO_UNTIL, [each for each in everyone.forecasts if each.bridge in cohort])
    rows = [_row("2008, the cohort", score), _row("2008, all", everyone)]
    rows += [_row(f"{year}, all", backtest(bridges, preset(), year)) for year in (2006, 2010)]
    table(
        ["fitted up to", "bridges", "years ahead", "error", "straight line", "no change", "bias", "in the band"], rows
    )
    target("mean absolute error at most 1.8", f"{score.error:.2f}", score.error <= 1.8)
    target("the 90% band covers 85–95%", f"{score.coverage:.1%}", 0.85 <= score.coverage <= 0.95)
