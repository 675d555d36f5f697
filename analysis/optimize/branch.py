"""Branch and price, for districts where a few large repairs decide the plan.

Prices treat a repair as divisible, so their bound is loose when one takes much of a year's budget.
Each branch here asks of one bridge: is it repaired within this window of years, or not?
"""

import heapq
from itertools import count

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.compute import Tick, kernel
from analysis.optimize.arcs import Arcs, Window, arc_tables, restrict
from analysis.optimize.draft import Draft, cheapest
from analysis.optimize.relaxation import Mixture, Relaxation
from analysis.optimize.tighten import tighten

__all__ = ["Tree", "arc_tables", "branch_and_price"]

ROOT_CUT_ROUNDS, CUT_ROUNDS = 12, 1
CANDIDATES = 6  # each is solved on both sides before one is chosen, which costs less than a poor choice
SWEEPS = 25
Branch = tuple[Window, ...]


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


def _rounded_plan(best: Draft, mixture: Mixture, prices: Floats, generator: np.random.Generator) -> Draft | None:
    """Give each bridge its weightiest path, and tighten that into the budgets."""
    repairs, order = best.repairs.copy(), np.argsort(mixture.weight, kind="stable")[::-1]
    owners, first = np.unique(mixture.owner[order], return_index=True)
    repairs[owners] = mixture.draws[order[first]] >= 0
    rounded = Draft.of(best.problem, repairs)
    if best.problem.affords(repairs):
        return rounded.settled()
    return tighten(rounded, prices, generator, SWEEPS, softest=float(np.exp(generator.uniform(-2, 2))))


class Tree:
    """It can be grown again later, from a better plan. The branch with the lowest bound is always the next."""

    def __init__(self, best: Draft, bound: float, enough_gap: float, generator: np.random.Generator) -> None:
        self.enough_gap, self.generator = enough_gap, generator
        self.arcs = arcs = Arcs.of(best.problem, best.cost / 1e3)
        self.relaxation = Relaxation(arcs.share, ceiling=2e4)
        known = np.where(best.repairs, best.draws / arcs.limits, -1.0)
        self.relaxation.add_paths(np.arange(len(known)), best.problem.bridge_costs(best.repairs) / arcs.unit, known)
        self.order = count()
        self.waiting: list[tuple[float, int, Branch]] = [(bound, next(self.order), ())]
        self.closed = np.inf  # the lowest bound of a branch that needs no more work

    @property
    def bound(self) -> float:
        return float(min(self.closed, self.waiting[0][0] if self.waiting else np.inf))

    def _solve(self, branch: Branch, floor: float, cutoff: float, cut_rounds: int) -> tuple[float, Mixture]:
        cost, unit = self.arcs.cost.copy(), self.arcs.unit
        for window in branch:
            restrict(cost, window)
        _make_room(cost, self.arcs.share, np.unique(np.array([window[0] for window in branch], dtype=np.int64)))
        for rounds_left in range(cut_rounds, -1, -1):
            mixture = self.relaxation.solve(cost, cutoff / unit, 1e3 * self.enough_gap / 80)
            floor = max(floor, mixture.bound * unit)
            if floor >= cutoff or not rounds_left or not self.relaxation.add_cuts(mixture):
                break
        return floor, mixture

    def _split(
        self, branch: Branch, floor: float, cutoff: float, mixture: Mixture, candidates: int = CANDIDATES
    ) -> list[tuple[float, Branch]]:
        """The two sides whose bounds rise most, or none if every bridge has one path."""
        worth, left = mixture.prices + mixture.prices.mean() + 1e-9, np.ones(len(mixture.owner), dtype=np.bool_)
        best_score, best = 0.0, []
        while left.any() and len(np.unique(mixture.owner[~left])) < candidates:
            bridge, first, last = _best_window(mixture.owner[left], mixture.draws[left], mixture.weight[left], worth)
            if bridge < 0:
                break
            left &= mixture.owner != bridge
            branches = [(*branch, (bridge, first, last, repaired)) for repaired in (False, True)]
            sides = [(self._solve(side, floor, cutoff, 0)[0], side) for side in branches]
            score = np.prod([(min(bound, cutoff) - floor) / cutoff + 1e-6 for bound, _ in sides])
            if score > best_score:
                best_score, best = float(score), sides
            if max(bound for bound, _ in sides) >= cutoff:
                return sides  # only one side is left, so the tree does not widen
        return best

    def _rounded(self, best: Draft, mixture: Mixture) -> Draft | None:
        self.relaxation.work += 2 * SWEEPS * (len(best.repairs) + 100)
        return _rounded_plan(best, mixture, mixture.prices * self.arcs.unit / self.arcs.limits, self.generator)

    def grow(self, best: Draft, until_gap: float, work: float, tick: Tick) -> Draft:
        """Returns a plan no worse."""
        relaxation, most_work = self.relaxation, self.relaxation.work + work
        while self.waiting and relaxation.work < most_work and self.waiting[0][0] < best.cost / (1 + until_gap):
            floor, _, branch = heapq.heappop(self.waiting)
            cutoff, sides = best.cost / (1 + self.enough_gap), []
            floor, mixture = self._solve(branch, floor, cutoff, CUT_ROUNDS if branch else ROOT_CUT_ROUNDS)
            if floor < cutoff and len(mixture.owner):
                best = cheapest(best, self._rounded(best, mixture))
                sides = self._split(branch, floor, cutoff, mixture)
            if not sides:
                self.closed = min(self.closed, floor)
            for bound, side in sides:
                heapq.heappush(self.waiting, (bound, -next(self.order), side))
            tick(min(1 - (most_work - relaxation.work) / work, 1.0))
        return best

    def dive(self, best: Draft, work: float) -> Draft | None:
        """Follow the best branch down its cheaper sides. The plan may be dearer than `best`, but it is a new one."""
        found, sides = None, [(floor, branch) for floor, _, branch in self.waiting[:1]]
        most_work = self.relaxation.work + work
        while sides and min(sides)[0] < best.cost and self.relaxation.work < most_work:
            floor, branch = min(sides)
            floor, mixture = self._solve(branch, floor, best.cost, 0)
            if not len(mixture.owner):
                break
            plan = self._rounded(best, mixture)
            found = cheapest(found, plan) if found else plan
            sides = self._split(branch, floor, best.cost, mixture, candidates=1)
        return found


def branch_and_price(
    best: Draft, bound: float, enough_gap: float, most_work: float, generator: np.random.Generator, tick: Tick
) -> tuple[Draft, float]:
    """A plan no worse and a bound no lower."""
    tree = Tree(best, bound, enough_gap, generator)
    best = tree.grow(best, enough_gap, most_work, tick)
    return best, min(tree.bound, best.cost)
