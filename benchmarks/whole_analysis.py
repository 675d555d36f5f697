"""District 2 from records to plans: 647 bridges, 10,000 lives, and 20, 25 and 30 years."""

import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from analysis import pipeline
from analysis.cache import MemoryStore, Runner
from analysis.records import DistrictInput
from benchmarks import districts
from benchmarks.report import table, target, timed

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


def run(shared: Path) -> None:
    inputs, store = districts.inputs(shared)[districts.SECOND], MemoryStore()
    pipeline.analyze(replace(inputs, bridges=inputs.bridges[:310], budgets=(2e8,) * 30))  # loads the compiled code
    one, slow = _analyze(inputs, Runner(threads=1))
    two, fast = _analyze(inputs, Runner(store, threads=2))
    rows = [[threads, *(f"{s:.2f}" for s in seconds)] for threads, seconds in ((1, slow), (2, fast))]
    table(["threads", *pipeline.STAGES, "in all"], rows)
    target("district 2 in 20 s", f"{fast[-1]:.1f} s", fast[-1] <= 20)
    same, ratio = _numbers(one) == _numbers(two), slow[-1] / fast[-1]
    figure = f"{ratio:.2f} times, results {'identical' if same else 'DIFFER'}"
    target("two threads are 1.7 times as fast as one", figure, same and ratio >= 1.7)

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
