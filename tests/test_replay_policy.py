"""The replay benchmark enters its world into the product as it means to."""

import numpy as np
import pytest

from analysis.treatments.assessment import assess
from analysis.treatments.courses import ageing_failure_chances
from benchmarks.replay.history import REPLACE, read
from benchmarks.replay.ours import Ours
from benchmarks.replay.world import View, World


@pytest.fixture(scope="module")
def view(shared):
    world = World(read(shared / "data/bridges/massachusetts_2000_2016.csv"))
    return View(world.district(40, seed=101), world.works, budget=1e9, balance=1e9)


@pytest.fixture(scope="module")
def ours():
    return Ours()


def test_the_product_is_told_the_worlds_prices_and_of_no_other_hazard(view, ours):
    assessment = assess(ours.inputs(view), runner=ours.runner)
    rebuilding = view.works[REPLACE].price(view.history.area)
    assert [each.bridge.rebuilding_cost for each in assessment.standings] == pytest.approx(rebuilding, abs=1)
    for ci in (33, 56):
        assert assessment.repair.by_level[:, ci] == pytest.approx(rebuilding, abs=1)
    assert ageing_failure_chances(assessment.parameters)[[33, 44, 56]] == pytest.approx([0.08, 0.04, 0], abs=0.002)
    assert all(each.ssi is None for each in assessment.standings)
    assert assessment.earthquakes["states"][..., 1:].max() < 1e-3


def test_with_ample_money_the_product_orders_work_on_the_worst_bridges_and_none_on_sound_ones(view, ours):
    lowest = view.history.latest.min(axis=1)
    ordered = {order.bridge for order in ours(view)}
    assert lowest.min() == 3
    assert set(np.flatnonzero(lowest == 3)) <= ordered
    assert not set(np.flatnonzero(lowest >= 7)) & ordered
