"""How far a fresh plan moves with the seed, and with each assumption."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from analysis.arrays import sampling_error
from analysis.cache import MemoryStore, Runner
from analysis.records import DistrictInput
from analysis.treatments import pipeline
from analysis.treatments.results import TreatmentAnalysis
from benchmarks import districts
from benchmarks.report import table

SEEDS = (2, 3)
CHANGES: tuple[dict[str, Any], ...] = (
    {"ci_floor": 40},
    {"emergency_cost_factor": 1.0},
    {"failure_chance_at_floor": 0.01},
    {"ceiling_fall": 0.3},
    {"fallback_ageing_factor": 3},
    {"rebuilding_cost_per_m2": 45_000},
    {"discount_rate": 0.04},
    {"user_cost_weight": 0.5},
    {"design_flood_years": 100},
)


def _firm_works(analysis: TreatmentAnalysis, firm_years: int) -> set[tuple[int, str, int]]:
    listed = enumerate(analysis.plan.works)
    return {(row, work.treatment, work.year) for row, works in listed for work in works if work.year <= firm_years}


def _study(inputs: DistrictInput) -> list[list[str]]:
    """For the seeds and then the changes: the change in the total cost, and the share of early works that is kept."""
    plan = partial(pipeline.analyze, runner=Runner(MemoryStore()))
    base = plan(inputs)
    early = _firm_works(base, inputs.parameters.firm_years)
    variants = [replace(inputs, seed=seed) for seed in SEEDS]
    variants += [replace(inputs, parameters=replace(inputs.parameters, **change)) for change in CHANGES]
    rows = []
    for other in map(plan, variants):
        others = _firm_works(other, inputs.parameters.firm_years)
        ours, theirs = ({(row, treatment) for row, treatment, _ in works} for works in (early, others))
        same_work = len(ours & theirs) / len(ours | theirs)
        same_year = len(early & others) / len(early | others)
        rows.append([f"{other.plan.total / base.plan.total - 1:+.1%}", f"{same_work:.0%}", f"{same_year:.0%}"])
    return rows


def run(shared: Path) -> None:
    names = (districts.SECOND, districts.FREEWAY)
    studies = [_study(districts.inputs(shared)[name]) for name in names]
    labels = [f"seed {seed}" for seed in SEEDS]
    labels += [f"`{name}` {value}" for change in CHANGES for name, value in change.items()]
    header = ["change", *(cell for name in names for cell in (f"{name}: total", "same works", "same years"))]
    table(header, ([label, *first, *second] for label, first, second in zip(labels, *studies, strict=True)))
    errors = sampling_error(np.array([0.5, 0.1, 0.01]), 10_000)
    print(f"Standard errors of 50%, 10% and 1% at 10,000 lives: {', '.join(f'{e:.2%}' for e in errors)}.")
