"""Fit an ageing law for each group of bridges from their inspections (section 4.1.2)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtri

from analysis.ageing.law import KNOTS, SLOWEST_RATE, AgeingLaw
from analysis.arrays import Floats
from analysis.parameters import Parameters
from analysis.records import BridgeRecord

MIN_GAP_YEARS = 0.5  # readings closer than this show the inspectors' noise, not a rate
MIN_STEPS_PER_LEVEL = 10
# One step of two years shows more spread than a bridge keeps up for life. At this limit, one life in twenty
# already ages five times as fast as the median.
MAX_PACE_SPREAD = 1.0
Stretch = list[tuple[float, float]]
Basis = Literal["group", "structure and coast", "structure", "district", "published"]
_WIDENING: tuple[tuple[int, Basis], ...] = ((3, "group"), (2, "structure and coast"), (1, "structure"), (0, "district"))


class Group(NamedTuple):
    structure: str
    coast_band: int  # 1 is nearest the sea
    traffic_band: int  # 1 is the lightest


@dataclass(frozen=True)
class GroupFit:
    law: AgeingLaw
    basis: Basis  # whose history the law comes from
    bridges: int  # how many bridges gave it


def group_of(structure: str, coast_distance_m: float, daily_traffic: float, p: Parameters) -> Group:
    coast = sum(coast_distance_m >= limit for limit in (p.coast_near_m, p.coast_middle_m, p.coast_far_m))
    return Group(structure, 1 + coast, 1 + (daily_traffic >= p.traffic_light) + (daily_traffic > p.traffic_heavy))


def stretches(bridge: BridgeRecord, p: Parameters) -> list[Stretch]:
    """The CI history, cut at every repair. A marked rise counts as a repair that nobody recorded."""
    repairs = bridge.repair_times("ageing")
    pieces: list[Stretch] = []
    for time, ci in bridge.index_history("ageing"):
        if pieces:
            last_time, last_ci = pieces[-1][-1]
            if ci - last_ci <= p.unrecorded_repair_rise and not any(last_time <= at <= time for at in repairs):
                if time - last_time >= MIN_GAP_YEARS:
                    pieces[-1].append((time, ci))
                continue
        pieces.append([(time, ci)])
    return [piece for piece in pieces if len(piece) > 1]


def _slope(pieces: list[Stretch]) -> float:
    """The least-squares drop a year, with one slope and an intercept for each stretch."""
    centred = np.concatenate([np.array(piece) - np.mean(piece, axis=0) for piece in pieces])
    return float(-(centred[:, 0] @ centred[:, 1]) / (centred[:, 0] @ centred[:, 0]))


def _published_fit(group: Group, p: Parameters) -> GroupFit:
    mean, variance = next(row[2:] for row in p.ageing_groups if row[:2] == group[1:])
    mean *= p.fallback_ageing_factor
    if p.ci_forecast == "line":
        return GroupFit(AgeingLaw.line(mean, variance), "published", 0)
    spread = max(float(np.sqrt(np.log1p(variance / mean**2))), p.min_pace_spread)
    median = max(mean * float(np.exp(-(spread**2) / 2)), SLOWEST_RATE)
    return GroupFit(AgeingLaw((median,) * len(KNOTS), spread, 0.0), "published", 0)


class _Steps(NamedTuple):
    """Pairs of consecutive readings."""

    owner: Floats
    start: Floats
    end: Floats
    years: Floats


def _recent_steps(histories: dict[int, list[Stretch]], p: Parameters) -> _Steps:
    """Only the latest years count, since rating practice drifts. The window widens until it holds enough."""
    rows = np.array(
        [
            (owner, before, after, until - since, until)
            for owner, pieces in histories.items()
            for piece in pieces
            for (since, before), (until, after) in pairwise(piece)
        ]
    )
    ago = rows[:, 4].max() - rows[:, 4]
    enough = np.sort(ago)[min(len(ago), 10 * p.group_min_bridges) - 1]
    return _Steps(*rows[(ago < p.recent_years) | (ago <= enough), :4].T)


def _rates_by_level(steps: _Steps) -> Floats:
    rates = (steps.start - steps.end) / steps.years
    near = np.abs(steps.start - KNOTS[:, None]) <= 2.5
    known = near.sum(axis=1) >= MIN_STEPS_PER_LEVEL
    if not known.any():
        return np.full(len(KNOTS), max(float(np.median(rates)), SLOWEST_RATE))
    medians = [np.median(rates[members]) for members in near[known]]
    return np.maximum(np.interp(KNOTS, KNOTS[known], medians), SLOWEST_RATE)


class _LevelModel:
    """One shape of rate against level for the district; a group scales it by its own median pace."""

    def __init__(self, histories: dict[int, list[Stretch]], p: Parameters) -> None:
        self.steps = steps = _recent_steps(histories, p)
        self.rates = _rates_by_level(steps)
        shape = AgeingLaw(tuple(self.rates), 0.0, 0.0)
        self.paces = (shape.age_at(steps.end) - shape.age_at(steps.start)) / steps.years
        self.owners = {int(owner) for owner in steps.owner}
        # CI cannot truly rise, so the rises show the scatter of the readings, and the fast side the pace.
        rises = ((steps.end - steps.start) / np.sqrt(steps.years))[steps.end > steps.start]
        self.scatter = float(np.sqrt(2 * (rises @ rises) / len(steps.years)))
        self.median_pace = max(float(np.median(self.paces)), 1e-9)
        fast = max(float(np.quantile(self.paces, 0.85)) / max(self.median_pace, 1.0), 1.0)
        self.spread = float(np.clip(np.log(fast) / ndtri(0.85), p.min_pace_spread, MAX_PACE_SPREAD))

    def law(self, members: list[int]) -> AgeingLaw:
        paces = self.paces[np.isin(self.steps.owner, members)]
        ratio = float(np.clip(np.median(paces) / self.median_pace, 0.25, 4)) if self.median_pace > 1e-9 else 1.0
        # A median of n lognormal paces is itself uncertain: shrink it toward the district's.
        trust = len(paces) / (len(paces) + 40 * self.spread**2)
        rates = np.maximum(self.rates * ratio**trust, SLOWEST_RATE)
        # Rounded, so that one new reading seldom changes the law of every other bridge.
        return AgeingLaw(tuple(rates.round(2).tolist()), round(self.spread, 2), round(self.scatter, 2))


class _LineModel:
    def __init__(self, histories: dict[int, list[Stretch]]) -> None:
        self.slopes = {owner: _slope(pieces) for owner, pieces in histories.items()}
        self.owners = set(self.slopes)

    def law(self, members: list[int]) -> AgeingLaw:
        slopes = [self.slopes[member] for member in members]
        return AgeingLaw.line(float(np.mean(slopes)), float(np.var(slopes, ddof=1)))


def fit_groups(bridges: Sequence[BridgeRecord], groups: Sequence[Group], p: Parameters) -> dict[Group, GroupFit]:
    """A group with too little history borrows from a wider one, and last from the published table."""
    fits = {group: _published_fit(group, p) for group in sorted(set(groups))}
    histories = {owner: pieces for owner, bridge in enumerate(bridges) if (pieces := stretches(bridge, p))}
    if not histories:
        return fits
    model = _LineModel(histories) if p.ci_forecast == "line" else _LevelModel(histories, p)
    members: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for owner in sorted(model.owners):
        for width, _ in _WIDENING:
            members[groups[owner][:width]].append(owner)
    for group in fits:
        for width, basis in _WIDENING:
            if len(peers := members[group[:width]]) >= p.group_min_bridges:
                fits[group] = GroupFit(model.law(peers), basis, len(peers))
                break
    return fits
