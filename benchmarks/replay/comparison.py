"""Score every policy at each budget and seed, and print the tables of docs/replay.md."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from analysis.compute import available_cores
from benchmarks import report
from benchmarks.replay.baselines import BENEFIT_COST, WORST_FIRST, do_nothing
from benchmarks.replay.history import KINDS, Floats, read
from benchmarks.replay.ours import LIVES, SEARCH_EFFORT, Ours
from benchmarks.replay.trial import BUDGETS, SEEDS, Trial
from benchmarks.replay.valuation import CHOICES
from benchmarks.replay.world import Score, World

OURS = "bridgeplan"
AIMS = {"worst first": 0.10, "benefit-cost": 0.03}  # how far under each one's cost ours should be
Scores = dict[tuple[float, str], list[Score]]  # by budget and policy, one for each seed


def _each(scores: list[Score], name: str) -> Floats:
    return np.array([getattr(score, name) for score in scores])


def _spread(values: Floats, form: str) -> str:
    return f"{values.mean():{form}} ({values.min():{form}} to {values.max():{form}})"


def _print_costs(scores: Scores) -> None:
    parts = ("works", "poor_condition", "emergency", "end")
    header = ["budget", "policy", "works", "poor condition", "emergency", "end value", "total", "without luck"]
    rows = [
        [
            f"{budget:.2%}",
            policy,
            *(f"{_each(runs, part).mean() / 1e6:,.0f}" for part in parts),
            _spread(_each(runs, "total") / 1e6, ",.0f"),
            f"{_each(runs, 'without_luck').mean() / 1e6:,.0f}",
            _spread(_each(runs, "poor_area").mean(axis=1), ".1%"),
        ]
        for (budget, policy), runs in scores.items()
    ]
    report.table([*header, "deck area in poor condition"], rows)


def _excess(scores: Scores, budget: float, rival: str, name: str) -> Floats:
    """Our cost over the rival's, seed by seed."""
    return _each(scores[budget, OURS], name) / _each(scores[budget, rival], name) - 1


def _print_differences(scores: Scores) -> None:
    rows = [
        [
            f"{budget:.2%}",
            rival,
            *(_spread(_excess(scores, budget, rival, name), "+.1%") for name in ("total", "without_luck")),
            f"{(_each(scores[budget, rival], 'least') / _each(scores[budget, rival], 'without_luck') - 1).mean():+.1%}",
        ]
        for budget in BUDGETS
        for rival in AIMS
    ]
    report.table(["budget", f"{OURS} against", "total", "without luck", "best possible with no budget limit"], rows)


def _print_choices(scores: Scores) -> None:
    rows = []
    for (budget, policy), runs in scores.items():
        done = Counter(project.kind for score in runs for project in score.done)
        if done:
            jobs = " / ".join(f"{done[kind] / len(runs):.0f}" for kind in KINDS)
            regrets = _each(runs, "regret").mean(axis=0) / 1e6
            rows.append([f"{budget:.2%}", policy, jobs, *(f"{regret:.0f}" for regret in regrets)])
    report.table(["budget", "policy", " / ".join(KINDS), *(f"regret: {choice}" for choice in CHOICES)], rows)


def compare(shared: Path) -> None:
    trial = Trial(World(read(shared / "data/bridges/massachusetts_2000_2016.csv")))
    print(
        f"{trial.bridges} bridges, {trial.years} years, {len(SEEDS)} seeds; US$ million in present value. "
        f"{OURS} runs with {LIVES:,} lives and a search effort of {SEARCH_EFFORT}.\n"
    )
    scores: Scores = {}
    # Spawned, because HiGHS and Numba do not survive a fork.
    with ProcessPoolExecutor(available_cores(), get_context("spawn")) as pool:
        ours = {budget: [pool.submit(trial.score, Ours(), budget, seed) for seed in SEEDS] for budget in BUDGETS}
        scores[0, "do nothing"] = [trial.score(do_nothing, 0, seed) for seed in SEEDS]
        for budget in BUDGETS:
            for name, settings in zip(AIMS, (WORST_FIRST, BENEFIT_COST), strict=True):
                policy = trial.tuned(settings, budget)
                print(f"- {name} at {budget:.2%}: {policy}", flush=True)
                scores[budget, name] = [trial.score(policy, budget, seed) for seed in SEEDS]
            scores[budget, OURS] = [replay.result() for replay in ours[budget]]
    _print_costs(scores)
    _print_differences(scores)
    _print_choices(scores)
    for rival, aim in AIMS.items():
        excess = [_excess(scores, budget, rival, "without_luck").mean() for budget in BUDGETS]
        figure = ", ".join(f"{each:+.1%}" for each in excess)
        report.target(f"replay, {aim:.0%} under {rival} at each budget", figure, max(excess) <= -aim)
