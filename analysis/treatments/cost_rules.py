"""What a repair and scour protection cost at each level of CI or SSI, where ESIM has too few cases to say."""

from collections.abc import Sequence

import numpy as np

from analysis.arrays import Floats
from analysis.index_curves import LEVELS
from analysis.indices import SCOUR_ITEMS
from analysis.missing import Bridge
from analysis.parameters import Parameters

POINTS_LOST = 100 - LEVELS
MAJOR_WORK_POINTS = 50.0  # with this much CI lost, the work covers the whole deck
PRICED_SCOUR_POINTS = 20.0  # `scour_cost_per_m2` is the price at SSI 80, as in the report's table 5-7
RENEWAL_SCOUR_POINTS = 50.0  # with this much SSI lost, the foundations are renewed


def repair_shares(area_m2: Floats, points_lost: Floats, p: Parameters) -> Floats:
    """A repair's cost as a share of rebuilding. `benchmarks/cost_law.py` calibrates it.

    Each point costs more than the one before. On a large bridge small work grows far more slowly than the
    deck, and major work grows with it.
    """
    share = p.repair_share_per_point * points_lost + p.repair_share_per_point_squared * points_lost**2
    small_part = 1 - np.minimum(points_lost / MAJOR_WORK_POINTS, 1) ** 2
    size = np.maximum(area_m2 / p.small_work_area_m2, 1)
    return np.asarray(np.minimum(share * size ** ((p.small_work_exponent - 1) * small_part), 1))


def repair_costs(bridges: Sequence[Bridge], p: Parameters) -> Floats:
    """NT$ to repair each bridge from each CI, as [bridge, CI 0–100], without the set-up cost."""
    rebuilding = np.array([bridge.rebuilding_cost for bridge in bridges])[:, None]
    area_m2 = np.array([bridge.deck_area_m2 for bridge in bridges])[:, None]
    return rebuilding * repair_shares(area_m2, POINTS_LOST, p)


def scour_points(ssi: float, p: Parameters) -> float:
    """The CI that the items of this SSI take. Scour protection pays for them, so a repair does not."""
    weight = sum(float(weight) for item, weight in p.item_weights if item in SCOUR_ITEMS)
    return (100 - ssi) * weight / sum(float(weight) for _, weight in p.item_weights)


def wet_shares(bridges: Sequence[Bridge], p: Parameters) -> Floats:
    """The share of each deck that foundations in the water carry. A long viaduct stands mostly on land."""
    return np.array([min(p.longest_wet_length_m / b.length_m, 1.0) if b.flood_drops else 0.0 for b in bridges])


def foundation_costs(bridges: Sequence[Bridge], p: Parameters) -> Floats:
    """NT$ to renew the foundations that stand in the water."""
    rebuilding = np.array([bridge.rebuilding_cost for bridge in bridges])
    return np.asarray(rebuilding * wet_shares(bridges, p) * p.foundation_cost_share)


def scour_costs(bridges: Sequence[Bridge], p: Parameters) -> Floats:
    """NT$ to protect each bridge's foundations from each SSI, as [bridge, SSI 0–100], without the set-up cost.

    The cost is in proportion to the points lost down to SSI 80, and then steepens to that of new foundations.
    """
    wet_area_m2 = np.array([bridge.deck_area_m2 for bridge in bridges]) * wet_shares(bridges, p)
    renewal = foundation_costs(bridges, p)[:, None]
    per_point = (wet_area_m2 * p.scour_cost_per_m2 / PRICED_SCOUR_POINTS)[:, None]
    depth = np.maximum(POINTS_LOST - PRICED_SCOUR_POINTS, 0) / (RENEWAL_SCOUR_POINTS - PRICED_SCOUR_POINTS)
    steepening = np.maximum(renewal - per_point * RENEWAL_SCOUR_POINTS, 0) * depth**2
    return np.asarray(np.minimum(per_point * POINTS_LOST + steepening, renewal))


def ceiling(age_years: Floats | float, p: Parameters) -> Floats:
    """The highest CI that work short of replacement can give a bridge of this age."""
    return np.asarray(np.clip(100 - p.ceiling_fall * np.asarray(age_years), 0, 100))
