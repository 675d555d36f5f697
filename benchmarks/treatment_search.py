"""The gap of the plan with treatments, beside worst first, benefit-cost ranking and HiGHS on the same model."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analysis.cache import MemoryStore, Runner
from analysis.records import DistrictInput
from analysis.treatments.assessment import assess
from analysis.treatments.pipeline import Planner, plan, yearly_budgets
from benchmarks import districts, integer_program
from benchmarks.report import table, target, timed
from benchmarks.yearly_rules import YearByYear

HIGHS_SECONDS = 60
LARGE = 500  # bridges
GAP_OF_LARGE = 0.005
GAP_OF_SMALL = 0.02


class Case(NamedTuple):
    name: str
    inputs: DistrictInput
    with_highs: bool = False


def _cases(shared: Path) -> Iterator[Case]:
    known = districts.inputs(shared)
    freeway = known[districts.FREEWAY]
    for name in districts.SAMPLE:
        yield Case(name, known[name], with_highs=name == districts.SECOND)
    for budget in (2e8, 5e8, 1e9):
        yield Case(districts.FREEWAY, districts.with_budget(freeway, budget))
    yield Case(districts.TAOYUAN, known[districts.TAOYUAN])
    every_seventh = replace(freeway, bridges=freeway.bridges[::7])
    yield Case("part of the freeway", districts.with_budget(every_seventh, 5e7), with_highs=True)
    for budget in (1e7, 2e7):
        yield Case(districts.SIMILAR, districts.with_budget(known[districts.SIMILAR], budget), with_highs=budget == 2e7)


def run(shared: Path) -> None:
    runner = Runner(MemoryStore())
    worst = {True: 0.0, False: 0.0}

    def row(case: Case) -> list[object]:
        assessment = assess(case.inputs, runner=runner)
        analysis, seconds = timed(partial(plan, assessment, case.inputs), repeats=2)
        bridges = len(analysis.standings)
        worst[bridges >= LARGE] = max(worst[bridges >= LARGE], analysis.gap)
        planner = Planner(assessment, case.inputs)
        budgets = yearly_budgets(case.inputs, assessment.years)
        problem = planner.problem(budgets)
        reserved, _ = planner.put_safety_first(problem)
        totals = [*YearByYear(assessment, planner.layout, problem, reserved).best_totals()]
        totals += [integer_program.solved_in_time(problem, HIGHS_SECONDS)] if case.with_highs else []
        gaps = [f"{total / analysis.lower_bound - 1:.1%}" if total < np.inf else "no plan" for total in totals]
        ours = [f"{analysis.plan.total / 1e9:,.2f}", f"{seconds:.1f}", f"{analysis.gap:.2%}"]
        return [case.name, bridges, f"{budgets[0] / 1e6:,.0f}", *ours, *[*gaps, "not run"][:3]]

    header = ["district", "bridges", "NT$m a year", "total, NT$bn", "seconds", "our gap"]
    table([*header, "worst first", "benefit-cost", "HiGHS"], map(row, _cases(shared)))
    target(f"a gap of 0.5% from {LARGE} bridges up", f"{worst[True]:.2%} at worst", worst[True] <= GAP_OF_LARGE)
    target("a gap of 2% below that", f"{worst[False]:.2%} at worst", worst[False] <= GAP_OF_SMALL)
