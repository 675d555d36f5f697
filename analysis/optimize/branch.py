"""Branch and price, for districts where a few large repairs decide the plan.

Prices treat a repair as divisible, so their bound is loose when one takes much of a year's budget.
Each branch here asks of one bridge: is it repaired within this window of years, or not?
"""

import heapq
from itertools import count

import numpy as np

from analysis.arrays import PRESENT, REPAIRED, Floats, Ints
from analysis.compute import Tick, kernel
from analysis.optimize.draft import Draft
from analysis.optimize.problem import FIXED, Problem
from analysis.optimize.relaxation import Mixture, Relaxation
from analysis.optimize.tighten import tighten

ROOT_CUT_ROUNDS, CUT_ROUNDS = 12, 1
SWEEPS = 25
Window = tuple[int, int, int, bool]  # bridge, first year, last year, and whether a repair falls within them


def arc_tables(problem: Problem) -> tuple[Floats, Floats]:
    """Cost and draw as [bridge, end, start]. An interval that the rules or the budget exclude costs infinity."""
    tables, years = problem.tables, problem.years
    end, start = np.ogrid[: years + 2, : years + 2]
    year = np.minimum(end, years)
    at = (slice(None), np.where(start > 0, REPAIRED, PRESENT), np.maximum(year - start, 0))
    draw = tables.draw[at] * tables.inflation[year] * (end <= years)
    cost = np.where(end <= years, tables.cost[at], tables.closing[at]) * tables.weight[year]
    cost, draw = (
        np.ascontiguousarray(np.where((start < end) & (draw <= problem.limits[year]), cost, np.inf)),
        draw.copy(),
    )
    for bridge, pinned in zip(*np.nonzero(tables.rules), strict=True):
        _restrict(cost, (bridge, pinned, pinned, tables.rules[bridge, pinned] == FIXED))
    return cost, draw


def _restrict(cost: Floats, window: Window) -> None:
    bridge, first, last, repaired = window
    if repaired:
        cost[bridge, last + 1 :, :first] = np.inf
    else:
        cost[bridge, first : last + 1] = np.inf


@kernel
def _make_room(cost: Floats, share: Floats, bridges: Ints) -> None:
    """Where one of these bridges must be repaired in a year, exclude the other repairs that no longer fit."""
    close = cost.shape[1] - 1
    taken = np.zeros((len(cost), close))
    for bridge in bridges:
        reached, live = np.zeros(close + 1, dtype=np.bool_), np.zeros(close + 1, dtype=np.bool_)
        reached[0] = live[close] = True
        for end in range(1, close + 1):
            for start in range(end):
                reached[end] |= reached[start] & (cost[bridge, end, start] < np.inf)
        skipped, least = np.zeros(close + 1, dtype=np.bool_), np.ones(close + 1)
        for end in range(close, 0, -1):
            for start in range(end):
                if live[end] and reached[start] and cost[bridge, end, start] < np.inf:
                    live[start], least[end] = True, min(least[end], share[bridge, end, start])
                    skipped[start + 1 : end] = True
        for year in range(1, close):
            taken[bridge, year] = 0.0 if skipped[year] else least[year]
    for year in range(1, close):
        total = taken[:, year].sum()
        if total > 0:
            for bridge in range(len(cost)):
                for start in range(year):
                    if share[bridge, year, start] > 1 + 1e-9 - total + taken[bridge, year]:
                        cost[bridge, year, start] = np.inf


