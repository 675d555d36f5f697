"""The integer program itself, for districts where a few bridges decide the plan.

Prices treat money as divisible, so their bound is loose when one repair takes much of a year's budget.
Branch and bound raises it. Only intervals that could be part of a cheaper plan enter the program.
"""

import highspy
import numpy as np
from scipy import sparse

from analysis.arrays import PRESENT, REPAIRED, Bools, Floats
from analysis.compute import kernel
from analysis.optimize.bound import Bound, quiet_highs
from analysis.optimize.draft import Draft
from analysis.optimize.problem import FIXED, FORBIDDEN, Problem, Tables

MAX_BRIDGES = 60
MAX_ARCS, ARCS_TO_PROVE = 2500, 500
MAX_NODES = 300
ENOUGH_GAP = 0.004


@kernel
def _detours(tables: Tables, prices: Floats, limits: Floats) -> Floats:
    """[bridge, start, end]: how much dearer than its best a bridge's path must be, to use that interval.

    An end past the last year is the closing stretch.
    """
    years = len(prices) - 1
    result = np.full((len(tables.cost), years + 1, years + 2), np.inf)
    ahead, behind = np.empty(years + 2), np.empty(years + 2)
    for bridge in range(len(result)):
        arcs = result[bridge]
        for start in range(years + 1):
            state = REPAIRED if start else PRESENT
            for end in range(start + 1, years + 2):
                if end > years:
                    arcs[start, end] = tables.closing[bridge, state, years - start] * tables.weight[years]
                    break
                amount = tables.draw[bridge, state, end - start] * tables.inflation[end]
                if amount <= limits[end] and tables.rules[bridge, end] != FORBIDDEN:
                    arcs[start, end] = (
                        tables.cost[bridge, state, end - start] * tables.weight[end] + prices[end] * amount
                    )
                if tables.rules[bridge, end] == FIXED:
                    break
        ahead[:], behind[:] = np.inf, np.inf
        ahead[0] = behind[years + 1] = 0.0
        for start in range(years + 1):
            back = years - start
            for end in range(1, years + 2):
                ahead[end] = min(ahead[end], ahead[start] + arcs[start, end])
                behind[back] = min(behind[back], arcs[back, end] + behind[end])
        for start in range(years + 1):
            for end in range(years + 2):
                arcs[start, end] += ahead[start] + behind[end] - behind[0]
    return result


def detours(problem: Problem, prices: Floats) -> Floats:
    return _detours(problem.tables, prices, problem.limits)


def arcs_of(repairs: Bools) -> Bools:
    """A plan's intervals, as a mask shaped like `detours`."""
    used = np.zeros((len(repairs), repairs.shape[1], repairs.shape[1] + 1), dtype=np.bool_)
    for bridge, row in enumerate(repairs):
        stops = [0, *np.flatnonzero(row), len(row)]
        used[bridge, stops[:-1], stops[1:]] = True
    return used


class Program:
    """A unit of flow for each bridge, from the start through its repairs to the close, under the budgets."""

    def __init__(self, problem: Problem, allowed: Bools) -> None:
        self.problem, self.allowed = problem, allowed
        tables, years = problem.tables, problem.years
        self.bridge, start, self.end = bridge, start, end = np.nonzero(allowed)
        state, self.is_repair = np.minimum(start, REPAIRED), end <= years
        year = np.minimum(end, years)
        at = (bridge, state, year - start)
        cost = np.where(self.is_repair, tables.cost[at], tables.closing[at]) * tables.weight[year]
        self.scale = max(float(np.median(cost)), 1.0)
        limits = np.maximum(problem.limits, 1.0)
        share = tables.draw[at] * tables.inflation[year] / limits[year]

        column, repair = np.arange(len(bridge)), self.is_repair
        nodes = problem.bridges * (years + 1)
        rows = np.concatenate([bridge * (years + 1) + start, (bridge * (years + 1) + end)[repair], nodes + end[repair]])
        columns = np.concatenate([column, column[repair], column[repair]])
        values = np.concatenate([np.ones(len(column)), -np.ones(repair.sum()), 1e3 * share[repair]])
        matrix = sparse.csc_array((values, (rows, columns)), shape=(nodes + years + 1, len(column)))
        supply = np.tile(np.arange(years + 1) == 0, problem.bridges).astype(np.float64)

        model = highspy.HighsLp()
        model.num_row_, model.num_col_ = matrix.shape
        model.col_cost_ = cost / self.scale
        model.col_lower_, model.col_upper_ = np.zeros(len(column)), np.ones(len(column))
        model.row_lower_ = np.concatenate([supply, np.full(years + 1, -highspy.kHighsInf)])
        model.row_upper_ = np.concatenate([supply, 1e3 * problem.limits / limits])
        model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = (
            matrix.indptr,
            matrix.indices,
            matrix.data,
        )
        model.integrality_ = [highspy.HighsVarType.kInteger] * len(column)
        self.solver = quiet_highs()
        self.solver.passModel(model)

    def solve(self, start: Bools | None = None, **options: float) -> tuple[Bools | None, float]:
        """The best plan found, if any, and a bound on all the plans made of the allowed intervals."""
        for name, value in options.items():
            self.solver.setOptionValue(name, value)
        if start is not None:
            known = highspy.HighsSolution()
            known.col_value = arcs_of(start)[self.allowed].astype(np.float64).tolist()
            self.solver.setSolution(known)
        self.solver.run()
        solution, bound = self.solver.getSolution(), self.solver.getInfo().mip_dual_bound * self.scale
        if not solution.value_valid:
            return None, -np.inf
        chosen = (np.array(solution.col_value) > 0.5) & self.is_repair
        repairs = np.zeros((self.problem.bridges, self.problem.years + 1), dtype=np.bool_)
        repairs[self.bridge[chosen], self.end[chosen]] = True
        return repairs, bound


def branch_and_bound(best: Draft, bound: Bound) -> tuple[Draft, float]:
    """A plan no worse and a bound no lower. Leaves both as they are where the program would be too large."""
    problem = best.problem
    if problem.bridges > MAX_BRIDGES:
        return best, bound.value
    allowed = (detours(problem, bound.prices) <= best.cost - bound.value) | arcs_of(best.repairs)
    wanted = 0.0 if allowed.sum() <= ARCS_TO_PROVE else ENOUGH_GAP
    if allowed.sum() > MAX_ARCS or best.cost <= bound.value * (1 + wanted):
        return best, bound.value
    repairs, proved = Program(problem, allowed).solve(best.repairs, mip_rel_gap=wanted, mip_max_nodes=MAX_NODES)
    if repairs is not None and problem.affords(repairs) and problem.objective(repairs) < best.cost:
        best = Draft.of(problem, repairs)
    return best, max(bound.value, min(proved, best.cost))
