"""An engineer's check 9: a plan holds still between runs."""

from dataclasses import replace

import pytest

from analysis.records import Reading
from benchmarks.districts import with_budget
from tests.analysis.treatment_cases import analyzed, generated, spending

BRIDGES = 300


def firm_works(analysis, first=1, last=5):
    works = analysis.plan.works
    return [[(work.treatment, work.year - first) for work in each if first <= work.year <= last] for each in works]


def moved(before, after):
    return {row for row, (was, now) in enumerate(zip(firm_works(before), firm_works(after), strict=True)) if was != now}


@pytest.fixture(scope="module", params=[(0, 0.6), (2, 1.1)], ids=str)
def earlier(request):
    seed, share_of_need = request.param
    inputs = generated(seed, BRIDGES, troubled=0.03, share_of_need=share_of_need)
    analysis = analyzed(inputs)
    return replace(inputs, earlier=analysis.as_earlier), analysis


def test_a_rerun_with_nothing_changed_gives_the_same_plan(earlier):
    inputs, before = earlier
    after = analyzed(inputs)
    assert (before.origin, after.origin) == ("fresh", "held")
    assert after.plan.works == before.plan.works


def test_one_percent_more_budget_moves_at_most_two_percent_of_the_bridges(earlier):
    inputs, before = earlier
    after = analyzed(with_budget(inputs, 1.01 * inputs.budgets[0]))
    assert len(moved(before, after)) <= 0.02 * BRIDGES
    assert after.plan.total <= before.plan.total
    assert after.least_gain > 0


@pytest.mark.parametrize(("row", "points_lost"), [(3, 12), (40, -4), (77, 25)])
def test_one_new_inspection_moves_at_most_two_percent_of_the_other_bridges(earlier, row, points_lost):
    inputs, before = earlier
    bridges = list(inputs.bridges)
    found = Reading(2026.99, min(before.without_work.ci[row, 1] - points_lost, 100), 90)
    bridges[row] = replace(bridges[row], readings=(found,))
    after = analyzed(replace(inputs, bridges=tuple(bridges)))
    assert len(moved(before, after) - {row}) <= 0.02 * BRIDGES


def test_a_large_change_of_budget_is_not_held_back_by_the_earlier_plan(earlier):
    inputs, before = earlier
    halved = with_budget(inputs, inputs.budgets[0] / 2)
    held = analyzed(halved)
    assert held.plan.total <= (1.011 + before.gap) * analyzed(replace(halved, earlier=None)).plan.total
    assert spending(held.plan).max() <= halved.budgets[0] + 0.01