@kernel
def _best_window(owner: Ints, draws: Floats, weight: Floats, worth: Floats) -> tuple[int, int, int]:
    """The window that parts one bridge's paths into the two sides whose draws differ most. Bridge −1 for none."""
    best, choice, width = 0.0, (-1, 0, 0), draws.shape[1]
    for bridge in np.flatnonzero(np.bincount(owner) > 1):
        paths = np.flatnonzero(owner == bridge)
        for first in range(1, width):
            inside = np.zeros(len(paths), dtype=np.bool_)
            for last in range(first, width):
                grown = False
                for n, path in enumerate(paths):
                    if draws[path, last] >= 0 and not inside[n]:
                        inside[n] = grown = True
                if not grown or inside.all() or not (draws[paths, first] >= 0).any():
                    continue
                one, other = weight[paths[inside]].sum(), weight[paths[~inside]].sum()
                apart = 1e-12
                for year in range(1, width):
                    difference = 0.0
                    for n, path in enumerate(paths):
                        difference += max(draws[path, year], 0.0) * weight[path] / (one if inside[n] else -other)
                    apart += worth[year] * difference**2
                if one * other * apart > best:
                    best, choice = one * other * apart, (int(bridge), first, last)
    return choice


def _rounded_plan(best: Draft, mixture: Mixture, prices: Floats, generator: np.random.Generator) -> Draft:
    """Give each bridge its weightiest path and tighten that into the budgets. Keeps `best` unless it is beaten."""
    repairs, order = best.repairs.copy(), np.argsort(mixture.weight, kind="stable")[::-1]
    owners, first = np.unique(mixture.owner[order], return_index=True)
    repairs[owners] = mixture.draws[order[first]] >= 0
    rounded = Draft.of(best.problem, repairs)
    if best.problem.affords(repairs):
        plan: Draft | None = rounded.settled()
    else:
        plan = tighten(rounded, prices, generator, SWEEPS, softest=float(np.exp(generator.uniform(-2, 2))))
    return plan if plan and plan.cost < best.cost else best


def branch_and_price(
    best: Draft, bound: float, enough_gap: float, most_work: float, generator: np.random.Generator, tick: Tick
) -> tuple[Draft, float]:
    """A plan no worse and a bound no lower. The branch with the lowest bound is always the next."""
    problem, unit = best.problem, best.cost / 1e3
    limits = np.maximum(problem.limits, 1.0)
    arcs, draw = arc_tables(problem)
    arcs, share = arcs / unit, draw / np.append(limits, 1.0)[:, None]
    relaxation = Relaxation(share, ceiling=2e4)
    known = np.where(best.repairs, best.draws / limits, -1.0)
    relaxation.add_paths(np.arange(problem.bridges), problem.bridge_costs(best.repairs) / unit, known)
    order = count()
    waiting: list[tuple[float, int, tuple[Window, ...]]] = [(bound, next(order), ())]
    closed = np.inf  # the lowest bound of a branch that needs no more work
    while waiting and relaxation.work < most_work and waiting[0][0] < (cutoff := best.cost / (1 + enough_gap)):
        floor, _, windows = heapq.heappop(waiting)
        cost = arcs.copy()
        for window in windows:
            _restrict(cost, window)
        _make_room(cost, share, np.unique(np.array([window[0] for window in windows], dtype=np.int64)))
        for rounds_left in range(CUT_ROUNDS if windows else ROOT_CUT_ROUNDS, -1, -1):
            mixture = relaxation.solve(cost, cutoff / unit, 1e3 * enough_gap / 20)
            floor = max(floor, mixture.bound * unit)
            if floor >= cutoff or not rounds_left or not relaxation.add_cuts(mixture):
                break
        bridge = -1
        if floor < cutoff and len(mixture.owner):
            best = _rounded_plan(best, mixture, mixture.prices * unit / limits, generator)
            relaxation.work += 2 * SWEEPS * (problem.bridges + 100)
            worth = mixture.prices + mixture.prices.mean() + 1e-9
            bridge, first, last = _best_window(mixture.owner, mixture.draws, mixture.weight, worth)
        if bridge < 0:
            closed = min(closed, floor)
            continue
        for repaired in (False, True):
            heapq.heappush(waiting, (floor, -next(order), (*windows, (bridge, first, last, repaired))))
        tick(min(relaxation.work / most_work, 1.0))
    return best, min(closed, best.cost, waiting[0][0] if waiting else np.inf)
