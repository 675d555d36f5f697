import numpy as np
import pytest

from analysis.optimize import sos
from benchmarks.sos import FUNCTIONS

FAST = ("Beale", "Easom", "Booth", "six-hump camel", "sphere", "Griewank", "Ackley")


@pytest.mark.parametrize("name", FAST)
def test_it_reaches_the_known_optimum(name):
    function, size, reach, optimum = FUNCTIONS[name]
    box = np.full(size, reach)
    found = sos.minimize(function, -box, box, seed=1, iterations=300, good_enough=optimum + 1e-7)
    assert found.value == pytest.approx(optimum, abs=1e-6)
    assert function(found.best) == found.value


def test_it_stays_in_its_box_and_never_gets_worse():
    tried = []

    def downhill(point):
        tried.append(point.copy())
        return point.sum()

    found = sos.minimize(downhill, np.array([1.0, -2]), np.array([3.0, 5]), seed=2, organisms=8, iterations=40)
    assert (np.min(tried, axis=0) >= [1, -2]).all()
    assert (np.max(tried, axis=0) <= [3, 5]).all()
    assert found.best == pytest.approx([1, -2])
    assert list(found.history) == sorted(found.history, reverse=True)
    # Mutualism tries two organisms, and the other phases one each.
    assert len(tried) == 8 + 40 * 8 * 4


def test_the_seed_decides_the_search():
    def history(seed):
        return sos.minimize(FUNCTIONS["sphere"].value, -np.ones(4), np.ones(4), seed=seed, iterations=3).history

    assert history(1) == history(1) != history(2)
