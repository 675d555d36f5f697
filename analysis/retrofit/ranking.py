"""The slides' ranking: loss risk, retrofit benefit, and the two screening scores."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.retrofit.inventory import Asset


class Ranking(NamedTuple):
    risk: Floats  # `Lc·remaining years / rebuilding cost`
    benefit: Floats  # `(Lc − Lr)·years after / retrofit cost`
    points: Floats  # by bridge: the four weighted parts, which add up to at most 100
    order: Ints  # the bridges, first to last


def rank(assets: Sequence[Asset], loss_before: Floats, loss_after: Floats, weights: Sequence[float]) -> Ranking:
    """Each part is divided by its largest value. The larger annual loss breaks a tie."""
    remaining, rebuilding, years_after, cost = np.array(
        [(a.remaining_years, a.before.rebuilding_cost, a.years_after, a.retrofit_cost) for a in assets]
    ).T
    risk = loss_before * remaining / rebuilding
    benefit = np.maximum(loss_before - loss_after, 0) * years_after / np.where(cost > 0, cost, np.inf)
    parts = np.column_stack([risk, benefit, [asset.scores for asset in assets]])
    largest = parts.max(axis=0)
    points = parts / np.where(largest > 0, largest, 1) * weights
    return Ranking(risk, benefit, points, np.lexsort((-loss_before, -points.sum(axis=1))))
