"""Does the need's range hold when the works are planned again, and how long do the trials of assumptions take?"""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.special import ndtri

from analysis.arrays import Floats
from analysis.cache import MemoryStore, Runner
from analysis.records import DistrictInput
from analysis.treatments import pipeline
from analysis.treatments.assessment import assess
from analysis.treatments.catalogue import treatments_of
from analysis.treatments.doubts import doubts_of, repriced
from analysis.treatments.need_range import need_range, spread_of
from analysis.treatments.sensitivity import MOST_LIVES, sensitivity, under_parameters
from benchmarks import districts

WORLDS = 20
YEARS = 20


def _needs_planned_again(inputs: DistrictInput, runner: Runner) -> Floats:
    """[world, year]. Each world draws prices and both paces, as a Latin hypercube, and is simulated and planned."""
    p = inputs.parameters
    standings = assess(inputs, runner=runner).standings
    paces = [doubt for doubt in doubts_of(standings, p) if doubt.key in ("ageing_pace", "scour_pace")]
    scores = np.tile(ndtri((np.arange(WORLDS) + 0.5) / WORLDS), (1 + len(paces), 1))
    needs = []
    for price_score, *pace_scores in np.random.default_rng(1).permuted(scores, axis=1).T:
        changed = standings
        for doubt, score in zip(paces, pace_scores, strict=True):
            changed = doubt.standings(changed, float(np.exp(spread_of(doubt.tried[1]) * score)))
        prices = repriced(p, list(treatments_of(p.treatments)), float(np.exp(spread_of(p.price_doubt) * price_score)))
        world = under_parameters(assess(inputs, runner=runner, standings=changed), prices)
        planned = pipeline.plan(world, replace(inputs, parameters=prices), threads=runner.threads)
        needs.append(planned.unlimited.payments.sum(axis=(0, 1))[1 : YEARS + 1])
    return np.array(needs)


def _coverage(district: DistrictInput, runner: Runner) -> None:
    # The worlds have no scatter in one job's cost, so the range is given none.
    quick = replace(district.parameters, lives=MOST_LIVES, job_doubt=1.0)
    inputs = replace(district, budgets=(None,) * len(district.budgets), parameters=quick)
    assessment = assess(inputs, runner=runner)
    unlimited = pipeline.plan(assessment, inputs, threads=runner.threads).unlimited
    started = time.process_time()
    ranges = need_range(assessment, unlimited)
    print(f"  the range takes {time.process_time() - started:.3f} CPU s")
    needs = _needs_planned_again(inputs, runner)
    low, high = ranges.yearly[:, 1 : YEARS + 1]
    print(f"  years planned again: {(needs < low).mean():.0%} under the range, {(needs > high).mean():.0%} over it")
    need = unlimited.payments[..., : YEARS + 1].sum()
    shown = (ranges.so_far[:, YEARS] / need).round(2)
    found = (np.quantile(needs.sum(axis=1), (0.1, 0.9)) / need).round(2)
    print(f"  {YEARS} years, over the need: range {shown}, planned again {found}")


def _trials(inputs: DistrictInput, runner: Runner) -> None:
    earlier = pipeline.analyze(inputs, runner=runner).as_earlier
    started = time.process_time()
    result = sensitivity(replace(inputs, earlier=earlier), runner=runner)
    print(f"  {len(result.findings)} assumptions take {time.process_time() - started:.0f} CPU s")
    print(f"  the placebo moves {result.restless_bridges} of {result.bridges_with_work} bridges with work")
    for finding in result.findings[:3]:
        print(f"  {finding}")


def run(shared: Path) -> None:
    for name in (districts.SECOND, districts.FREEWAY):
        print(name)
        runner = Runner(MemoryStore(), threads=1)
        _trials(districts.inputs(shared)[name], runner)
        _coverage(districts.inputs(shared)[name], runner)
