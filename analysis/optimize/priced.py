"""The default search: SOS over yearly prices, started at the bound's own prices, then tightened.

A small district whose gap is still wide goes on to branch and price.
Effort is counted in steps and never in seconds, so a seed gives the same plan on any machine.
"""

import numpy as np

from analysis import rng
from analysis.arrays import Floats
from analysis.compute import Tick, no_tick
from analysis.optimize import sos
from analysis.optimize.bound import lower_bound
from analysis.optimize.branch import branch_and_price
from analysis.optimize.draft import Draft, fixed_work
from analysis.optimize.problem import Problem, Solution, gap
from analysis.optimize.tighten import tighten

ORGANISMS, ITERATIONS = 6, 4
SWEEPS = 80
GOOD_GAP = 0.0005
BRIDGE_SWEEPS = 300_000  # the most tightening to spend on a gap that stays above GOOD_GAP
MAX_ATTEMPTS = 10
# Branching, as (the most bridges, the gap that ends it, the most work). The second stage tries for a proof.
BRANCHING = ((300, 0.004, 2.5e7), (10, 1e-7, 5e5))


def _search_prices(base: Draft, prices: Floats, bound: float, seed: int) -> tuple[Draft, tuple[float, ...]]:
    reach = 0.1 * (prices + prices.mean()) + 0.01
    lower, upper = np.maximum(prices - reach, 0), prices + reach
    found = sos.minimize(
        lambda organism: base.decoded(organism).cost,
        lower,
        upper,
        seed=seed,
        organisms=ORGANISMS,
        iterations=ITERATIONS,
        start=prices[None, :],
        good_enough=bound * (1 + 1e-9),
    )
    return base.decoded(found.best).settled(), found.history


def solve(problem: Problem, seed: int = 1, tick: Tick = no_tick, effort: float = 1.0) -> Solution:
    """`effort` scales the work that branching may take."""
    base = fixed_work(problem)
    bound = lower_bound(problem)
    best, searched = _search_prices(base, bound.prices, bound.value, seed)
    history, floor = list(searched), bound.value
    generator = np.random.default_rng(rng.stream(seed, "tighten"))
    attempts = int(np.clip(BRIDGE_SWEEPS // (SWEEPS * problem.bridges), 2, MAX_ATTEMPTS))
    for attempt in range(attempts):
        if gap(best.cost, floor) <= (GOOD_GAP if attempt else 1e-9):
            break
        tightened = tighten(best, bound.prices, generator, SWEEPS)
        if tightened and tightened.cost < best.cost:
            best = tightened
        history.append(best.cost)
        tick((attempt + 1) / attempts / 2)
    for stage, (most_bridges, enough_gap, work) in enumerate(BRANCHING):
        if problem.bridges <= most_bridges and gap(best.cost, floor) > enough_gap:
            follow = no_tick if stage else lambda done: tick((1 + done) / 2)
            best, floor = branch_and_price(best, floor, enough_gap, work * effort, generator, follow)
            history.append(best.cost)
    return Solution.of(problem, best.repairs, floor, bound.prices, history)
