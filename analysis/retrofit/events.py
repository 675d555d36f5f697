"""A set of earthquakes with yearly rates, which stands for the hazard's sources at the owner's sites.

The sources make some 300,000 combinations of place, magnitude and severity, and most of them harm no bridge. They
are thinned by systematic importance sampling: the chance to be kept follows the harm that a combination does to
the sites it matters most to, and its rate is divided by that chance. No random number is drawn.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from analysis.arrays import Floats, Ints
from analysis.errors import InputError
from analysis.parameters import Parameters
from analysis.retrofit import scatter
from analysis.seismic.attenuation import LAWS
from analysis.seismic.hazard import HazardModel, magnitude_bins
from analysis.seismic.sources import Zone, distance_km

_RINGS_KM = np.concatenate([[0.0], np.geomspace(3, 1500, 70)])
_SITE_DEG = 0.05  # bridges closer together than this count as one site
_HARM_BETA = 0.5


@dataclass(frozen=True)
class EventSet:
    latitude: Floats
    longitude: Floats
    depth_km: Floats
    magnitude: Floats
    severity: Ints  # an index into scatter.SEVERITIES
    yearly_rate: Floats

    def median_g(self, positions: Floats, p: Parameters) -> Floats:
        """By site, then by event."""
        apart = distance_km(positions[:, :1], positions[:, 1:], self.latitude, self.longitude)
        return LAWS[p.attenuation].median_g(self.magnitude, np.hypot(apart, self.depth_km), p.vs30_m_s)


def _harm_by_ring(zone: Zone, p: Parameters, harm: Floats) -> Floats:
    """By distance, severity and magnitude, from the harm by severity and median."""
    magnitudes, _ = magnitude_bins(zone.b_value, p)
    medians = LAWS[p.attenuation].median_g(magnitudes, np.hypot(_RINGS_KM, zone.depth_km)[:, None], p.vs30_m_s)
    return np.asarray(harm[:, np.rint(scatter.level_of(medians)).astype(np.int64)].swapaxes(0, 1))


def _importance(hazard: HazardModel, sites: Floats, harm: Floats, rates: list[Floats]) -> Floats:
    """For each combination, the sum over the sites of its squared share in the site's yearly harm."""
    p, tables, rings = hazard.parameters, [], []
    yearly = np.zeros(len(sites))
    for zone, rate in zip(hazard.sources, rates, strict=True):
        apart = distance_km(sites[:, :1], sites[:, 1:], zone.latitude, zone.longitude)
        rings.append(np.searchsorted((_RINGS_KM[1:] + _RINGS_KM[:-1]) / 2, apart))
        tables.append(_harm_by_ring(zone, p, harm))
        yearly += (tables[-1] * rate).sum(axis=(1, 2))[rings[-1]] @ zone.yearly_rate
    squares = []
    for zone, rate, table, ring in zip(hazard.sources, rates, tables, rings, strict=True):
        weights = np.zeros((len(zone.yearly_rate), len(_RINGS_KM)))
        np.add.at(weights, (np.arange(len(weights)), ring), np.maximum(yearly, 1e-30)[:, None] ** -2)
        squares.append(np.einsum("cr,rsm->csm", weights, (table * rate) ** 2) * zone.yearly_rate[:, None, None] ** 2)
    return np.concatenate(squares)


def thin(importance: Floats, count: int) -> tuple[Ints, Floats]:
    """`count` evenly spaced picks along the summed importance, and the chance that each had."""
    if np.count_nonzero(importance) <= count:
        return np.flatnonzero(importance), np.ones(np.count_nonzero(importance))
    # The most important are sure to be kept; the others share the remaining picks.
    ranked = np.sort(importance)[::-1]
    scales = (count - np.arange(count)) / np.cumsum(ranked[::-1])[::-1][:count]
    chance = np.minimum(importance * scales[np.argmax(scales * ranked[:count] <= 1)], 1)
    kept = np.flatnonzero(np.diff(np.floor(np.cumsum(chance) + 0.5), prepend=0))
    return kept, chance[kept]


def event_set(hazard: HazardModel, positions: Floats, strengths_g: Floats, weights: Floats, count: int) -> EventSet:
    """`strengths_g` are a few typical accelerations that harm the bridges; `weights` is `scatter.by_severity`."""
    p = hazard.parameters
    sites = np.unique(np.round(positions / _SITE_DEG), axis=0) * _SITE_DEG
    rates = [np.outer(scatter.SEVERITY_SHARES, magnitude_bins(zone.b_value, p)[1]) for zone in hazard.sources]
    harms = [weights @ ndtr(np.log(scatter.LEVELS_G / strength) / _HARM_BETA) for strength in strengths_g]
    importance = np.sqrt(np.sum([_importance(hazard, sites, harm, rates) for harm in harms], axis=0))
    if not importance.any():
        raise InputError("The earthquake sources have no events. Check the rates of the source zones.")
    kept, chance = thin(importance.ravel(), count)
    cell, severity, size = np.unravel_index(kept, importance.shape)
    zone = np.repeat(np.arange(len(rates)), [len(each.yearly_rate) for each in hazard.sources])[cell]
    latitude, longitude, cell_rate = (
        np.concatenate([getattr(each, name) for each in hazard.sources])[cell]
        for name in ("latitude", "longitude", "yearly_rate")
    )
    return EventSet(
        latitude,
        longitude,
        np.array([each.depth_km for each in hazard.sources])[zone],
        magnitude_bins(1.0, p)[0][size],
        severity,
        cell_rate * np.array(rates)[zone, severity, size] / chance,
    )
