"""What is done about a gap that tightening leaves wide. Which steps pay depends on the district's size."""

from dataclasses import dataclass, field
from functools import partial
from math import ceil

import numpy as np

from analysis.compute import Tick, no_tick
from analysis.optimize.anneal import anneal
from analysis.optimize.arcs import Arcs
from analysis.optimize.bound import Bound
from analysis.optimize.branch import Tree, branch_and_price
from analysis.optimize.draft import Draft, cheapest
from analysis.optimize.packing import packing_bound
from analysis.optimize.problem import gap
from analysis.optimize.sweep import sweep

TINY_DISTRICT, SWEPT_DISTRICT, SMALL_DISTRICT = 10, 20, 300
# A small district aims at ENOUGH_GAP for one round, and goes on only while it is above WIDE_GAP.
PROVED_GAP, FINE_GAP, ENOUGH_GAP, WIDE_GAP = 1e-7, 0.001, 0.004, 0.00495
ROUNDS, BRANCH_WORK, PROOF_WORK = 2, 2.5e7, 2e6
HEATS, MOVES = (0.002, 0.01, 0.001), 120_000  # a heat is a share of the plan's distance from the prices' bound
TIED_ANNEALS = 4  # they take about as long as a round of branching
PACKING_STEPS, WIDTHS = 3000, (3000, 60_000, 250_000)


@dataclass
class Narrowing:
    """An effort under 1 shortens each step, and one above 1 repeats them."""

    best: Draft
    start: Bound
    generator: np.random.Generator
    effort: float
    tick: Tick
    history: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.floor, self.rounds = self.start.value, max(round(ROUNDS * self.effort), 1)
        # Every step takes longer over more years, and a plan should take seconds.
        self.share = min(self.effort, 1) * min(20 / self.best.problem.years, 1) ** 1.5

    def _is_above(self, wanted: float) -> bool:
        return gap(self.best.cost, self.floor) > wanted

    def _take(self, best: Draft, floor: float = -np.inf) -> None:
        self.best, self.floor = best, float(max(self.floor, floor))
        self.history.append(best.cost)

    def _anneal(self, wanted: float, start: Draft | None = None) -> None:
        draft, moves = start or self.best, int(MOVES * self.share)
        for heat in HEATS:
            if self._is_above(wanted):
                draft = anneal(draft, self.start.prices, heat * (draft.cost - self.start.value), moves, self.generator)
                self._take(cheapest(self.best, draft))

    def _sweep(self) -> None:
        arcs = Arcs.of(self.best.problem, self.best.cost)
        packing = packing_bound(arcs, self.start.prices, max(int(PACKING_STEPS * self.share), 1))
        for width in WIDTHS:
            if self._is_above(ENOUGH_GAP if width < WIDTHS[-1] else WIDE_GAP):
                self._take(*sweep(self.best, arcs, packing, max(int(width * self.share), 2), lambda _: self.tick(0)))

    def _branch(self) -> None:
        problem, work = self.best.problem, BRANCH_WORK * self.share
        self._take(self.best, packing_bound(Arcs.of(problem, self.best.cost), self.start.prices, 1).bound)
        tree = Tree(self.best, self.start.value, ENOUGH_GAP, self.generator)
        for done in range(self.rounds):
            wanted = WIDE_GAP if done else ENOUGH_GAP
            self._anneal(wanted)
            if done and tree.bound < self.floor:
                # A tree that has not caught up with the packing bound never will: tied bridges only trade places in it.
                for _ in range(TIED_ANNEALS):
                    self._anneal(wanted)
            elif self._is_above(wanted):
                best = tree.grow(self.best, wanted, work, partial(self._tick_round, done))
                self._take(best, min(tree.bound, best.cost))
                if self._is_above(WIDE_GAP) and (fresh := tree.dive(self.best, work / 2)):
                    self._anneal(wanted, fresh)
        self._anneal(WIDE_GAP)

    def _tick_round(self, rounds_done: int, done: float) -> None:
        self.tick((rounds_done + done) / self.rounds)

    def run(self) -> None:
        bridges = self.best.problem.bridges
        if bridges <= TINY_DISTRICT and self._is_above(PROVED_GAP):
            work = PROOF_WORK * self.effort
            self._take(*branch_and_price(self.best, self.floor, PROVED_GAP, work, self.generator, no_tick))
        if bridges <= SWEPT_DISTRICT and self._is_above(ENOUGH_GAP):
            self._sweep()
        if bridges <= SMALL_DISTRICT and self._is_above(ENOUGH_GAP):
            self._branch()
        for done in range(ceil(self.effort) if bridges > SMALL_DISTRICT else 0):
            self.tick(done / ceil(self.effort))
            self._anneal(FINE_GAP)
