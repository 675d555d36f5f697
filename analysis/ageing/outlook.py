"""What a law expects of one later reading. It holds the same lives as the simulation, on a fixed even sample."""

import numpy as np
from scipy.special import ndtri

from analysis.ageing.law import CHANCES, SLICES, AgeingLaw
from analysis.arrays import Floats

# Multiples of irrational numbers pair the quantiles evenly, so that a small sample gives a steady mean.
_PACES, _ERRORS = (ndtri(CHANCES)[np.argsort(np.arange(SLICES) * root % 1)] for root in (5**0.5 / 2 + 0.5, 2**0.5))


def true_levels(law: AgeingLaw, ci: Floats | float, years: float) -> Floats:
    """[…, life]: where the curve takes each life, before any scatter or error of reading."""
    advances = np.exp(law.pace_spread * _PACES) * law.advances(years)
    return law.ci_at(law.age_at(ci)[..., None] + advances)


def later_readings(law: AgeingLaw, ci: float, years: float) -> Floats:
    """Equally likely readings. Both the earlier reading and the later one are in error."""
    scatter = np.sqrt(law.scatter**2 * years + 2 * law.reading_error**2)
    return np.asarray(np.clip(true_levels(law, ci, years) + scatter * _ERRORS, 0, 100))
