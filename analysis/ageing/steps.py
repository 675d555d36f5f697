"""Turn inspections into steps, the pairs of consecutive readings, and tell a repair from the inspectors' noise."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from analysis.arrays import Floats, Ints
from analysis.parameters import Parameters
from analysis.records import BridgeRecord

MIN_GAP_YEARS = 0.5  # readings closer than this show the inspectors' noise, not a rate
NOISE_REACH = 3.5  # standard deviations; a greater rise is a repair. Less would cut off noise and overstate slow rates
_LATEST_STEPS = 200  # their mean date stands for the present, which one new inspection then hardly moves
_FEW_RISES = 5  # so few say little of the noise
# Means over ranges of quantiles, since a single quantile of stepwise ratings leaps from one step to the next.
_MIDDLE = np.linspace(0.4, 0.6, 41)
_LOWER = np.linspace(0.2, 0.4, 41)
Stretch = list[tuple[float, float]]


def _cut(bridge: BridgeRecord, repair_rise: float) -> list[Stretch]:
    repairs = bridge.repair_times("ageing")
    pieces: list[Stretch] = []
    for time, ci in bridge.index_history("ageing"):
        if pieces:
            last_time, last_ci = pieces[-1][-1]
            if ci - last_ci <= repair_rise and not any(last_time <= at <= time for at in repairs):
                if time - last_time >= MIN_GAP_YEARS:
                    pieces[-1].append((time, ci))
                continue
        pieces.append([(time, ci)])
    return [piece for piece in pieces if len(piece) > 1]


def stretches(bridge: BridgeRecord, p: Parameters) -> list[Stretch]:
    """The CI history, cut at every repair. A marked rise counts as a repair that nobody recorded."""
    return _cut(bridge, p.unrecorded_repair_rise)


@dataclass(frozen=True)
class Steps:
    """In the order of the bridges, and then of time."""

    owner: Ints
    start: Floats
    fall: Floats
    years: Floats
    time: Floats  # of the later reading
    noise: float = 0.0  # standard deviation of the difference between two readings of one true CI
    repair_rise: float = np.inf  # a greater rise was taken for a repair

    def weights(self, memory_years: float) -> Floats:
        """1 for the latest steps, and half as much for every `memory_years` before them."""
        present = np.sort(self.time)[-_LATEST_STEPS:].mean()
        return np.asarray(0.5 ** (np.maximum(present - self.time, 0) / memory_years))


def _pairs(bridges: Sequence[BridgeRecord], repair_rise: float, noise: float = 0.0) -> Steps | None:
    rows = [
        (owner, before, before - after, until - since, until)
        for owner, bridge in enumerate(bridges)
        for piece in _cut(bridge, repair_rise)
        for (since, before), (until, after) in pairwise(piece)
    ]
    if not rows:
        return None
    owner, start, fall, years, time = np.array(rows, dtype=np.float64).T
    return Steps(owner.astype(np.int64), start, fall, years, time, noise, repair_rise)


def _mean_rise(usual_fall: float, noise: float) -> float:
    """The mean of max(rise, 0), where falls are normal."""
    z = usual_fall / noise
    return float(noise * (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * ndtr(-z)))


def _noise_and_usual_fall(steps: Steps, p: Parameters) -> tuple[float, float]:
    """Ageing only lowers CI, so noise is what explains the rises. Repairs are too few to widen the middle half of
    the steps, and that width bounds the noise."""
    weights = steps.weights(p.recent_years)
    order = np.argsort(steps.fall)
    shares = np.cumsum(weights[order]) / weights.sum()
    usual, lower = (float(np.interp(part, shares, steps.fall[order]).mean()) for part in (_MIDDLE, _LOWER))
    widest = (usual - lower) / -float(ndtri(_LOWER).mean())
    kept = -steps.fall <= max(NOISE_REACH * widest - usual, p.unrecorded_repair_rise)
    rises = np.maximum(-steps.fall[kept], 0)
    if widest < 1e-6 or not rises.any():
        return 0.0, usual
    seen = float(np.average(rises, weights=weights[kept]))
    usual = max(usual, 0.0)
    noise = widest
    if _mean_rise(usual, widest) > seen > _mean_rise(usual, 1e-9):
        noise = brentq(lambda trial: _mean_rise(usual, trial) - seen, 1e-9, widest)
    count = np.count_nonzero(rises)
    return noise * count / (count + _FEW_RISES), usual


def steps_of(bridges: Sequence[BridgeRecord], p: Parameters) -> Steps | None:
    """The steps with no repair in them. Rises within the noise stay, or the falls that they offset would count."""
    if not (every := _pairs(bridges, np.inf)):
        return None
    noise, usual_fall = _noise_and_usual_fall(every, p)
    return _pairs(bridges, max(NOISE_REACH * noise - usual_fall, p.unrecorded_repair_rise), noise)
