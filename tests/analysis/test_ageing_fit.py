"""One fit on stepwise ratings, smooth indices and noisy readings."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.ageing.fallback import published_rate
from analysis.ageing.fit import Group, fit_groups
from analysis.ageing.outlook import true_levels
from analysis.missing import complete
from analysis.parameters import preset
from analysis.records import BridgeRecord, DistrictInput, Reading
from benchmarks.ageing import fitted_rate
from benchmarks.histories import KINDS, READING_ERROR, histories

P = preset()
INLAND = Group("梁式橋", 4, 1)
COASTAL = Group("梁式橋", 1, 1)


def law_of(bridges):
    return fit_groups(bridges, [INLAND] * len(bridges), P)[INLAND].law


def mean_falls(law, levels=(90, 80, 70), years=10):
    return [ci - true_levels(law, ci, years).mean() for ci in levels]


def alike(*levels, count=100):
    return [BridgeRecord("A", readings=tuple(Reading(2010 + 2 * n, ci) for n, ci in enumerate(levels)))] * count


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rate", [0.25, 1.4])
def test_the_true_rate_is_found(kind, rate):
    assert fitted_rate(histories(kind, rate, seed=100)) == pytest.approx(rate, rel=0.2)


def test_the_scatter_is_put_down_to_its_cause():
    stepwise, smooth, noisy = (law_of(histories(kind, 0.5, seed=100)) for kind in KINDS)
    # Jumps of exactly 4 points are 8 years of ageing, and as variable as the law's jumps of 8 / 1.25.
    assert (stepwise.jump_years, stepwise.reading_error) == pytest.approx((6.4, 0), rel=0.2)
    assert (smooth.pace_spread, smooth.jump_years, smooth.reading_error) == pytest.approx((0.31, 0, 0), abs=0.05)
    assert noisy.reading_error == pytest.approx(READING_ERROR, rel=0.1)


def test_noise_does_not_make_high_readings_age_faster():
    laws = [law_of(histories("noisy", 0.25, seed)) for seed in range(100, 105)]
    high, low = np.mean([mean_falls(law, levels=(94, 72)) for law in laws], axis=0)
    assert high == pytest.approx(low, rel=0.25)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("fall", "limit"), [(0, 0.03), (4, 0.03), (50, 0.1)])
def test_one_new_inspection_moves_the_law_a_little(kind, fall, limit):
    bridges = histories(kind, 1.0, seed=100)
    before = mean_falls(law_of(bridges))
    last = bridges[0].readings[-1]
    bridges[0] = replace(bridges[0], readings=(*bridges[0].readings, Reading(last.time + 5, last.ci - fall)))
    assert mean_falls(law_of(bridges)) == pytest.approx(before, rel=limit)


def test_a_bridge_goes_on_ageing_under_the_lowest_readings():
    assert mean_falls(law_of(alike(96, 96, 96)), levels=[70], years=1) == pytest.approx([published_rate(P)], rel=0.05)
    assert law_of(alike(96, 92, 88)).median_after(70, 10) == pytest.approx(50, abs=0.5)


def test_the_latest_practice_decides():
    assert law_of(alike(96, 90, 84, 83, 82)).median_after(84, 2) == pytest.approx(83, abs=0.1)


def test_a_group_keeps_its_own_pace():
    bridges = histories("smooth", 1.0, seed=1, inspections=3) + histories("smooth", 1.5, seed=2, inspections=3)
    fits = fit_groups(bridges, [INLAND] * 650 + [COASTAL] * 650, P)
    assert [np.mean(mean_falls(fits[group].law)) for group in (INLAND, COASTAL)] == pytest.approx([10, 15], rel=0.1)


def on_a_concrete_law(bridges):
    filled = complete(DistrictInput(tuple(replace(each, length_m=30) for each in bridges), 2027, ()))
    return [any(assumed.rule == "concrete_law" for assumed in each.assumptions) for each in filled]


@pytest.mark.parametrize(
    ("words", "is_steel"),
    [
        ({"girder_material": "鋼構造"}, True),
        ({"girder_material": "預力混凝土，鋼構造"}, True),
        ({"structure": "Steel truss"}, True),
        ({"girder_material": "鋼筋混凝土"}, False),
        ({"girder_material": "鋼骨鋼筋混凝土"}, False),
        ({}, False),
    ],
)
def test_a_steel_bridge_on_the_published_table_is_marked(words, is_steel):
    assert on_a_concrete_law([BridgeRecord("A", **words)]) == [is_steel]


def test_a_fitted_law_is_a_concrete_one_unless_most_of_its_bridges_are_steel():
    concrete = alike(96, 94, count=20)
    steel = [replace(each, girder_material="鋼構造") for each in concrete]
    assert on_a_concrete_law(concrete + steel[:2]) == [False] * 20 + [True] * 2
    assert not any(on_a_concrete_law(concrete[:2] + steel))


@pytest.mark.filterwarnings("error")
def test_any_history_gives_a_law_that_falls():
    random = np.random.default_rng(0)
    odd = [alike(0, 0), alike(100, 100), alike(100, 0), alike(50, 51, 52), alike(10, 60, 100, 99)]
    for _ in range(20):
        times = np.cumsum(random.choice([0.1, 0.5, 2, 30], (30, 4)), axis=1) + 1900
        levels = random.choice([0, 50, 99, 100], times.shape)
        odd.append([BridgeRecord("A", readings=tuple(map(Reading, *row))) for row in zip(times, levels, strict=True)])
    for bridges in odd:
        law = law_of(bridges)
        assert np.isfinite([*law.rates, law.pace_spread, law.jump_years, law.reading_error]).all()
        assert 0 <= true_levels(law, 80.0, 30).mean() < 80
