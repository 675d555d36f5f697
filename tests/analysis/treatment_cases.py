"""Hand-made and generated districts for the tests of the plan with treatments."""

import numpy as np

from analysis.cache import MemoryStore, Runner
from analysis.records import Rating, Reading
from analysis.treatments import pipeline
from analysis.treatments.assessment import assess
from benchmarks.districts import with_budget
from tests.analysis.builders import bridge, district

_STORE = MemoryStore()  # the tests share their simulations
INSPECTED = 2026.9
DRY = {"over_water": False, "basin": ""}
MODERN = {"ay_g": 0.5, "ac_g": 1.2}


def rated(code="A", ci=95, ssi=98, ratings=(), **changes):
    """A modern bridge, inspected just before the plan starts."""
    reading = Reading(INSPECTED, ci, ssi, scope="complete" if ratings else "", ratings=tuple(ratings))
    return bridge(code, **{**MODERN, "readings": (reading,), **changes})


def sized(code, length_m, **changes):
    size = {"length_m": length_m, "deck_area_m2": 12 * length_m, "construction_cost": 360_000 * length_m + len(code)}
    return rated(code, **size, **changes)


def defect(item=20, degree=2, extent=1, relevancy=1, urgency=1, area_m2=None):
    """With an area it is concrete repair, at NT$2,500 a square metre."""
    mending = {"method": "C", "quantity": area_m2, "unit": "m2"} if area_m2 else {}
    return Rating(item, "", "", degree, extent, relevancy, urgency, **mending)


def assessed(inputs):
    return assess(inputs, runner=Runner(_STORE))


def analyzed(inputs):
    return pipeline.analyze(inputs, runner=Runner(_STORE))


def planned(bridges, budget=None, **others):
    return analyzed(district(bridges, budget, **others))


def works_of(analysis, row=0, until=100):
    return [(work.treatment, work.year) for work in analysis.plan.works[row] if work.year <= until]


def spending(outcome):
    """[year], from year 1."""
    return outcome.payments.sum(axis=(0, 1))[1:]


def generated(seed, count=24, troubled=0.25, share_of_need=None):
    """Bridges of all sizes and ages. Some are unsafe, nearly so, or have pressing defects, and some are uninspected."""
    random = np.random.default_rng(seed)
    bridges = []
    for number in range(count):
        trouble = random.integers(4) if random.random() < troubled else None
        ci = int(random.integers(30, 58) if trouble == 0 else random.integers(74, 100))
        ssi = int(random.integers(40, 60) if trouble == 1 else random.integers(80, 100))
        ratings = [defect(urgency=1, area_m2=int(random.integers(1, 80)))] * int(random.random() < 0.3)
        if trouble in (2, 3):
            urgency = int(random.integers(2, 5))
            ratings.append(defect(18, 3, 3, 2, urgency, area_m2=int(random.integers(50, 900))))
        changes = {"year_built": int(random.integers(1960, 2020)), "daily_traffic": int(random.integers(500, 30_000))}
        changes |= DRY if random.random() < 0.3 else {"basin": str(random.choice(["烏溪", "淡水河", "大甲溪"]))}
        changes |= {"ay_g": 0.1, "ac_g": 0.22} if random.random() < 0.15 else {}
        changes |= {"readings": ()} if trouble is None and random.random() < 0.15 else {}
        length_m = int(np.clip(random.lognormal(3.8, 0.9), 8, 600))
        bridges.append(sized(f"G{number}", length_m, ci=ci, ssi=ssi, ratings=ratings, **changes))
    inputs = district(bridges, changes={"lives": 400, "search_effort": 0.25})
    if share_of_need is None:
        return inputs
    return with_budget(inputs, round(share_of_need * spending(analyzed(inputs).plan)[:20].mean()))
