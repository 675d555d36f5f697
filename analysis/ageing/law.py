"""How one group's CI falls. Both presets are cases of this one law."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.arrays import Floats

KNOTS = np.arange(0.0, 101.0, 5.0)
SLOWEST_RATE = 0.05  # points a year; a median of zero would make a bridge last for ever
CURVE_STEP = 0.125  # years


@dataclass(frozen=True)
class AgeingLaw:
    """A life runs down the median curve at its own lognormal pace, plus independent yearly scatter.

    The report's straight line has one rate at every level and no spread of pace.
    """

    rates: tuple[float, ...]  # points a year at KNOTS, for the median life
    pace_spread: float  # standard deviation of ln(pace)
    scatter: float  # standard deviation of one year's independent drop, in points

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

    def median_after(self, ci: float, years: float) -> float:
        return float(np.interp(self.age_at(ci) + years, *self._ages))
