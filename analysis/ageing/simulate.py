"""Monte Carlo of CI (sections 4.1.4, 4.1.5)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis import rng
from analysis.ageing.law import CURVE_STEP, AgeingLaw
from analysis.arrays import Floats
from analysis.cache import Arrays
from analysis.compute import kernel
from analysis.index_curves import empty_curves, summarize


@kernel
def draw(table: Floats, source: np.uint64, life: int) -> float:
    """One of a table's equally likely entries."""
    slot = ((rng.bits(source, life) >> np.uint64(32)) * np.uint64(len(table))) >> np.uint64(32)
    return table[slot]


@kernel
def _simulate(
    source: np.uint64,
    lives: int,
    curve: Floats,
    pace_spread: float,
    scatter: float,
    lead_advances: Floats,
    advances: Floats,
    start_age: float,
    lead_years: float,
    threshold: float,
    normal: Floats,
    below: Floats,
    shares: NDArray[np.float32],
    band: Floats,
) -> None:
    pace, walk, indices = np.empty(lives), np.empty(lives), np.empty(lives)
    elapsed = np.empty(lives)
    paces = rng.bits(source, -1)
    for life in range(lives):
        pace[life] = np.exp(pace_spread * normal[rng.normal_slice(paces, life)]) / CURVE_STEP
    last = len(curve) - 2.0
    # Both states live through the same draws, so that their difference is not noise.
    for state in range(2):
        origin, lead = (0.0, 0.0) if state else (start_age / CURVE_STEP, lead_years)
        walk[:] = 0.0
        elapsed[:] = 0.0
        for year in range(below.shape[1]):
            draws, size = rng.bits(source, year), scatter * (1.0 if year else np.sqrt(lead))
            if size > 0:
                for life in range(lives):
                    walk[life] += size * normal[rng.normal_slice(draws, life)]
            if year or lead:
                jumps, table = rng.bits(source, -2 - year), advances if year else lead_advances
                for life in range(lives):
                    elapsed[life] += draw(table, jumps, life)
            for life in range(lives):
                position = min(origin + pace[life] * elapsed[life], last)
                step = np.uint32(position)
                here = curve[step]
                ci = here + (position - step) * (curve[step + np.uint32(1)] - here) - walk[life]
                indices[life] = min(max(ci, 0.0), 100.0)
            below[state, year] = summarize(indices, threshold, shares[state, year], band[state, year])


@dataclass(frozen=True)
class AgeingJob:
    """One bridge's lives. It read `ci` at a time `lead_years` before the plan starts."""

    source: np.uint64
    law: AgeingLaw
    ci: float
    lead_years: float
    threshold: float
    years: int
    lives: int

    def run(self) -> Arrays:
        below, shares, band = empty_curves(self.years)
        law = self.law
        _simulate(
            self.source,
            self.lives,
            law.curve,
            float(law.pace_spread),
            float(law.scatter),
            law.advances(self.lead_years),
            law.advances(1),
            float(law.age_at(self.ci)),
            float(self.lead_years),
            # A bridge that reads exactly the threshold must not fall under it by rounding.
            self.threshold - 1e-9,
            rng.NORMAL_QUANTILES,
            below,
            shares,
            band,
        )
        return {"below": below, "shares": shares, "band": band}
