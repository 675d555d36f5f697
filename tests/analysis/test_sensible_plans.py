"""An engineer's checks 3 to 7 and 10: money, records and condition move a plan the way that they should."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from analysis.records import Pin, Rating, Reading, Repair
from benchmarks.districts import with_budget
from tests.analysis.builders import bridge, district
from tests.analysis.treatment_cases import (
    DRY,
    MODERN,
    analyzed,
    defect,
    generated,
    planned,
    rated,
    sized,
    spending,
    works_of,
)

SIZE = {"defects": 0, "repair": 1, "scour": 1, "retrofit": 1, "replace": 2}


def _lives(outcome):
    return [101 if life.years is None else life.years for life in outcome.lives]


@pytest.mark.parametrize("seed", range(3))
def test_more_money_never_raises_the_total_cost_by_more_than_the_gap(seed):
    inputs = generated(seed, share_of_need=1)
    analyses = [analyzed(with_budget(inputs, share * inputs.budgets[0])) for share in (0, 0.3, 0.6, 1, 2, 100)]
    assert analyses[0].plan.total == pytest.approx(analyses[0].without_work.total)
    for poorer, richer in pairwise(analyses):
        assert richer.lower_bound <= poorer.plan.total * (1 + 1e-9)
    assert analyses[-1].plan.total < analyses[0].plan.total


def test_bridges_at_ci_25_and_45_are_replaced_on_a_budget_equal_to_the_need():
    others = generated(1, 123, troubled=0)
    inputs = replace(others, bridges=(sized("25", 40, ci=25), sized("45", 40, ci=45), *others.bridges))
    analysis = analyzed(with_budget(inputs, spending(analyzed(inputs).plan)[:20].mean()))
    assert [works_of(analysis, row)[0] for row in (0, 1)] == [("replace", 1)] * 2


def _assert_no_better_off(before, after):
    for row, (was, now) in enumerate(zip(before.plan.works, after.plan.works, strict=True)):
        assert _lives(after.without_work)[row] <= _lives(before.without_work)[row]
        is_larger = max(SIZE[work.treatment] for work in now if work.year == now[0].year) > SIZE[was[0].treatment]
        assert now[0].year <= was[0].year or is_larger, (row, was[:3], now[:3])


def _inspected(inputs):
    return replace(inputs, bridges=tuple(record for record in inputs.bridges if record.readings))


def _with_reading(inputs, change):
    bridges = (replace(record, readings=(change(record.readings[0]),)) for record in inputs.bridges)
    return replace(inputs, bridges=tuple(bridges))


@pytest.mark.parametrize("seed", range(4))
def test_a_worse_reading_never_lengthens_a_life_or_delays_the_first_work(seed):
    inputs = _inspected(generated(seed))
    points = 2 + 5 * seed
    before = analyzed(inputs)
    _assert_no_better_off(before, analyzed(_with_reading(inputs, lambda r: replace(r, ci=r.ci - points))))
    _assert_no_better_off(before, analyzed(_with_reading(inputs, lambda r: replace(r, ssi=r.ssi - points))))


@pytest.mark.parametrize("seed", range(4))
def test_an_added_defect_never_lengthens_a_life_or_delays_the_first_work(seed):
    inputs = _inspected(generated(seed))
    added = defect(14, degree=2 + seed % 3, extent=2, relevancy=2, urgency=1 + seed, area_m2=30)
    worse = _with_reading(inputs, lambda reading: replace(reading, ratings=(*reading.ratings, added)))
    _assert_no_better_off(analyzed(inputs), analyzed(worse))


def test_a_failed_pier_foundation_makes_a_bridge_worse_and_its_work_sooner():
    first = Reading(2025.5, 87, 95)
    failed = Reading(2026.7, 96, 80, "partial", (Rating(13, "", "", 4, 4, 4, 4),), ci_is_rated=True, ssi_is_rated=True)
    before = planned([bridge(readings=(first,), **MODERN)])
    after = planned([bridge(readings=(first, failed), **MODERN)])
    assert after.without_work.ci[0, 1] <= before.without_work.ci[0, 1] + 0.01
    assert after.without_work.ssi[0, 1] < before.without_work.ssi[0, 1]
    assert (after.plan.works[0][0].year, after.plan.works[0][0].reason) == (1, "severe_defect")


def test_a_repair_of_600_dollars_leaves_a_poor_bridge_poor():
    poor = bridge(readings=(Reading(2026.2, 55),), **MODERN, **DRY)
    before = planned([poor])
    after = planned([replace(poor, repairs=(Repair(2026.6, amount=600),))])
    assert after.without_work.ci[0, 1] == pytest.approx(before.without_work.ci[0, 1], abs=0.3)
    assert works_of(after)[0] == works_of(before)[0]
    assert works_of(after)[0][1] == 1


@pytest.mark.parametrize(
    "work",
    [
        Repair(2026.95, amount=5e6, description="洩水孔清理"),
        Repair(2026.95, amount=5e6, scope="routine"),
        Repair(2028.5, amount=5e7, scope="structural"),
    ],
)
def test_routine_and_future_work_change_nothing(work):
    inputs = generated(2, share_of_need=0.7)
    recorded = replace(inputs, bridges=tuple(replace(record, repairs=(work,)) for record in inputs.bridges))
    before = analyzed(inputs)
    after = analyzed(recorded)
    assert after.plan.works == before.plan.works
    assert after.without_work.lives == before.without_work.lives


def test_residual_life_falls_with_ci_and_with_ssi_and_names_its_cause():
    levels = (100, 90, 80, 70, 60, 52, 49, 5)
    by_ci = planned([rated(f"C{ci}", ci=ci, **DRY) for ci in levels]).without_work
    by_ssi = planned([rated(f"S{ssi}", ci=100, ssi=ssi, basin="大甲溪") for ssi in levels]).without_work
    for outcome, cause in ((by_ci, "ageing"), (by_ssi, "flood")):
        lives = _lives(outcome)
        assert all(longer > shorter for longer, shorter in pairwise(lives[:-1]))
        assert lives[-2:] == [0, 0]
        assert {life.cause for life in outcome.lives} == {cause}


def test_a_bridge_at_ci_5_and_ssi_5_has_no_life_left_until_it_is_replaced():
    analysis = planned([rated(ci=5, ssi=5, basin="濁水溪")])
    assert analysis.without_work.lives[0].years == 0
    assert works_of(analysis, until=3) == [("replace", 1)]
    assert analysis.plan.lives[0].years > 30


def test_residual_life_is_where_a_straight_line_meets_the_floor():
    """Readings fall by exactly 2 a year, and stand at 79 when the plan starts, which is 14.5 years above 50."""
    readings = tuple(Reading(2027 - years, 79 + 2 * years) for years in (10, 8, 6, 4, 2, 0))
    bridges = [bridge(f"B{n}", readings=readings, **MODERN, **DRY) for n in range(30)]
    assert planned(bridges).without_work.lives[0].years == 15


@pytest.mark.parametrize("seed", range(3))
def test_only_an_unsafe_bridge_has_no_life_left(seed):
    analysis = analyzed(generated(seed, troubled=0.5))
    for standing, life in zip(analysis.standings, analysis.without_work.lives, strict=True):
        lowest = min(index.level for index in (standing.ci, standing.ssi) if index)
        if lowest != 50:
            assert (life.years == 0) == (lowest < 50)


def test_a_weak_bridge_on_a_hazardous_site_is_retrofitted_and_a_modern_one_is_not():
    hualien = {"latitude": 23.98, "longitude": 121.6, "ssd": 0.8, "s1d": 0.45}
    analysis = planned([rated("weak", ay_g=0.08, ac_g=0.2, **hualien), rated("modern", **hualien)])
    assert works_of(analysis, 0).count(("retrofit", 1)) == 1
    assert "retrofit" not in dict(works_of(analysis, 1))


def test_a_scoured_but_sound_bridge_gets_scour_work_alone():
    assert works_of(planned([rated(ci=99, ssi=45)]), until=3) == [("scour", 1)]


def test_money_that_would_lapse_does_not_replace_or_repair_a_sound_bridge():
    inputs = district([sized(f"B{n}", 30 + n, ci=98, **DRY) for n in range(5)])
    analysis = analyzed(replace(inputs, budgets=(1e9, 1e9) + (0,) * 28))
    assert analysis.plan.works == [[]] * 5


@pytest.mark.parametrize(("seed", "share_of_need"), [(0, None), (1, 0.5), (2, 1), (3, 2)])
def test_treatments_suit_the_bridges_that_get_them(seed, share_of_need):
    analysis = analyzed(generated(seed, 40, troubled=0.6, share_of_need=share_of_need))
    replaced = 0
    for standing, works in zip(analysis.standings, analysis.plan.works, strict=True):
        treatments = [work.treatment for work in works]
        assert max(treatments.count("replace"), treatments.count("retrofit")) <= 1
        assert standing.ssi or "scour" not in treatments
        if standing.ci.level < 50:
            assert "repair" not in [work.treatment for work in works if work.year <= 5]
            assert share_of_need or (works[0].treatment, works[0].year) == ("replace", 1)
        for replacement in (work for work in works if work.treatment == "replace"):
            replaced += 1
            just_before = [work.treatment for work in works if 0 <= replacement.year - work.year < 5]
            assert set(just_before) <= {"replace", "defects"}
    assert replaced


@pytest.mark.parametrize("seed", range(2))
def test_every_horizon_shows_the_same_plan(seed):
    inputs = generated(seed, share_of_need=0.7)
    plans = [analyzed(replace(inputs, horizons=horizons)).plan for horizons in ((20,), (25,), (20, 25, 30))]
    assert plans[0].works == plans[1].works == plans[2].works
    totals = [plans[0].costs(years).total.sum() for years in (20, 25, 30)]
    assert totals == pytest.approx(np.full(3, plans[0].total))


def test_a_bridge_at_the_floor_is_replaced_where_a_quicker_repair_would_cost_more():
    record = rated(ci=51, ratings=[defect(urgency=3, area_m2=20)], year_built=1965, daily_traffic=500, **DRY)
    analysis = planned([record], changes={"repair_share_per_point_squared": 0.0005})
    assert works_of(analysis, until=3) == [("replace", 1)]


def test_a_repair_does_not_pay_twice_for_the_defects_that_set_its_ci():
    listed = Reading(2027.0, None, None, "defects", (defect(18, 3, 3, 3, 1, area_m2=400),))
    fixed = {"pins": (Pin("A", 1, True),)}
    cracked = planned([bridge(readings=(listed,), **MODERN, **DRY)], **fixed)
    sound = planned([bridge(readings=(Reading(2027.0, 100),), **MODERN, **DRY)], **fixed)
    assert cracked.standings[0].ci.level < 98
    assert cracked.plan.works[0][0].cost == pytest.approx(sound.plan.works[0][0].cost + 400 * 2500, rel=0.01)
