"""The lower bound: the best yearly prices, found by cutting planes in a moving box.

At any prices, the bridges' cheapest priced paths less prices × budgets is a bound. The master problem
has a column per year and per block of bridges, so it does not grow with the district.
"""

from dataclasses import dataclass

import highspy
import numpy as np

from analysis.arrays import Floats
from analysis.optimize.paths import priced_paths
from analysis.optimize.problem import Problem

BLOCKS = 12
TOLERANCE = 2e-6
MAX_ROUNDS = 600
SAMPLED_DISTRICT, SAMPLE_STEP = 4000, 12  # a larger district starts from the prices of every twelfth bridge
IDLE_ROUNDS = 12  # a cut that has been slack this long is dropped


@dataclass(frozen=True)
class Bound:
    value: float
    prices: Floats  # indexed by year


class _Master:
    """Maximizes `Σ block values − prices · budgets` under the cuts so far, in units of `scale` dollars."""

    def __init__(self, limits: Floats, blocks: int, scale: float) -> None:
        self.years, self.blocks, self.scale = len(limits) - 1, blocks, scale
        self.idle = np.zeros(0, dtype=np.int64)
        self.solver = quiet_highs()
        self.solver.setOptionValue("presolve", "off")
        count = self.years + blocks
        self.solver.addVars(count, np.full(count, -highspy.kHighsInf), np.full(count, highspy.kHighsInf))
        costs = np.concatenate([limits[1:] / scale, -np.ones(blocks)])
        self.solver.changeColsCost(count, np.arange(count, dtype=np.int32), costs)

    def add_cuts(self, costs: Floats, draws: Floats) -> None:
        """A block is worth no more than the cost of these paths plus their priced draws."""
        width = self.years + 1
        values = np.column_stack([-draws[:, 1:] / self.scale, np.ones(self.blocks)])
        columns = np.tile(np.arange(width, dtype=np.int32), (self.blocks, 1))
        columns[:, -1] += np.arange(self.blocks, dtype=np.int32)
        starts = np.arange(self.blocks, dtype=np.int32) * width
        lower = np.full(self.blocks, -highspy.kHighsInf)
        self.solver.addRows(
            self.blocks, lower, costs / self.scale, values.size, starts, columns.ravel(), values.ravel()
        )
        self.idle = np.concatenate([self.idle, np.zeros(self.blocks, dtype=np.int64)])

    def best_in_box(self, centre: Floats, radius: Floats) -> Bound | None:
        years = np.arange(self.years, dtype=np.int32)
        self.solver.changeColsBounds(self.years, years, np.maximum(centre - radius, 0)[1:], (centre + radius)[1:])
        self.solver.run()
        if self.solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self.solver.getSolution()
        prices = np.maximum(np.concatenate([[0.0], solution.col_value[: self.years]]), 0)
        promised = Bound(-self.solver.getObjectiveValue() * self.scale, prices)
        self.idle = np.where(np.array(solution.row_dual) == 0, self.idle + 1, 0)
        if self.idle.max() > 2 * IDLE_ROUNDS:
            stale = np.flatnonzero(self.idle > IDLE_ROUNDS)
            self.solver.deleteRows(len(stale), stale.astype(np.int32))
            self.idle = np.delete(self.idle, stale)
        return promised


def quiet_highs() -> highspy.Highs:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    # One thread: with more, HiGHS hangs in a process that is forked afterwards.
    solver.setOptionValue("threads", 1)
    return solver


def _sample(problem: Problem) -> Problem:
    rows, whole = problem.largest_first[SAMPLE_STEP // 2 :: SAMPLE_STEP], problem.tables
    # Without the fixed repairs, which a share of the budget might not cover.
    tables = whole._replace(
        cost=whole.cost[rows], draw=whole.draw[rows], closing=whole.closing[rows], rules=0 * whole.rules[rows]
    )
    share = tables.draw.sum() / whole.draw.sum()
    return Problem(tables, problem.limits[1:] * share)


def lower_bound(problem: Problem) -> Bound:
    limits, order = problem.limits, problem.largest_first
    blocks = min(BLOCKS, problem.bridges)
    # Dealt out like cards, so that every block holds large and small bridges.
    dealt = np.concatenate([order[block::blocks] for block in range(blocks)])
    starts = np.cumsum([0] + [len(order[block::blocks]) for block in range(blocks - 1)])
    draws = np.zeros((problem.bridges, len(limits)))
    repairs = np.zeros(draws.shape, dtype=np.bool_)

    def evaluate(prices: Floats) -> tuple[Bound, Floats, Floats]:
        values = np.add.reduceat(priced_paths(problem.tables, dealt, prices, limits, draws, repairs), starts)
        block_draws = np.add.reduceat(draws, starts)
        return Bound(float(values.sum() - prices @ limits), prices), values - block_draws @ prices, block_draws

    best, costs, block_draws = evaluate(np.zeros(len(limits)))
    if (block_draws.sum(axis=0) <= limits).all():
        return best
    master = _Master(limits, blocks, scale=max(best.value, block_draws.sum()) / 1e3)
    size = 0.1
    if problem.bridges > SAMPLED_DISTRICT:
        found, costs, block_draws = evaluate(lower_bound(_sample(problem)).prices)
        if found.value > best.value:
            best, size = found, 0.01
    for _ in range(MAX_ROUNDS):
        master.add_cuts(costs, block_draws)
        radius = size * (1 + best.prices)
        promised = master.best_in_box(best.prices, radius)
        if promised is None:
            break
        hoped = promised.value - best.value
        at_edge = (np.abs(promised.prices - best.prices) > 0.999 * radius).any()
        if hoped <= TOLERANCE * abs(best.value) * (min(size / 0.1, 1.0) if at_edge else 1.0):
            break
        found, costs, block_draws = evaluate(promised.prices)
        gained = found.value - best.value
        if gained > 0:
            best = found
        if gained > 0.5 * hoped and at_edge:
            size = min(size * 2, 1.0)
        elif gained < -0.5 * hoped:
            size = max(size * 0.7, 1e-4)
    return best
