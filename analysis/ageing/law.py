"""How one group's CI falls. Both presets are cases of this one law."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import gammainc, gammaincinv

from analysis.arrays import Floats

KNOTS = np.arange(0.0, 101.0, 5.0)
SLOWEST_RATE = 0.05  # points a year; a median of zero would make a bridge last for ever
CURVE_STEP = 0.125  # years
SLICES = 2048
CHANCES = (np.arange(SLICES) + 0.5) / SLICES
JUMP_SHAPE = 4  # a jump's size varies by half its mean: mostly one step of a rating, at times two (assumed)
_MANY_JUMPS = 12  # a sum of more is close to one gamma law
_EVEN_JUMPS = 2000  # so many add up to their mean, within 3%


@lru_cache(maxsize=512)
def _sum_of_jumps(expected: float) -> Floats:
    """Quantiles of the sum of a Poisson number of gamma jumps, scaled to a mean of 1."""
    if expected > _MANY_JUMPS:
        quantiles = gammaincinv(expected / (1 + 1 / JUMP_SHAPE), CHANCES)
    else:
        counts = np.arange(1, 3 * _MANY_JUMPS)
        chances = np.exp(-expected) * np.cumprod(expected / counts)
        sums = np.linspace(0, expected + 6 * np.sqrt(expected) + 4, 200)
        within = np.exp(-expected) + chances @ gammainc(JUMP_SHAPE * counts[:, None], JUMP_SHAPE * sums)
        quantiles = np.interp(CHANCES, within, sums)
    return np.asarray(quantiles / quantiles.mean()) if quantiles.any() else np.ones(SLICES)


@dataclass(frozen=True)
class AgeingLaw:
    """A life runs down one curve at its own lognormal pace, evenly or in jumps, so a worse start stays worse.

    The report's straight line has one rate at every level, no spread of pace, and independent yearly scatter.
    """

    rates: tuple[float, ...]  # points a year at KNOTS, for a life of median pace
    pace_spread: float  # standard deviation of ln(pace)
    scatter: float  # standard deviation of one year's independent drop, in points
    jump_years: float = 0.0  # the years of ageing that one jump brings on average; 0 is an even decline
    reading_error: float = 0.0  # standard deviation of a reading about the true CI, in points

    @classmethod
    def line(cls, mean_drop: float, variance: float) -> "AgeingLaw":
        return cls((max(mean_drop, SLOWEST_RATE),) * len(KNOTS), 0.0, float(np.sqrt(variance)))

    @cached_property
    def _ages(self) -> tuple[Floats, Floats]:
        levels = np.linspace(100, 0, 401)
        years = 0.25 / np.interp((levels[1:] + levels[:-1]) / 2, KNOTS, self.rates)
        return np.concatenate([[0.0], np.cumsum(years)]), levels

    @cached_property
    def curve(self) -> Floats:
        """The median life's CI every CURVE_STEP years, from 100 until it has reached 0."""
        ages, levels = self._ages
        return np.interp(np.arange(0, ages[-1] + 3 * CURVE_STEP, CURVE_STEP), ages, levels)

    def age_at(self, ci: Floats | float) -> Floats:
        """The years that the median life takes from 100 to this CI."""
        ages, levels = self._ages
        return np.asarray(np.interp(ci, levels[::-1], ages[::-1]))

    def ci_at(self, age: Floats | float) -> Floats:
        return np.asarray(np.interp(age, *self._ages))

    def median_after(self, ci: float, years: float) -> float:
        """The CI of a life of median pace, with its jumps evened out."""
        return float(self.ci_at(self.age_at(ci) + years))

    def advances(self, years: float) -> Floats:
        """Equally likely distances along the curve, in years, that a life of median pace covers in this time."""
        if not 0 < years < _EVEN_JUMPS * self.jump_years:
            return np.full(SLICES, float(years))
        # Two digits are as much as the fit knows, and let bridges share a table.
        return years * _sum_of_jumps(float(f"{years / self.jump_years:.2g}"))
