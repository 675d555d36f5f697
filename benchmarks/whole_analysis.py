"""District 2 from records to plans: 647 bridges, 10,000 lives, and 20, 25 and 30 years."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from analysis import pipeline
from analysis.cache import MemoryStore, Runner
from analysis.records import DistrictInput
from benchmarks import districts
from benchmarks.report import table, target, timed

TURNS = 5
BUDGETS = (2e9, 1e9, 5e8, 2.5e8)


def _analyze(inputs: DistrictInput, runner: Runner) -> tuple[pipeline.Analysis, list[float]]:
    """The result, and the seconds of each stage and of the whole."""
    starts: dict[str, float] = {}

    def progress(stage: str, done: float) -> None:
        starts.setdefault(stage, time.perf_counter())

    analysis, seconds = timed(partial(pipeline.analyze, inputs, progress, runner))
    return analysis, [*np.diff([*starts.values(), time.perf_counter()]), seconds]


def _numbers(analysis: pipeline.Analysis) -> bytes:
    arrays = [*analysis.assessment.risks.probabilities().values(), analysis.assessment.intervals.repair]
    return b"".join(array.tobytes() for array in [*arrays, *(plan.solution.repairs for plan in analysis.plans)])


def _warm_up(inputs: DistrictInput) -> None:
    """Loads the compiled code."""
    pipeline.analyze(replace(inputs, bridges=inputs.bridges[:310], budgets=(2e8,) * 30))


def _on_one_thread(inputs: DistrictInput) -> float:
    return _analyze(inputs, Runner(threads=1))[1][-1]


def _threads(inputs: DistrictInput) -> MemoryStore:
    """Two processes that share nothing show what the machine's second core is worth."""
    slow, fast, side_by_side = [], [], []
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn"), _warm_up, (inputs,)) as pool:
        for _ in range(TURNS):
            side_by_side.append(np.mean(list(pool.map(_on_one_thread, [inputs] * 2))))
            store = MemoryStore()
            (one, alone), (two, together) = (_analyze(inputs, r) for r in (Runner(threads=1), Runner(store, threads=2)))
            slow.append(alone)
            fast.append(together)
    medians = np.median([slow, fast], axis=1)
    table(["threads", *pipeline.STAGES, "in all"], ([n + 1, *(f"{s:.2f}" for s in medians[n])] for n in range(2)))
    target("district 2 in 20 s", f"{medians[1, -1]:.1f} s", medians[1, -1] <= 20)
    same, ratio = _numbers(one) == _numbers(two), medians[0, -1] / medians[1, -1]
    figure = f"{ratio:.2f} times, results {'identical' if same else 'DIFFER'}"
    figure += f"; two separate processes do {2 * medians[0, -1] / np.median(side_by_side):.2f} times the work of one"
    target("two threads are 1.7 times as fast as one", figure, same and ratio >= 1.7)
    return store


def run(shared: Path) -> None:
    inputs = districts.inputs(shared)[districts.SECOND]
    _warm_up(inputs)
    store = _threads(inputs)

    rows, slowest = [], 0.0
    for budget in BUDGETS:
        cells = []
        for years in inputs.horizons:
            runner = Runner(store, threads=2)
            analysis, seconds = _analyze(replace(inputs, budgets=(budget,) * 30, horizons=(years,)), runner)
            assert runner.computed == 0
            slowest = max(slowest, seconds[-1])
            cells.append(f"{seconds[-1]:.2f} s, gap {analysis.plans[0].solution.gap:.2%}")
        rows.append([f"{budget / 1e6:,.0f}", *cells])
    table(["new budget, NT$m", *(f"{years} years" for years in inputs.horizons)], rows)
    target("a budget change in 3 s a horizon", f"{slowest:.2f} s at worst", slowest <= 3)

    first, runner = inputs.bridges[0], Runner(store, threads=2)
    edited = replace(inputs, bridges=(replace(first, ay_g=0.1, ac_g=0.3), *inputs.bridges[1:]))
    seconds = _analyze(edited, runner)[1]
    figure = f"{runner.computed} simulation, {seconds[-1]:.2f} s"
    target("editing a bridge simulates only that bridge", figure, runner.computed == 1)
