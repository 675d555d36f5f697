"""A second bound, which knows that each year's repairs must pack whole into its budget.

Prices keep each bridge's path whole and relax the budgets. This does the reverse: every year solves its own
knapsack, and a worth put on each bridge's repair in each year stands in for the path. Any worths give a bound.
"""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.compute import kernel
from analysis.optimize.arcs import Arcs, cheapest_from, cheapest_to
from analysis.optimize.knapsack import Options, best_choice

ROOM = 1 + 1e-9  # so that rounding shuts out no set of repairs that fits
FIRST_STEP, LAST_STEP, MOMENTUM = 0.05, 0.0003, 0.7
_TOLERANCE = 1e-6  # for each year, as a share of the plan's cost
_RAISES = (0.1, 0.2, 0.3, 0.5, 1.0)  # small at first, so that the first bridge does not take all the slack


@kernel
def _pack(gain: Floats, share: Floats, year: int, room: float, without: int, starts: Ints) -> float:
    """The most that the year's repairs can gain. `starts` gets each bridge's last repair before, or −1."""
    bridges, count = len(gain), 0
    first, start_of = np.zeros(bridges + 1, dtype=np.int64), np.empty(bridges * year, dtype=np.int64)
    gains, sizes = np.empty(bridges * year), np.empty(bridges * year)
    for bridge in range(bridges):
        for start in range(year if bridge != without else 0):
            if gain[bridge, year, start] > 0 and share[bridge, year, start] <= room:
                gains[count], sizes[count] = gain[bridge, year, start], share[bridge, year, start]
                start_of[count], count = start, count + 1
        first[bridge + 1] = count
    most = best_choice(Options(first, gains[:count], sizes[:count]), room, _TOLERANCE, starts)
    for bridge in range(bridges):
        if starts[bridge] >= 0:
            starts[bridge] = start_of[starts[bridge]]
    return most


@kernel
def _evaluate(cost: Floats, share: Floats, worth: Floats, gain: Floats, slope: Floats) -> float:
    """The bound at these worths. `slope` gets the intervals that leave each repair, less those that reach it."""
    bridges, close = len(cost), cost.shape[1] - 1
    starts, total = np.empty(bridges, dtype=np.int64), 0.0
    slope[:] = 0.0
    for bridge in range(bridges):
        best, last = np.inf, 0
        for start in range(close):
            if cost[bridge, close, start] + worth[bridge, start] < best:
                best, last = cost[bridge, close, start] + worth[bridge, start], start
            for end in range(start + 1, close):
                gain[bridge, end, start] = max(worth[bridge, end] - worth[bridge, start] - cost[bridge, end, start], 0)
        total += best
        slope[bridge, last] += 1
    for year in range(1, close):
        total -= _pack(gain, share, year, ROOM, -1, starts)
        for bridge in range(bridges):
            if starts[bridge] >= 0:
                slope[bridge, year] -= 1
                slope[bridge, starts[bridge]] += 1
    slope[:, 0] = 0.0
    return total


@kernel
def _raise(cost: Floats, share: Floats, charge: Floats, part: float) -> Floats:
    """Raise each arc's charge by a part of what its year's best packing leaves it. Returns those packings."""
    bridges, close = len(cost), cost.shape[1] - 1
    starts, most = np.empty(bridges, dtype=np.int64), np.zeros(close)
    for year in range(1, close):
        before = _pack(charge, share, year, ROOM, -1, starts)
        for bridge in range(bridges):
            for start in range(year):
                if cost[bridge, year, start] < np.inf:
                    others = _pack(charge, share, year, ROOM - share[bridge, year, start], bridge, starts)
                    charge[bridge, year, start] += part * max(before - others - charge[bridge, year, start], 0)
        most[year] = _pack(charge, share, year, ROOM, -1, starts)
    return most


@dataclass(frozen=True)
class Packing:
    bound: float  # NT$
    gain: Floats  # of each arc, at the worths that gave the bound

    def charges(self, arcs: Arcs) -> tuple[Floats, Floats]:
        """A charge for each arc, and for each year the most that repairs which fit together are charged."""
        charge = self.gain.copy()
        for part in _RAISES:
            most = _raise(arcs.cost, arcs.share, charge, part)
        return charge, most


def packing_bound(arcs: Arcs, prices: Floats, steps: int) -> Packing:
    """Starts from the worths that the prices imply, and climbs by subgradient steps. The unit is the plan's cost."""
    charge = arcs.share * np.append(prices * arcs.limits / arcs.unit, 0.0)[:, None]
    reach, rest = cheapest_to(arcs.cost + charge), cheapest_from(arcs.cost + charge)
    usable = np.isfinite(reach + rest)
    cost = np.where(usable[:, :, None] & usable[:, None, :], arcs.cost, np.inf)
    worth = np.zeros(reach.shape)
    worth[usable] = (reach[usable] + (rest[:, :1] - rest)[usable]) / 2
    draws = arcs.share[:, :-1] * arcs.limits[:, None] / arcs.unit
    size = (1 + prices.mean()) * draws[:, -1, :-1].mean(axis=1, keepdims=True)
    gain, slope, direction = np.zeros(cost.shape), np.zeros(worth.shape), np.zeros(worth.shape)
    best = Packing(-np.inf, gain)
    for step in np.geomspace(FIRST_STEP, LAST_STEP, steps):
        bound = _evaluate(cost, arcs.share, worth, gain, slope) * arcs.unit
        if bound > best.bound:
            best = Packing(bound, gain.copy())
        direction += (1 - MOMENTUM) * (slope - direction)
        worth += step * size * direction
    return best
