"""The ways to inspect each asset, from which a group's plan takes one apiece."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from analysis.arrays import Bools, Floats, Ints
from analysis.inspection.assets import Assets, Rules
from analysis.inspection.availability import batches, cost_table

DETECTABILITY_STEP = 0.01


@dataclass(frozen=True)
class Options:
    """One entry for each option, in order of asset and then of spend. Every asset has at least one."""

    asset: Ints
    detectability: Floats
    interval_years: Floats
    spend: Floats  # on inspections, NT$ a year
    total: Floats  # the same with the expected loss

    def __len__(self) -> int:
        return len(self.asset)

    def __getitem__(self, which: Any) -> "Options":
        return Options(*(getattr(self, each.name)[which] for each in fields(self)))

    @classmethod
    def joined(cls, parts: list["Options"]) -> "Options":
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    @cached_property
    def first(self) -> Ints:
        """Each asset's option of least spend."""
        return np.flatnonzero(np.diff(self.asset, prepend=-1))

    @cached_property
    def counts(self) -> Ints:
        return np.diff(self.first, append=len(self))

    def lowest(self, values: Floats) -> Ints:
        """Each asset's first option with the least of these values."""
        ties = np.flatnonzero(values == np.repeat(np.minimum.reduceat(values, self.first), self.counts))
        return ties[np.searchsorted(ties, self.first)]


def least_spend(assets: Assets, rules: Rules) -> Floats:
    """NT$ a year, at the floor on p and the longest interval."""
    return assets.cost_per_inspection(assets.least_detectability) / rules.intervals_years[-1]


def affordable(assets: Assets, rules: Rules, budget: float) -> Bools:
    """Those that stay in the plan. From the most important down, each stays if its least spend still fits."""
    least, kept = least_spend(assets, rules), np.zeros(len(assets), dtype=bool)
    for row in np.argsort(-assets.importance, kind="stable"):
        if least[row] <= budget:
            kept[row], budget = True, budget - least[row]
    return kept


def options_of(assets: Assets, rules: Rules, tick: Callable[[float], None]) -> tuple[Options, Options]:
    """Those that no other beats in both spend and total, and those with the best interval for each p."""
    intervals = rules.intervals_years
    steps = np.arange(np.ceil((1 - assets.least_detectability.min()) / DETECTABILITY_STEP) + 1) * DETECTABILITY_STEP
    efficient, own_best = [], []
    for rows in batches(assets):
        tick(rows.start / len(assets))
        floors = assets.least_detectability[rows, None]
        levels = np.clip((floors + steps).round(12), floors, 1)
        costs = cost_table(assets[rows], levels, intervals, rules.measure)
        spend, total = costs.inspection, costs.total

        row, level = np.nonzero(np.diff(levels, prepend=0))
        at = row, level, total.argmin(axis=2)[row, level]
        found = Options(rows.start + row, levels[row, level], intervals[at[2]], spend[at], total[at])
        own_best.append(found[np.lexsort((found.spend, row))])

        # A higher p for the same money is no worse, so of equal spends it comes first.
        order = spend[0].size - 1 - spend.reshape(len(levels), -1)[:, ::-1].argsort(axis=1, kind="stable")
        record = np.minimum.accumulate(np.take_along_axis(total.reshape(order.shape), order, axis=1), axis=1)
        row, rank = np.nonzero(np.diff(record, prepend=np.inf) < 0)
        level, interval = np.divmod(order[row, rank], len(intervals))
        at = row, level, interval
        efficient.append(Options(rows.start + row, levels[row, level], intervals[interval], spend[at], total[at]))
    return Options.joined(efficient), Options.joined(own_best)
