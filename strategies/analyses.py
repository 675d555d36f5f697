"""Run the engine on a snapshot. Only workers and commands load this module, and with it the compiler."""

import time
from collections.abc import Callable
from typing import Any

from analysis import pipeline
from analysis.budget_curve import Curve, budget_curve
from analysis.cache import Runner
from bridges.models import District
from strategies.engine_input import Snapshot
from strategies.models import Run
from strategies.result_store import DatabaseStore
from strategies.storing import store_run


def analyze(district: District, snapshot: Snapshot, progress: pipeline.Progress, **about: Any) -> Callable[[], Run]:
    """Does the work, and returns the step that stores it, for the caller to put in its transaction."""
    started = time.perf_counter()
    result = pipeline.analyze(snapshot.inputs, progress, Runner(DatabaseStore()))
    seconds = time.perf_counter() - started
    return lambda: store_run(district, snapshot, result, seconds=seconds, **about)


def trace_budgets(snapshot: Snapshot, years: int, progress: pipeline.Progress) -> Curve:
    assessment = pipeline.assess(snapshot.inputs, progress, Runner(DatabaseStore()))
    return budget_curve(assessment, snapshot.inputs, years, lambda done: progress("optimize", done))
