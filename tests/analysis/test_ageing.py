from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from analysis import published, rng
from analysis.ageing.fit import Group, fit_groups, group_of, stretches
from analysis.ageing.law import KNOTS, AgeingLaw
from analysis.ageing.simulate import AgeingJob
from analysis.arrays import PRESENT, REPAIRED, sampling_error
from analysis.parameters import preset
from analysis.records import BridgeRecord, Reading, Repair
from benchmarks import data

GIRDERS = Group("梁式橋", 4, 2)


def simulate(law, ci=100.0, lead_years=0.0, lives=100_000, seed=1):
    return AgeingJob(rng.stream(seed, "test"), law, ci, lead_years, 83.0, 30, lives).run()


def record(*levels, code="A", repairs=()):
    return BridgeRecord(code, readings=tuple(Reading(2010 + 2 * n, ci) for n, ci in enumerate(levels)), repairs=repairs)


def test_independent_drops_give_the_normal_law():
    below = simulate(AgeingLaw.line(1.41, 0.047))["below"][PRESENT]
    assert below[[11, 12, 13]] == pytest.approx([0.019, 0.458, 0.956], abs=0.005)
    years = np.arange(1, 31)
    assert below[1:] == pytest.approx(norm.sf(17, 1.41 * years, np.sqrt(0.047 * years)), abs=0.005)


def test_a_life_keeps_its_lognormal_pace():
    result = simulate(AgeingLaw((1.0,) * len(KNOTS), 0.4, 0.0))
    years = np.arange(1, 31)
    assert result["below"][PRESENT, 1:] == pytest.approx(norm.sf(np.log(17 / years) / 0.4), abs=0.005)
    assert result["band"][PRESENT, 10] == pytest.approx(100 - 10 * np.exp(0.4 * norm.ppf([0.95, 0.5, 0.05])), abs=0.2)
    assert result["shares"][PRESENT, 10] @ np.arange(101) == pytest.approx(100 - 10 * np.exp(0.08), abs=0.05)


def test_a_rate_that_grows_with_the_loss_gives_an_exponential():
    law = AgeingLaw(tuple(1 + 0.05 * (100 - KNOTS)), 0.0, 0.0)
    expected = 100 - 20 * np.expm1(0.05 * np.arange(31))
    assert simulate(law, lives=100)["band"][PRESENT, :, 1] == pytest.approx(expected, abs=0.05)


def test_the_present_state_is_carried_forward_and_the_repaired_one_is_not():
    band = simulate(AgeingLaw.line(2, 0), ci=90, lead_years=1.5, lives=100)["band"]
    assert band[PRESENT, :3, 1] == pytest.approx([87, 85, 83])
    assert band[REPAIRED, :3, 1] == pytest.approx([100, 98, 96])


def test_the_sampling_error_is_the_scatter_between_seeds():
    shares = [simulate(AgeingLaw.line(1.41, 0.047), lives=500, seed=s)["below"][PRESENT, 12] for s in range(200)]
    assert np.std(shares) == pytest.approx(sampling_error(np.array(0.458), 500), rel=0.15)


@pytest.mark.parametrize(
    ("coast", "traffic", "bands"),
    [(299, 5999, (1, 1)), (300, 6000, (2, 2)), (1000, 12_000, (3, 2)), (3000, 12_001, (4, 3))],
)
def test_group_limits(coast, traffic, bands):
    assert group_of("梁式橋", coast, traffic, preset())[1:] == bands


def test_a_history_is_cut_at_recorded_and_unrecorded_repairs():
    history = record(90, 88, 87, 85, 99, 97, repairs=(Repair(2013, "ageing"), Repair(2011, "flood")))
    assert [[ci for _, ci in piece] for piece in stretches(history, preset())] == [[90, 88], [87, 85], [99, 97]]


def test_the_line_fit_is_the_mean_and_variance_of_the_slopes():
    slopes = np.linspace(0.5, 1.5, 25)
    bridges = [record(90, 90 - 2 * s, 100, 100 - 2 * s, 100 - 4 * s) for s in slopes]
    fit = fit_groups(bridges, [GIRDERS] * 25, preset("report"))[GIRDERS]
    assert (fit.basis, fit.bridges) == ("group", 25)
    assert (fit.law.rates[0], fit.law.scatter**2) == pytest.approx((1.0, slopes.var(ddof=1)))


def test_the_level_fit_recovers_a_known_law():
    random = np.random.default_rng(0)
    ages, paces = random.uniform(0, 20, 4000), random.lognormal(0, 0.35, 4000)
    bridges = [
        record(*(100 - 20 * np.expm1(0.05 * (a + p * np.arange(0, 3, 2))))) for a, p in zip(ages, paces, strict=True)
    ]
    law = fit_groups(bridges, [GIRDERS] * len(bridges), preset())[GIRDERS].law
    assert np.interp([95, 85, 75], KNOTS, law.rates) == pytest.approx([1.25, 1.75, 2.25], rel=0.1)
    assert law.pace_spread == pytest.approx(0.35, abs=0.05)


def test_a_thin_group_borrows_from_ever_wider_ones():
    others = [Group("梁式橋", 4, 1), Group("梁式橋", 1, 1), Group("拱橋", 1, 1)]
    fits = fit_groups([record(95, 93)] * 23, [GIRDERS] * 20 + others, preset())
    assert [fits[group].basis for group in others] == ["structure and coast", "structure", "district"]


def test_without_history_the_report_s_line_is_table_4_3_scaled():
    fit = fit_groups([record(95)], [GIRDERS], preset("report"))[GIRDERS]
    assert fit == replace(fit, law=AgeingLaw.line(4.5 * 0.242, 0.053), basis="published")


def test_the_shipped_groups_are_table_4_3(shared):
    rows = data.rows(shared / "reference/ageing_groups.csv")
    printed = [(float(row["mean_drop_per_year"]), float(row["variance"])) for row in rows]
    assert [row[2:] for row in published.AGEING_GROUPS] == printed
