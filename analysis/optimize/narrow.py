"""What is done about a gap that tightening leaves wide. Which steps pay depends on the district's size."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from analysis.compute import Tick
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
ROUNDS, BRANCH_WORK, PROOF_WORK = 16, 2.5e7, 2e6
HEATS, MOVES = (0.002, 0.01, 0.001), 120_000  # a heat is a share of the plan's distance from the prices' bound
PACKING_STEPS, WIDTHS = 3000, (3000, 60_000, 500_000)


@dataclass
class Narrowing:
    best: Draft
    start: Bound
    generator: np.random.Generator
    effort: float
    tick: Tick
    history: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.floor = self.start.value

    def _is_above(self, wanted: float) -> bool:
        return gap(self.best.cost, self.floor) > wanted

    def _take(self, best: Draft, floor: float = -np.inf) -> None:
        self.best, self.floor = best, float(max(self.floor, floor))
        self.history.append(best.cost)

    def _anneal(self, wanted: float, start: Draft | None = None) -> None:
        # A move over more years takes longer, and a new budget should be planned in seconds.
        moves = int(MOVES * self.effort * min(20 / self.best.problem.years, 1) ** 1.5)
        draft = start or self.best
        for heat in HEATS:
            if self._is_above(wanted):
                draft = anneal(draft, self.start.prices, heat * (draft.cost - self.start.value), moves, self.generator)
                self._take(cheapest(self.best, draft))

    def _sweep(self) -> None:
        arcs = Arcs.of(self.best.problem, self.best.cost)
        packing = packing_bound(arcs, self.start.prices, max(int(PACKING_STEPS * self.effort), 1))
        for width in WIDTHS:
            if self._is_above(ENOUGH_GAP if width < WIDTHS[-1] else WIDE_GAP):
                self._take(*sweep(self.best, arcs, packing, max(int(width * self.effort), 2), lambda _: self.tick(0)))

    def _branch(self) -> None:
        tree = Tree(self.best, self.start.value, ENOUGH_GAP, self.generator)
        for done in range(max(int(ROUNDS * self.effort), 1)):
            wanted, tick = WIDE_GAP if done else ENOUGH_GAP, partial(self._tick_round, done)
            self._anneal(wanted)
            # A tree that has not caught up with the packing bound never will: tied bridges only trade places in it.
            if self._is_above(wanted) and (not done or tree.bound >= self.floor):
                best = tree.grow(self.best, wanted, BRANCH_WORK * self.effort, tick)
                self._take(best, min(tree.bound, best.cost))
                if self._is_above(WIDE_GAP) and (fresh := tree.dive(self.best)):
                    self._anneal(wanted, fresh)

    def _tick_round(self, rounds_done: int, done: float) -> None:
        self.tick((rounds_done + done) / ROUNDS)

    def run(self) -> None:
        bridges = self.best.problem.bridges
        if bridges <= TINY_DISTRICT and self._is_above(PROVED_GAP):
            work = PROOF_WORK * self.effort
            self._take(*branch_and_price(self.best, self.floor, PROVED_GAP, work, self.generator, self.tick))
        if bridges <= SWEPT_DISTRICT and self._is_above(ENOUGH_GAP):
            self._sweep()
        if bridges <= SMALL_DISTRICT and self._is_above(ENOUGH_GAP):
            self._take(self.best, packing_bound(Arcs.of(self.best.problem, self.best.cost), self.start.prices, 1).bound)
        if bridges <= SMALL_DISTRICT and self._is_above(ENOUGH_GAP):
            self._branch()
        self._anneal(ENOUGH_GAP if bridges <= SMALL_DISTRICT else FINE_GAP)
