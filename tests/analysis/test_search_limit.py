"""The cap on a district's search. Work is counted in steps, and nothing here is timed."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import budget_curve, compute, pipeline
from analysis.cache import MemoryStore, Runner
from analysis.optimize import allowance, priced
from analysis.optimize.allowance import Allowance
from tests.analysis.builders import bridge, district, exhaustive_optimum, random_problem

STEPS = 1.5e8
HORIZONS = (10, 12)
STORE = MemoryStore()


def similar(effort=1.0, horizons=HORIZONS):
    """Bridges of much the same size on a budget for two or three repairs a year, so the gap stays wide."""
    lengths = np.random.default_rng(1).uniform(60, 140, 32)
    bridges = [
        bridge(f"S{n}", length_m=length, deck_area_m2=12 * length, construction_cost=360_000 * length)
        for n, length in enumerate(lengths)
    ]
    return district(bridges, 8e6, horizons, "single_repair", {"search_effort": effort})


def analyze(inputs, progress=pipeline.no_progress, threads=1):
    return pipeline.analyze(inputs, progress, Runner(STORE, threads))


@pytest.fixture
def given(monkeypatch):
    """Makes the cap small, and collects the allowances that the searches are given."""
    allowances = []

    def solve(*arguments, **named):
        allowances.extend(each for each in (*arguments, *named.values()) if isinstance(each, Allowance))
        return priced.solve(*arguments, **named)

    monkeypatch.setattr(pipeline, "HORIZON_STEPS", STEPS)
    monkeypatch.setattr(pipeline, "solve", solve)
    monkeypatch.setattr(budget_curve, "solve", solve)
    return allowances


def test_each_horizon_stops_once_its_steps_are_spent(given):
    plans = analyze(similar()).plans
    assert len(given) == len(HORIZONS)
    assert all(STEPS <= each.spent < 1.2 * STEPS for each in given)
    assert all(plan.solution.gap > 0 and plan.solution.spend.max() <= 8e6 for plan in plans)


def test_more_effort_buys_more_steps(given):
    analyze(similar(effort=2, horizons=(12,)))
    assert 2 * STEPS <= given[0].spent < 2.4 * STEPS


def test_the_cap_grows_only_beyond_a_thousand_bridges():
    assert pipeline.search_steps(6) == pipeline.search_steps(1000) == pipeline.search_steps(3000) / 3


def test_a_capped_plan_depends_on_neither_the_threads_nor_the_other_horizons(given):
    together = analyze(similar(), threads=2).plans[-1].solution
    alone = analyze(similar(horizons=HORIZONS[-1:])).plans[0].solution
    assert (together.repairs == alone.repairs).all()
    assert together.lower_bound == alone.lower_bound


def test_the_plans_of_a_budget_curve_are_capped_too(given):
    inputs = similar(horizons=(12,))
    budget_curve.budget_curve(pipeline.assess(inputs, runner=Runner(STORE)), inputs, 12)
    assert any(each.share_spent == 1 for each in given)
    assert sum(each.spent for each in given) < 3 * STEPS


@pytest.mark.parametrize("seed", range(6))
def test_a_search_cut_short_anywhere_keeps_a_plan_that_fits_and_a_true_bound(seed):
    problem = random_problem(seed, bridges=4, share=0.45)
    optimum = exhaustive_optimum(problem)
    whole = Allowance()
    assert priced.solve(problem, allowance=whole).objective == pytest.approx(optimum)
    for steps in np.linspace(0, whole.spent, 8):
        solution = priced.solve(problem, allowance=Allowance(steps))
        assert problem.affords(solution.repairs)
        assert solution.lower_bound <= optimum * (1 + 1e-9)


def test_work_after_a_search_is_not_charged_to_it():
    own = Allowance(10)
    with own.charged():
        allowance.spend(3)
    allowance.spend(4)
    assert own.spent == 3


def test_progress_moves_with_the_steps_spent():
    inputs = similar()
    problem = pipeline.assess(inputs, runner=Runner(STORE)).problem(inputs, np.full(12, 8e6))
    own = Allowance(2 * STEPS)
    ticks = []
    priced.solve(problem, tick=lambda done: ticks.append((own.spent, done)), effort=0.25, allowance=own)
    spent, done = np.array(ticks).T
    assert np.diff(spent).max() < 0.15 * own.steps  # each tick is also a chance to cancel
    assert 0 <= np.diff(done).min() <= np.diff(done).max() < 0.25
    assert done[-1] == 1


def test_progress_within_a_horizon_reaches_the_caller(given, monkeypatch):
    monkeypatch.setattr(compute, "_TICK_SECONDS", 0.001)
    shares = []
    analyze(similar(horizons=(12,)), lambda stage, done: stage == "optimize" and shares.append(done))
    assert shares == sorted(shares)
    assert len(set(shares)) > 3
    assert shares[-1] == 1


def test_cancelling_ends_the_search_before_its_steps_are_spent(given, monkeypatch):
    monkeypatch.setattr(compute, "_TICK_SECONDS", 0.001)

    def cancel(stage, done):
        if given and given[0].spent:
            raise InterruptedError

    inputs = similar()
    with pytest.raises(InterruptedError):
        analyze(replace(inputs, parameters=replace(inputs.parameters, search_effort=20)), cancel)
    assert sum(each.spent for each in given) < 10 * STEPS
