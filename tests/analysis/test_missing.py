import pytest

from analysis import flood, published
from analysis.missing import complete
from analysis.records import Reading, Repair, Township
from tests.analysis.builders import bridge, district


def filled(*others, townships=(), name="recommended", **changes):
    """The completed bridge, and its assumptions as {field: (value, rule)}."""
    done = complete(district([bridge(**changes), *others], townships=townships, name=name))[0]
    return done, {field: (value, rule) for field, value, rule in done.assumptions if field != "ageing_rate"}


def test_a_whole_record_needs_only_the_published_ageing_rate():
    done, assumed = filled()
    assert (assumed, [each.field for each in done.assumptions]) == ({}, ["ageing_rate"])
    assert (done.ci, done.ssi) == ((88, 0.5), (92, 0.5))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"year_built": 2016}, (88.6, "since_completion")),
        ({"last_repair_year": 2021}, (94.0, "since_repair")),
        ({"year_built": 1970}, (70, "lowest_ci")),
        ({"year_built": None}, (70, "lowest_ci")),
    ],
)
def test_a_missing_ci_is_forecast_at_1_089_a_year(changes, expected):
    assert filled(readings=(), name="report", **changes)[1] == {"ci": expected, "ssi": (90, "repaired_state")}


def test_a_repair_after_the_last_reading_restores_only_its_own_index():
    done, assumed = filled(readings=(Reading(2024.5, 70, 75),), repairs=(Repair(2025.0, "flood"),))
    assert (done.ci, done.ssi, assumed) == ((70, 2.5), (100, 2.0), {"ssi": (100, "repaired_since")})


@pytest.mark.parametrize(
    ("crossing", "expected"),
    [
        ("大甲溪及台3線", ("大甲溪", "from_crossing")),
        ("基隆河", ("淡水河", "from_crossing")),
        ("無名溪", ("", "median_basin")),
    ],
)
def test_a_missing_basin(crossing, expected):
    done, assumed = filled(basin="", crossing=crossing)
    assert assumed == {"basin": expected}
    assert done.flood_drops == flood.drops_of(expected[0], published.FLOOD_DROPS)


def test_the_median_basin():
    assert flood.drops_of(None, (("a", 1, 9), ("b", 2, 3), ("c", 7, 4))) == (2, 4)


def test_a_dry_bridge_has_no_flood():
    assert filled(over_water=False)[0].flood_drops is None


def test_a_missing_capacity_follows_the_design_acceleration():
    done, assumed = filled(ay_g=None, ac_g=None, period_s=None, design_pga_g=0.3)
    assert (done.ay_g, done.ac_g, done.period_s) == pytest.approx((0.18, 0.45, 0.6))
    assert set(assumed) == {"ay_g", "ac_g", "period_s"}
    assert filled(ay_g=None, ac_g=None)[0].ay_g == pytest.approx(0.6 * 0.4 * 0.7)
    assert filled(ay_g=0.5, ac_g=None)[0].ac_g == pytest.approx(1.25)


def test_a_missing_spectrum_comes_from_the_township_or_the_default():
    blank = {"ssd": None, "s1d": None, "ground_class": None, "county": "台中市", "township": "霧峰區"}
    assert filled(**blank)[1] == {"ssd": (0.7, "default"), "s1d": (0.4, "default"), "ground_class": (2, "default")}
    assert filled(townships=(Township("臺中市", "霧峰區", 0.8, 0.45),), **blank)[1]["ssd"] == (0.8, "township")


@pytest.mark.parametrize("latitude", [None, 43.0])
def test_without_a_place_in_taiwan_the_hazard_is_anchored(latitude):
    assert filled(latitude=latitude)[1] == {"hazard_pga_g": (pytest.approx(0.28), "anchored")}


def test_missing_traffic_is_the_route_s_median_or_the_district_s():
    others = [bridge(f"O{n}", route=r, daily_traffic=n) for r, n in (("x", 10), ("x", 30), ("y", 500))]
    assert filled(*others, route="x", daily_traffic=None)[1] == {"daily_traffic": (20, "route_median")}
    assert filled(*others, route="z", daily_traffic=None)[1] == {"daily_traffic": (30, "district_median")}
    assert filled(*others, daily_traffic=0)[1] == {}


@pytest.mark.parametrize(("low", "high", "expected"), [(None, 20, 10), (20, None, 30), (5, 10, 7.5)])
def test_a_detour_given_as_a_band(low, high, expected):
    assert filled(detour_km=None, detour_min_km=low, detour_max_km=high)[1] == {"detour_km": (expected, "band")}


@pytest.mark.parametrize(
    ("cost", "rule"), [(None, "absent"), (25e6, "shared"), (1e3, "implausible"), (1e11, "implausible")]
)
def test_an_unusable_construction_cost(cost, rule):
    _, assumed = filled(bridge("B", construction_cost=25e6), construction_cost=cost)
    assert assumed == {"construction_cost": (960 * 30_000, f"cost_{rule}")}


def test_length_and_deck_area_stand_in_for_each_other():
    assert filled(length_m=None)[1] == {"length_m": (80, "from_size")}
    assert filled(deck_area_m2=None)[1] == {"deck_area_m2": (960, "from_size")}
