"""Time and memory from a district to all of Taiwan's 18,524 bridges, over 30 years."""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from analysis.optimize.priced import solve
from analysis.optimize.problem import from_cost_table
from benchmarks import data
from benchmarks.report import table, target, timed

SIZES = (185, 1852, 18_524)
BUDGET_PER_BRIDGE = 939e6 / 2590  # that of the largest of the five cases


def _peak_bytes() -> int:
    # On Linux, getrusage would give the parent's peak where that is higher.
    if sys.platform == "linux":
        return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _measure(shared: Path, count: int) -> tuple[float, float, float]:
    """Bridges are drawn from the largest case and scaled a little, so that no two are the same."""
    maintenance, risk = data.cost_table(shared, "costs_2590x30.csv")
    random = np.random.default_rng(count)
    rows, scales = random.integers(len(risk), size=count), random.uniform(0.8, 1.2, (2, count, 1))
    problem = from_cost_table(
        maintenance[rows] * scales[0], risk[rows] * scales[1], np.full(30, BUDGET_PER_BRIDGE * count)
    )
    solution, seconds = timed(partial(solve, problem), repeats=2)
    return seconds, solution.gap, _peak_bytes() / 1e9


def run(shared: Path) -> None:
    # A process for each size, so that its peak memory is its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        seconds, gaps, memory = np.array(list(pool.map(partial(_measure, shared), SIZES))).T
    table(
        ["bridges", "seconds", "gap", "peak memory, GB"],
        (
            [f"{n:,}", f"{s:.2f}", f"{g:.3%}", f"{m:.2f}"]
            for n, s, g, m in zip(SIZES, seconds, gaps, memory, strict=True)
        ),
    )
    ratios = seconds[1:] / seconds[:-1]
    target("ten times the bridges in at most twelve times as long", f"{ratios.round(1)}", bool(ratios.max() <= 12))
    target("18,524 bridges in under 4 GB", f"{memory[-1]:.2f} GB", memory[-1] < 4)
