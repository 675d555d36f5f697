"""Fit an ageing law for each group of bridges from their inspections (section 4.1.2)."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from analysis.ageing.fallback import published_law
from analysis.ageing.law import AgeingLaw
from analysis.ageing.level_model import MAX_PACE_SPREAD, MIN_STEPS_PER_LEVEL, LevelModel
from analysis.ageing.steps import MIN_GAP_YEARS, Stretch, steps_of, stretches
from analysis.parameters import Parameters
from analysis.records import BridgeRecord

__all__ = [
    "MAX_PACE_SPREAD",
    "MIN_GAP_YEARS",
    "MIN_STEPS_PER_LEVEL",
    "Basis",
    "Group",
    "GroupFit",
    "Stretch",
    "fit_groups",
    "group_of",
    "is_steel",
    "stretches",
]

Basis = Literal["group", "structure and coast", "structure", "district", "published"]
# Bars, strands and encased frames are inside concrete, and 鋼架 is a usual slip for 剛架, a rigid frame.
_STEEL = re.compile("鋼(?!筋|骨鋼筋|骨混凝土|[腱絞線架])|steel", re.IGNORECASE)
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
    steel_share: float = 0.0  # of those; the published table has concrete bridges only

    def is_foreign_to(self, bridge: BridgeRecord) -> bool:
        """Whether this is a steel bridge on a law that comes mostly from concrete ones."""
        return self.steel_share <= 0.5 and is_steel(bridge)


def is_steel(bridge: BridgeRecord) -> bool:
    """In whole or in part. A bridge with no word of its material is taken for concrete, as most in Taiwan are."""
    return bool(_STEEL.search(bridge.girder_material or bridge.structure))


def group_of(structure: str, coast_distance_m: float, daily_traffic: float, p: Parameters) -> Group:
    coast = sum(coast_distance_m >= limit for limit in (p.coast_near_m, p.coast_middle_m, p.coast_far_m))
    return Group(structure, 1 + coast, 1 + (daily_traffic >= p.traffic_light) + (daily_traffic > p.traffic_heavy))


def _slope(pieces: list[Stretch]) -> float:
    """The least-squares drop a year, with one slope and an intercept for each stretch."""
    centred = np.concatenate([np.array(piece) - np.mean(piece, axis=0) for piece in pieces])
    return float(-(centred[:, 0] @ centred[:, 1]) / (centred[:, 0] @ centred[:, 0]))


class _LineModel:
    def __init__(self, bridges: Sequence[BridgeRecord], p: Parameters) -> None:
        self.slopes = {owner: _slope(pieces) for owner, each in enumerate(bridges) if (pieces := stretches(each, p))}
        self.owners = set(self.slopes)

    def law(self, members: list[int]) -> AgeingLaw:
        slopes = [self.slopes[member] for member in members]
        return AgeingLaw.line(float(np.mean(slopes)), float(np.var(slopes, ddof=1)))


def fit_groups(bridges: Sequence[BridgeRecord], groups: Sequence[Group], p: Parameters) -> dict[Group, GroupFit]:
    """A group with too little history borrows from a wider one, and last from the published table."""
    fits = {group: GroupFit(published_law(*group[1:], p), "published", 0) for group in sorted(set(groups))}
    model: _LineModel | LevelModel
    if p.ci_forecast == "line":
        model = _LineModel(bridges, p)
    elif steps := steps_of(bridges, p):
        model = LevelModel(steps, p)
    else:
        return fits
    steel = np.array([is_steel(bridge) for bridge in bridges])
    members: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for owner in sorted(model.owners):
        for width, _ in _WIDENING:
            members[groups[owner][:width]].append(owner)
    for group in fits:
        for width, basis in _WIDENING:
            if len(peers := members[group[:width]]) >= p.group_min_bridges:
                fits[group] = GroupFit(model.law(peers), basis, len(peers), float(steel[peers].mean()))
                break
    return fits
