"""The attenuation law's scatter, as weights on a grid of ground accelerations.

Part of the scatter belongs to the earthquake and is the same at every site; the rest is each site's own. An event
carries the first part as its severity, and each bridge's damage is averaged over the second. A Gaussian copula
joins the two, so that a site's whole scatter is exactly the cut-off law of its hazard curve.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from analysis.arrays import Floats
from analysis.parameters import Parameters
from analysis.seismic.hazard import exceedance

STEP = 0.03  # of ln PGA
LEVELS_G = 0.002 * np.exp(STEP * np.arange(300))
SEVERITIES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(7)  # standard normal deviates
SEVERITY_SHARES = _WEIGHTS / _WEIGHTS.sum()


def level_weights(median_g: Floats, p: Parameters, shared: float = 0.0, severity: float = 0.0) -> Floats:
    """For each median, the chance of each of LEVELS_G. `shared` is the earthquake's share of the variance."""
    beyond = exceedance(median_g[:, None], LEVELS_G[:-1] * np.exp(STEP / 2), p)
    below = ndtr((-ndtri(beyond) - np.sqrt(shared) * severity) / np.sqrt(1 - shared))
    return np.diff(below, axis=1, prepend=0, append=1)


def by_severity(p: Parameters, shared: float) -> Floats:
    """By severity, then median, then level. The medians are LEVELS_G too."""
    return np.array([level_weights(LEVELS_G, p, shared, severity) for severity in SEVERITIES])


def level_of(median_g: Floats) -> Floats:
    """The place among LEVELS_G, with its fraction."""
    return np.clip(np.log(median_g / LEVELS_G[0]) / STEP, 0, len(LEVELS_G) - 1 - 1e-9)
