"""A bridge's cheapest path through the years, when each year's money has a price."""

import numpy as np

from analysis.arrays import PRESENT, REPAIRED, Bools, Floats, Ints
from analysis.compute import kernel
from analysis.optimize.problem import FIXED, FORBIDDEN, Problem, Tables

# Sums of the same draws differ in their last digits with the order of adding. Keeping this share of
# each budget back makes a plan fit in any order.
ROUNDING_MARGIN = 1e-12


@kernel
def cheapest_path(
    tables: Tables, bridge: int, prices: Floats, room: Floats, free: Floats, stiffness: float, work: Floats
) -> float:
    """The priced cost of the best path. Leaves the path's draws in `work[2]`, with −1 for no repair.

    A repair must fit in `room`. It pays `prices` for its draw, and `stiffness` times the growth in the
    square of the year's overspend, which starts once the draw passes `free`.
    """
    years = len(prices) - 1
    cost, draw, rules = tables.cost[bridge], tables.draw[bridge], tables.rules[bridge]
    reach, previous, drawn = work[0], work[1], work[2]
    reach[0] = 0.0
    earliest = 0  # no interval may skip a fixed repair
    for year in range(1, years + 1):
        best, best_start = np.inf, 0
        if rules[year] != FORBIDDEN:
            weight, inflation, price = tables.weight[year], tables.inflation[year], prices[year]
            limit, spare = room[year], free[year]
            already = max(-spare, 0.0) ** 2
            for start in range(earliest, year):
                state = REPAIRED if start else PRESENT
                amount = draw[state, year - start] * inflation
                over = max(amount - spare, 0.0)
                total = reach[start] + cost[state, year - start] * weight + price * amount
                total += stiffness * (over * over - already)
                if total < best and amount <= limit:
                    best, best_start = total, start
        reach[year], previous[year] = best, best_start
        if rules[year] == FIXED:
            earliest = year
    best, last = np.inf, 0
    for start in range(earliest, years + 1):
        closing = tables.closing[bridge, REPAIRED if start else PRESENT, years - start]
        total = reach[start] + closing * tables.weight[years]
        if total < best:
            best, last = total, start
    drawn[:] = -1.0
    while last > 0:
        start = int(previous[last])
        drawn[last] = draw[REPAIRED if start else PRESENT, last - start] * tables.inflation[last]
        last = start
    return best


@kernel
def priced_paths(tables: Tables, bridges: Ints, prices: Floats, room: Floats, draws: Floats, repairs: Bools) -> Floats:
    """Each of `bridges` on its own cheapest path, as if it were alone. Returns their priced costs."""
    work = np.empty((3, len(prices)))
    values = np.empty(len(bridges))
    for row, bridge in enumerate(bridges):
        values[row] = cheapest_path(tables, bridge, prices, room, room, 0.0, work)
        for year in range(len(prices)):
            repairs[row, year] = work[2, year] >= 0
            draws[row, year] = max(work[2, year], 0.0)
    return values


@kernel
def decode(tables: Tables, order: Ints, prices: Floats, limits: Floats, draws: Floats, repairs: Bools) -> float:
    """Give each bridge in turn its cheapest priced path within the money left, and return the plan's cost.

    `draws` comes in holding a plan that fits. A bridge's part of it stays reserved until its turn, so
    every bridge finds a path.
    """
    left = limits * (1 - ROUNDING_MARGIN) - draws.sum(axis=0)
    room = np.empty(len(prices))
    work = np.empty((3, len(prices)))
    total = 0.0
    for bridge in order:
        for year in range(len(prices)):
            left[year] += draws[bridge, year]
            room[year] = max(left[year], draws[bridge, year])
        total += cheapest_path(tables, bridge, prices, room, room, 0.0, work)
        for year in range(len(prices)):
            amount = max(work[2, year], 0.0)
            repairs[bridge, year], draws[bridge, year] = work[2, year] >= 0, amount
            left[year] -= amount
            total -= prices[year] * amount
    return total


@kernel
def respond(
    tables: Tables, order: Ints, prices: Floats, limits: Floats, stiffness: float, draws: Floats, repairs: Bools
) -> Floats:
    """Move each bridge in turn to its best path when overspending is dear but allowed. Returns the spend.

    The yearly charge is that of the augmented Lagrangian, `stiffness · max(0, overspend + shift)²`,
    whose slope at the budget is the year's price.
    """
    spend = draws.sum(axis=0)
    start_of_charge = limits - prices / (2 * stiffness)
    no_prices, free = np.zeros(len(prices)), np.empty(len(prices))
    work = np.empty((3, len(prices)))
    for bridge in order:
        for year in range(len(prices)):
            spend[year] -= draws[bridge, year]
            free[year] = start_of_charge[year] - spend[year]
        cheapest_path(tables, bridge, no_prices, limits, free, stiffness, work)
        for year in range(len(prices)):
            repairs[bridge, year], draws[bridge, year] = work[2, year] >= 0, max(work[2, year], 0.0)
            spend[year] += draws[bridge, year]
    return spend


def own_best_plans(problem: Problem) -> Bools:
    """Every bridge's best plan with no budget at all, and no fixed or forbidden years."""
    tables = problem.tables._replace(rules=np.zeros_like(problem.tables.rules))
    shape = (problem.bridges, problem.years + 1)
    repairs = np.zeros(shape, dtype=np.bool_)
    no_limit = np.full(shape[1], np.finfo(np.float64).max)
    priced_paths(tables, np.arange(shape[0]), np.zeros(shape[1]), no_limit, np.zeros(shape), repairs)
    return repairs
