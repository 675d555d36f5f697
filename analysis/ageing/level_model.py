"""Fit the mean fall at each level of CI, and split the scatter about it into pace, jumps and noise.

Every estimate is a weighted mean, drawn toward a wider one as far as its own error warrants, so that the law moves
smoothly with the readings.
"""

from dataclasses import replace

import numpy as np

from analysis.ageing.fallback import GROUP_SPREAD, published_rate
from analysis.ageing.law import JUMP_SHAPE, KNOTS, SLOWEST_RATE, AgeingLaw
from analysis.ageing.outlook import true_levels
from analysis.ageing.steps import Steps
from analysis.arrays import Floats
from analysis.parameters import Parameters

MIN_STEPS_PER_LEVEL = 10  # a level's own rate counts for half at the most when it has this many steps
MAX_PACE_SPREAD = 1.0  # at this limit, one life in twenty already ages five times as fast as the median
UNSEEN_PACE_SPREAD = 0.5  # the most that is assumed where the histories are too short to show a lasting pace
WANTED_ERROR = 0.05  # of the mean rate, as a share; older steps count until it is known this well
HANDOVER_POINTS = 10.0  # own rates hold this far under the lowest readings, and then hand over in as many points
_PACE_DOUBT = 0.2  # standard deviation of the assumed variance of pace
_MEMORIES = 2.0 ** np.arange(0, 7.1, 0.5)  # in multiples of the shortest
_SHAPE_MEMORY = 2  # a level has only some of the steps, so the curve's shape looks back this much further
_LEVELS = np.arange(0.0, 101.0, 2.5)
_ROUNDS = 4
_TINY = 1e-9


def _without_lone_falls(steps: Steps, weights: Floats) -> Steps:
    """One collapse or slip of the pen weighs no more than the third heaviest fall."""
    rate, _error = _mean_rate(steps, weights)
    expected = rate * steps.years
    heaviest = max(np.sort(weights * (steps.fall - expected))[-3:][0], 0.0)
    return replace(steps, fall=np.minimum(steps.fall, expected + heaviest / (weights + _TINY)))


def _mean_rate(steps: Steps, weights: Floats) -> tuple[float, float]:
    """Points a year, with its standard error. Errors are summed by bridge, where a reading's noise cancels."""
    exposure = weights @ steps.years
    rate = weights @ steps.fall / exposure
    misses = np.bincount(steps.owner, weights * (steps.fall - rate * steps.years))
    return float(rate), float(np.linalg.norm(misses) / exposure)


def _shortest_memory(p: Parameters) -> float:
    """The half-life of a step's weight that leaves a sixteenth of it after `recent_years`."""
    return p.recent_years / 4


def _memory_years(steps: Steps, p: Parameters) -> float:
    """Rating practice drifts, so the memory is the shortest that gives the mean rate well enough."""
    memories = _shortest_memory(p) * _MEMORIES
    rates, errors = np.array([_mean_rate(steps, steps.weights(memory)) for memory in memories]).T
    # Judged against one rate for all, or a memory would be chosen for the high rate that it happens to give.
    shares = np.minimum.accumulate(errors) / max(rates[-1], SLOWEST_RATE)
    return float(np.interp(-WANTED_ERROR, -shares, memories))


