"""How far a plan moves with the seed, and with each assumption."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from analysis import pipeline
from analysis.arrays import sampling_error
from analysis.cache import MemoryStore, Runner
from analysis.records import DistrictInput
from benchmarks import districts
from benchmarks.report import table

YEARS, FIRST_YEARS = 20, 5
SEEDS = (2, 3, 4)
CHANGES: tuple[dict[str, Any], ...] = (
    {"fallback_ageing_factor": 3},
    {"plain_cost_per_point": 0.0025},
    {"rebuilding_cost_per_m2": 45_000},
    {"lowest_assumed_ci": 80},
    {"ci_threshold": 78},
    {"due_probability": 0.75},
    {"overdue_penalty": 0.02},
    {"discount_rate": 0.04},
    {"user_cost_weight": 0.5},
    {"collapse_closure_days": 365},
    {"design_flood_years": 100},
    {"attenuation": "jean2006"},
    {"rupture_depth_km": 10},
    {"default_ay_ratio": 0.4},
)


def _study(inputs: DistrictInput) -> list[list[str]]:
    """For the seeds and then the changes: the change in E(Cost), and the share of early repairs that is kept."""
    runner = Runner(MemoryStore())

    def plan(changed: DistrictInput) -> pipeline.Plan:
        return pipeline.analyze(replace(changed, horizons=(YEARS,)), runner=runner).plans[0]

    base = plan(inputs)
    early = base.solution.repairs[:, : FIRST_YEARS + 1]
    variants = [replace(inputs, seed=seed) for seed in SEEDS]
    variants += [replace(inputs, parameters=replace(inputs.parameters, **change)) for change in CHANGES]
    rows = []
    for other in map(plan, variants):
        others = other.solution.repairs[:, : FIRST_YEARS + 1]
        same_year = (early & others).sum() / (early | others).sum()
        same_bridge = (early.any(axis=1) & others.any(axis=1)).sum() / (early | others).any(axis=1).sum()
        change = other.costs.expected_cost.sum() / base.costs.expected_cost.sum() - 1
        rows.append([f"{change:+.2%}", f"{same_bridge:.0%}", f"{same_year:.0%}"])
    return rows


def run(shared: Path) -> None:
    names = ("district 1", districts.FREEWAY)
    studies = [_study(districts.inputs(shared)[name]) for name in names]
    labels = [f"seed {seed}" for seed in SEEDS]
    labels += [f"`{name}` {value}" for change in CHANGES for name, value in change.items()]
    header = ["change", *(cell for name in names for cell in (f"{name}: E(Cost)", "same bridges", "same years"))]
    table(header, ([label, *first, *second] for label, first, second in zip(labels, *studies, strict=True)))
    errors = sampling_error(np.array([0.5, 0.1, 0.01]), 10_000)
    print(f"Standard errors of 50%, 10% and 1% at 10,000 lives: {', '.join(f'{e:.2%}' for e in errors)}.")
