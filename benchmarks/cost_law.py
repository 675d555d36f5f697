"""The default cost laws beside the evidence that they were calibrated on. This is calibration, not validation."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar

from analysis.arrays import Floats
from analysis.parameters import Parameters
from analysis.treatments.cost_rules import PRICED_SCOUR_POINTS, repair_shares
from benchmarks import cost_evidence, districts
from benchmarks.cost_evidence import Jobs
from benchmarks.report import table, target


def by_law(jobs: Jobs, p: Parameters) -> Floats:
    """Without the set-up cost, which Taoyuan's unit prices lack too."""
    return jobs.rebuilding * repair_shares(jobs.area_m2, 100 - jobs.index, p)


def ratio(jobs: Jobs, p: Parameters) -> float:
    return float(by_law(jobs, p).sum() / jobs.cost.sum())


def calibrated(bodies: Iterable[Jobs], p: Parameters) -> Parameters:
    """With the square's coefficient that brings the totals closest, as ratios. Each body counts once."""
    listed = list(bodies)

    def misfit(coefficient: float) -> float:
        trial = replace(p, repair_share_per_point_squared=float(coefficient))
        return float(sum(np.log(ratio(jobs, trial)) ** 2 for jobs in listed))

    best = minimize_scalar(misfit, bounds=(0, 0.002), method="bounded", options={"xatol": 1e-8})
    return replace(p, repair_share_per_point_squared=float(best.x))


def _halves(jobs: Jobs, p: Parameters) -> list[str]:
    """The smaller and the larger decks, then the better and the worse bridges."""
    is_large = jobs.area_m2 > np.median(jobs.area_m2)
    is_worse = jobs.index < np.median(jobs.index)
    costs = by_law(jobs, p)
    return [f"{costs[half].sum() / jobs.cost[half].sum():.2f}" for half in (~is_large, is_large, ~is_worse, is_worse)]


def run(shared: Path) -> None:
    p = Parameters()
    bodies = {
        "Taoyuan's priced defects": cost_evidence.taoyuan(districts.inputs(shared)[districts.TAOYUAN]),
        "the report's cases": cost_evidence.report_cases(shared, "ageing", p),
        "Massachusetts' major work": cost_evidence.massachusetts(shared),
    }
    best = calibrated(bodies.values(), p).repair_share_per_point_squared
    print("This is calibration: the law was fitted to these figures, so they do not validate it.")
    print(f"The square's coefficient that fits best is {best:.6f}; the default is {p.repair_share_per_point_squared}.")
    rows = []
    for name, jobs in bodies.items():
        without = calibrated((other for other in bodies.values() if other is not jobs), p)
        rows.append([name, len(jobs.cost), f"{ratio(jobs, p):.2f}", f"{ratio(jobs, without):.2f}", *_halves(jobs, p)])
    halves = ["smaller half", "larger half", "better half", "worse half"]
    table(["evidence", "jobs", "law ÷ evidence", "fitted on the other two", *halves], rows)
    for name, jobs in bodies.items():
        target(f"the total within a factor of 2 on {name}", f"{ratio(jobs, p):.2f}", 0.5 <= ratio(jobs, p) <= 2)
    with_shared = ratio(cost_evidence.report_cases(shared, "ageing", p, with_shared=True), p)
    print(f"\nWith each shared amount counted in full for each bridge, the report's cases give {with_shared:.2f}.")
    scour = cost_evidence.report_cases(shared, "scour", p)
    by_rule = scour.area_m2 * p.scour_cost_per_m2 * (100 - scour.index) / PRICED_SCOUR_POINTS
    print(f"Its scour cases, with all of each deck over water, give {by_rule.sum() / scour.cost.sum():.2f}.")
