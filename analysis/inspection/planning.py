"""Plan a group of assets, and hold the dam study's own methods against the plan."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from analysis.arrays import Bools, Floats
from analysis.inspection import genetic
from analysis.inspection.allocation import Allocation, allocate, budget_curve
from analysis.inspection.assets import Assets, Rules
from analysis.inspection.availability import best_intervals
from analysis.inspection.options import affordable, options_of


@dataclass(frozen=True)
class Plan:
    """All but `kept` is about the assets that are kept. Only a plan within a budget has the last three."""

    kept: Bools
    detectability: Floats
    interval_years: Floats
    allocation: Allocation | None = None
    curve: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    evolved: dict[str, genetic.Evolved] = field(default_factory=dict)


def plan(assets: Assets, rules: Rules, budget: float | None, seed: int, progress: Callable[[str, float], None]) -> Plan:
    """Without a budget, p stays as it is and each asset takes its own best interval."""
    progress("plan", 0)
    if budget is None:
        intervals = best_intervals(assets, assets.detectability, rules)
        return Plan(np.ones(len(assets), dtype=bool), assets.detectability, intervals)
    kept = affordable(assets, rules, budget)
    if not kept.any():
        return Plan(kept, np.zeros(0), np.zeros(0))
    efficient, own_best = options_of(assets[kept], rules, partial(progress, "plan"))
    found = allocate(efficient, budget)
    progress("genetic", 0)
    evolved = {"genetic_as_published": genetic.as_published(own_best, budget, seed)}
    progress("genetic", 0.5)
    evolved["genetic_on_total_cost"] = genetic.on_total_cost(efficient, budget, seed)
    return Plan(kept, found.chosen.detectability, found.chosen.interval_years, found, budget_curve(efficient), evolved)