class LevelModel:
    """One law for the district; a group scales it by its own pace."""

    def __init__(self, steps: Steps, p: Parameters) -> None:
        self.p = p
        self.owners = set(steps.owner.tolist())
        memory = _memory_years(_without_lone_falls(steps, steps.weights(_shortest_memory(p))), p)
        self.weights = steps.weights(memory)
        self.steps = steps = _without_lone_falls(steps, self.weights)
        rate, error = _mean_rate(steps, self.weights)
        prior = published_rate(p)
        self.rate = max(rate + (prior - rate) * error**2 / (error**2 + prior**2), SLOWEST_RATE)
        # A reading that is high by chance is followed by a fall. This much of the fall undoes that link.
        variance = self._mean((steps.fall - rate * steps.years) ** 2)
        self.levels = steps.start - steps.fall / 2 * min(steps.noise**2 / (variance + _TINY), 1.0)
        self.nearness = np.maximum(1 - np.abs(self.levels - KNOTS[:, None]) / (KNOTS[1] - KNOTS[0]), 0)
        self.trust, rates = self._rates_by_level(steps.weights(_SHAPE_MEMORY * memory))
        self.expected = np.interp(self.levels, KNOTS, rates) * steps.years
        self.misses = steps.fall - self.expected
        self.district_law = self._matching(rates, *self._pace_and_jumps())

    def _mean(self, values: Floats) -> float:
        return float(np.average(values, weights=self.weights))

    def _by_level(self, falls: Floats, weights: Floats) -> Floats:
        """Points a year at each knot."""
        return np.asarray(self.nearness @ (weights * falls) / (self.nearness @ (weights * self.steps.years) + _TINY))

    def _rates_without_readings(self) -> Floats:
        """The district's mean. Sound bridges that hardly change say little of how a poor one declines."""
        lowest = np.sort(self.levels)[:MIN_STEPS_PER_LEVEL].mean()
        handover = np.clip((lowest - KNOTS) / HANDOVER_POINTS - 1, 0, 1)
        return np.asarray(self.rate + handover * max(published_rate(self.p) - self.rate, 0))

    def _rates_by_level(self, weights: Floats) -> tuple[Floats, Floats]:
        """How far each level's own mean is trusted, and the rates that result, scaled to the district's mean."""
        steps = self.steps
        own = self._by_level(steps.fall, weights)
        expected = (own @ self.nearness) * steps.years
        scatter = np.average((steps.fall - expected) ** 2, weights=weights)
        scale = self.rate / max(self._mean(expected) / self._mean(steps.years), SLOWEST_RATE)
        own *= scale
        exposure = self.nearness @ (weights * steps.years)
        errors = scale**2 * scatter * (self.nearness**2 @ weights**2 + _TINY) / (exposure + _TINY) ** 2
        between = max(np.average((own - self.rate) ** 2 - errors, weights=exposure), (GROUP_SPREAD * self.rate) ** 2)
        counts = self.nearness @ weights
        trust = np.minimum(between / (between + errors), counts / (counts + MIN_STEPS_PER_LEVEL))
        return trust, np.maximum(trust * own + (1 - trust) * self._rates_without_readings(), SLOWEST_RATE)

    def _sum_over_distant_pairs(self, values: Floats) -> float:
        """Of the products of two steps of one bridge that share no reading, and so no noise."""
        owner = self.steps.owner
        neighbours = (values[1:] * values[:-1]) @ (owner[1:] == owner[:-1])
        return float((np.sum(np.bincount(owner, values) ** 2) - values @ values) / 2 - neighbours)

    def _pace_and_jumps(self) -> tuple[float, float]:
        """Scatter that lasts from step to step is the bridge's pace. What is neither that nor noise is jumps."""
        scatter = self._mean(self.misses**2)
        size = self._mean(self.expected**2)
        excess = max(scatter - self.steps.noise**2, 0.0) / size
        lasting = min(excess, np.expm1(UNSEEN_PACE_SPREAD**2))
        roots = np.sqrt(self.weights)
        pairs = self._sum_over_distant_pairs(roots * self.expected)
        if pairs > _TINY:
            seen = self._sum_over_distant_pairs(roots * self.misses) / pairs
            doubt = scatter**2 * self._sum_over_distant_pairs(self.weights) / pairs**2
            lasting += (seen - lasting) * _PACE_DOUBT**2 / (_PACE_DOUBT**2 + doubt)
        spread = min(float(np.sqrt(np.log1p(max(lasting, 0.0)))), MAX_PACE_SPREAD)
        lasting = np.expm1(spread**2)
        # Jumps of mean j add a variance of (1 + 1/shape)·j·t to t years of ageing.
        passing = max(excess - lasting, 0.0) / (1 + lasting) * size
        return spread, float(passing / self._mean((1 + 1 / JUMP_SHAPE) * self.expected**2 / self.steps.years))

    def _matching(self, rates: Floats, spread: float, jump_years: float) -> AgeingLaw:
        """The law whose lives fall by these means. A step crosses levels, so the curve's own rates differ a little."""
        gap = self._mean(self.steps.years)
        mean_pace = np.exp(spread**2 / 2)
        wanted = self._by_level(self.expected, self.weights)
        curve = rates
        for _ in range(_ROUNDS):
            law = AgeingLaw(tuple(curve / mean_pace), spread, 0.0, jump_years)
            yearly = (_LEVELS - true_levels(law, _LEVELS, gap).mean(axis=1)) / gap
            falls = np.interp(self.levels, _LEVELS, yearly) * self.steps.years
            ratio = wanted / (self._by_level(falls, self.weights) + _TINY)
            curve = np.clip(curve * (ratio + _TINY) ** self.trust, rates / 2, rates * 2)
        return AgeingLaw(tuple(curve / mean_pace), spread, 0.0, jump_years, self.steps.noise / 2**0.5)

    def law(self, members: list[int]) -> AgeingLaw:
        owner = self.steps.owner
        misses = np.bincount(owner, self.weights * self.misses)
        expected = np.bincount(owner, self.weights * self.expected)
        misses -= expected * misses.sum() / expected.sum()
        own = expected[members].sum() + _TINY
        doubt = (misses @ misses) / expected.sum() / own
        pace = 1 + misses[members].sum() / own * GROUP_SPREAD**2 / (GROUP_SPREAD**2 + doubt)
        law = self.district_law
        rates = np.maximum(np.array(law.rates) * np.clip(pace, 0.25, 4), SLOWEST_RATE)
        # Rounded, so that one new reading seldom changes the law of every other bridge.
        spread = max(law.pace_spread, self.p.min_pace_spread)
        shape = (round(value, 2) for value in (spread, law.scatter, law.jump_years, law.reading_error))
        return AgeingLaw(tuple(rates.round(2).tolist()), *shape)
