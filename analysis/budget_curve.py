"""What a plan costs, and leaves overdue, at each level of a yearly budget."""

from dataclasses import dataclass

import numpy as np

from analysis.compute import Tick, no_tick, parallel_map
from analysis.errors import InputError
from analysis.optimize.allowance import Allowance
from analysis.optimize.priced import solve
from analysis.pipeline import Assessment, search_steps
from analysis.records import DistrictInput

SHARES_OF_MEAN_NEED = (0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5)
PRECISION = 0.01
EFFORT = 0.05  # a curve takes up to twenty plans, and is read to a percent
SHARE_OF_STEPS = 0.15  # so that twenty plans search no longer than the three of an analysis
_MAX_HALVINGS = 12


@dataclass(frozen=True)
class Point:
    budget: float
    expected_cost: float
    objective: float
    overdue_bridges: int


@dataclass(frozen=True)
class Curve:
    points: list[Point]
    # The smallest level budget found whose plan leaves nothing overdue. None where even a plan without a
    # limit does, because the penalty is less than the repair.
    sufficient_budget: float | None


def budget_curve(assessment: Assessment, inputs: DistrictInput, years: int, tick: Tick = no_tick) -> Curve:
    def at(budget: float) -> Point | None:
        allowance = Allowance(SHARE_OF_STEPS * search_steps(len(assessment.bridges)))
        try:
            problem = assessment.problem(inputs, np.full(years, budget))
            solution = solve(problem, inputs.seed, effort=EFFORT, allowance=allowance)
        except InputError:  # too little for the fixed repairs
            return None
        costs = assessment.intervals.along(solution.repairs)
        return Point(budget, float(costs.expected_cost.sum()), solution.objective, int(costs.overdue.any(axis=1).sum()))

    need = solve(assessment.problem(inputs, np.full(years, np.inf)), inputs.seed).spend
    peak = float(np.ceil(need.max())) + 1
    levels = sorted({peak, *(min(float(round(share * need.mean())), peak) for share in SHARES_OF_MEAN_NEED)})
    points = [point for point in parallel_map(at, levels, tick=lambda done: tick(done / 2)) if point]
    high = min((point.budget for point in points if not point.overdue_bridges), default=None)
    if high is None:
        return Curve(points, None)
    low = max((level for level in levels if level < high), default=high)
    for halving in range(_MAX_HALVINGS):
        if high - low <= PRECISION * high:
            break
        point = at(middle := float(round((low + high) / 2)))
        low, high = (low, middle) if point and not point.overdue_bridges else (middle, high)
        points += [point] if point else []
        tick(0.5 + halving / (2 * _MAX_HALVINGS))
    return Curve(sorted(points, key=lambda point: point.budget), high)
