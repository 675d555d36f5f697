"""The records as the plan with treatments reads them. Expected values are closed forms of the documented rules."""

import random
from dataclasses import replace

import pytest

from analysis.indices import Defect, cautious_indices, indices
from analysis.missing import complete
from analysis.parameters import Parameters
from analysis.records import Rating, Reading, Repair
from analysis.treatments import record_words
from analysis.treatments.reading import read_records
from analysis.treatments.standing import Index
from tests.analysis.builders import FIRST_YEAR, bridge, district

FAILED_FOUNDATION = Rating(13, "", "P1", 4, 4, 4, 4)
URGENT_GIRDER = Rating(18, "", "G1", 3, 2, 3, 3, "C", 4, "m2")  # NT$10,000
WORN_JOINT = Rating(17, "", "J1", 2, 1, 1, 1)
# With two spans there is one pier. Its foundation weighs 8, of 98 in CI and of 36 in SSI.
FOUNDATION_CI = 100 * 8 / 98
FOUNDATION_SSI = 100 * 8 / 36
RATE = 1.0
STEADY = {"ci_forecast": "line", "fallback_ageing_factor": RATE / 0.242}  # the builder's group, at a point a year
NO_PRICE_RISE = {"price_rise": 0}


def standing(*readings, changes=None, **record):
    own = bridge(**{"readings": readings, "spans": 2, "construction_cost": 30e6, **record})
    return read_records(district([own], changes={**STEADY, **NO_PRICE_RISE, **(changes or {})}))[0]


def listed(time, *ratings, scope="defects", **more):
    return Reading(time, scope=scope, ratings=ratings, **more)


def ci_at_start(found):
    return found.bridge.ageing.law.median_after(found.ci.level, found.ci.lead_years)


def assumed(found):
    return {each.field: (each.value, each.rule) for each in found.bridge.assumptions}


def repair_cost(points):
    return 30e6 * (0.001 * points + 0.0003 * points**2)


@pytest.mark.parametrize(
    "work",
    [
        Repair(2026.7, amount=5e6, description="洩水孔清淤"),
        Repair(2026.7, description="Drain cleaning and weeding"),
        Repair(2026.7, scope="routine", description="主梁修復"),
        Repair(2027.2, amount=5e7),
    ],
)
@pytest.mark.parametrize("readings", [(), (listed(2026.5, URGENT_GIRDER, ci=55, ssi=70),)])
def test_routine_and_future_work_change_nothing(work, readings):
    assert standing(*readings, repairs=(work,)) == standing(*readings)


@pytest.mark.parametrize(
    ("description", "routine"),
    [
        ("清理淤塞的排水孔", True),
        ("除草", True),
        ("橋面清洗", True),
        ("Clearing debris", True),
        ("伸縮縫清理及更換", False),
        ("clean and repaint the girders", False),
        ("raising the clearance", False),
        ("", False),
    ],
)
def test_work_without_a_scope_is_classified_by_its_words(description, routine):
    assert record_words.is_routine("", description) == routine
    assert not record_words.is_routine("structural", description)


def test_a_repair_of_600_dollars_buys_next_to_nothing():
    found = standing(listed(2026, URGENT_GIRDER, ci=55), repairs=(Repair(2026, "ageing", 600),))
    assert found.ci.level == pytest.approx(55 + 45 * 600 / repair_cost(45))
    assert len(found.defects) == 1


def test_work_buys_its_share_of_the_loss_at_the_time_of_the_work():
    found = standing(Reading(2022, 74), repairs=(Repair(2026, "ageing", repair_cost(30) / 2),))
    assert (found.ci.level, found.ci.lead_years) == pytest.approx((70 + 15, 1))
    assert assumed(found)["ci_gain"] == (15, "bought_by_work")


def test_no_repair_passes_the_ceiling_or_lowers_a_bridge_above_it():
    repairs = (Repair(2026, "ageing", 1e9),)
    assert standing(Reading(2026, 60), repairs=repairs).ci.level == pytest.approx(100 - 0.15 * 31)
    assert standing(Reading(2026, 98), repairs=repairs).ci.level == 98


def test_work_without_an_amount_gives_the_assumed_gain_to_its_own_index():
    found = standing(Reading(2026, 70, 70), repairs=(Repair(2026, "flood"),))
    assert (found.ci.level, found.ssi.level) == (70, 73)
    assert assumed(found)["ssi_gain"] == (3, "uncosted_work")


def test_scour_work_is_priced_by_its_own_curve_even_where_that_is_flat():
    half = standing(Reading(2026, 90, 80), repairs=(Repair(2026, "flood", 570 * 960 / 2),))
    petty = standing(Reading(2026, 90, 20), repairs=(Repair(2026, "flood", 600),))
    assert (half.ssi.level, petty.ssi.level) == pytest.approx((90, 20 + 80 * 600 / 9e6))


def test_work_on_the_whole_bridge_spends_its_amount_once():
    need = repair_cost(20 - 20 * 36 / 98) + 570 * 960  # the scour items' part of CI is priced through SSI
    found = standing(Reading(2026, 80, 80), repairs=(Repair(2026, amount=need / 4),))
    assert (found.ci.level, found.ssi.level) == pytest.approx((85, 85), abs=0.01)


def test_a_later_inspection_decides():
    found = standing(Reading(2020, 60), Reading(2026, 66), repairs=(Repair(2025, amount=1e9),))
    assert found.ci == Index(66, 1, 0, inspected=True)
    assert "ci_gain" not in assumed(found)


def test_an_amount_mends_the_most_pressing_defects_that_it_can_pay_for():
    readings = (listed(2026, WORN_JOINT, URGENT_GIRDER, FAILED_FOUNDATION),)
    assert [d.item for d in standing(*readings, repairs=(Repair(2026.5, amount=12_000),)).defects] == [17, 13]
    uncosted = standing(*readings, repairs=(Repair(2026.5, "ageing"),))
    assert [d.item for d in uncosted.defects] == [13]
    assert assumed(uncosted)["mended_defects"] == (2, "taken_as_mended")


@pytest.mark.parametrize("method", ["", "橋台清理", "其他"])
def test_a_last_repair_year_renews_nothing(method):
    assert standing(last_repair_year=2026, last_repair_method=method) == standing()


def test_a_structural_last_repair_counts_as_work_without_an_amount():
    last = {"last_repair_year": 2024, "last_repair_method": "混凝土修復"}
    assert standing(**last).ci.level == pytest.approx(92 + 3 * (1 - 2.5 / 5))
    assert ci_at_start(standing(Reading(2022, 80), **last)) == pytest.approx(80 - 5 + 3)
    assert standing(Reading(2024.2, 80), **last) == standing(Reading(2024.2, 80))


@pytest.mark.parametrize("scope", ["defects", "partial"])
def test_a_failed_foundation_takes_its_points_from_the_index_carried_forward(scope):
    found = standing(Reading(2024, 87, 90), listed(2026, FAILED_FOUNDATION, scope=scope))
    assert (found.ci.level, found.ci.lead_years) == pytest.approx((87 - 2 - FOUNDATION_CI, 1))
    assert (found.ssi.level, found.ssi.lead_years) == pytest.approx((90 - FOUNDATION_SSI, 3))
    assert found.defect_points == pytest.approx(FOUNDATION_CI)
    assert found.bridge.record.readings == (Reading(2024, 87, 90),)
    assert assumed(found)["ci"][1] == "carried_forward"


@pytest.mark.parametrize("scope", ["defects", "partial"])
def test_a_bridge_known_only_by_a_severe_defect_is_worse_than_the_typical_one(scope):
    found = standing(listed(2026.9, FAILED_FOUNDATION, scope=scope))
    assert (found.ci.level, found.ssi.level) == pytest.approx((92 - FOUNDATION_CI, 92 - FOUNDATION_SSI))
    assert found.ci.inspected == (scope == "defects")
    assert found.defects[0].deadline == 1


def test_a_supplied_index_with_a_severe_defect_rises_only_after_major_work():
    readings = (Reading(2024, 87), listed(2026, FAILED_FOUNDATION, ci=95))
    assert standing(*readings).ci.level == pytest.approx(85)
    assert standing(*readings, repairs=(Repair(2025),)).ci.level == 95
    assert standing(*readings).defect_points == 0


def test_a_list_of_mild_defects_decides_only_once_the_measured_index_is_old():
    assert standing(Reading(2024, 87), listed(2026, WORN_JOINT)).ci.level == pytest.approx(85)
    later = standing(Reading(2016, 87), listed(2026, WORN_JOINT))
    assert later.ci.level == pytest.approx(100 - 100 * 3 / 8 / 4 * 6 / 98)
    assert assumed(later)["unrated_elements"] == (6 * 2 + 5 * 2 + 3 + 6 - 1, "taken_as_sound")


def test_a_partial_inspection_never_raises_an_index():
    before = standing(Reading(2024, 80, 80))
    assert standing(Reading(2024, 80, 80), Reading(2026, 99, 99, scope="partial")) == before
    assert standing(Reading(2024, 80, 80), listed(2026, Rating(18, degree=1), scope="partial")) == before
    lowered = standing(Reading(2024, 80, 80), Reading(2026, None, 60, scope="partial"))
    assert (lowered.ci, lowered.ssi) == (before.ci, Index(60, 1, 0, inspected=True))


def test_a_mandatory_defect_outlasts_a_partial_inspection_and_a_bare_index():
    first = listed(2025, URGENT_GIRDER, WORN_JOINT)
    milder = listed(2026, Rating(18, "", "G1", 1), Rating(17, "", "J1", 1), scope="partial")
    assert [d.item for d in standing(first, milder).defects] == [18]
    assert [d.item for d in standing(first, Reading(2026, 90)).defects] == [18]
    assert [d.item for d in standing(first, listed(2026, WORN_JOINT)).defects] == [17]


def test_a_defect_seen_again_is_counted_once_and_keeps_its_deadline():
    wide = Rating(20, "", "S1", 2, 3, 2, 2)
    once = standing(listed(2025.5, wide))
    twice = standing(listed(2025.5, wide), listed(2026.5, wide, scope="partial"))
    assert (twice.ci, twice.defects) == (once.ci, once.defects)


def test_an_inspection_with_rejected_rows_is_partial_but_its_supplied_index_stands():
    assert standing(Reading(2010, 80), listed(2026, WORN_JOINT, lacks_ratings=True)).ci.level < 80 - 16
    assert standing(Reading(2010, 80), listed(2026, WORN_JOINT, lacks_ratings=True, ci=90)).ci.level == 90


def random_rating(draw):
    return Rating(draw.randint(1, 20), "", draw.choice("ABCD"), *(draw.randint(low, 4) for low in (2, 1, 1, 1)))


@pytest.mark.parametrize("scope", ["defects", "complete", "partial"])
def test_an_added_defect_never_raises_an_index_even_once_it_is_mended(scope):
    draw = random.Random(scope)
    for _ in range(120):
        earlier = draw.choice([(), (Reading(draw.choice([2015, 2024]), 87, 85),), (listed(2024, random_rating(draw)),)])
        sound = [Rating(item, "", "Z", 1) for item in (6, 18)] if scope == "complete" else []
        ratings = [*sound, *(random_rating(draw) for _ in range(draw.randint(1, 8)))]
        supplied = draw.choice([None, None, 80])
        before = standing(*earlier, listed(2026, *ratings, scope=scope, ci=supplied))
        after = standing(*earlier, listed(2026, *ratings, random_rating(draw), scope=scope, ci=supplied))
        assert ci_at_start(after) <= ci_at_start(before) + 1e-9
        assert after.ssi.level <= before.ssi.level + 1e-9
        assert ci_at_start(after) + after.defect_points <= ci_at_start(before) + before.defect_points + 1e-9


def test_the_cautious_formula_leaves_out_only_a_defect_that_would_raise_the_mean():
    p = Parameters()
    rated = [Defect(18, "G1", 3, 2, 4), Defect(18, "G2", 1, 1, 1), Defect(6, "A1", 1, 1, 1)]
    mild = [*rated, Defect(17, "J1", 2, 1, 1)]
    assert cautious_indices(rated, p).ci == indices(rated, p).ci == pytest.approx((8 * 68.75 + 5 * 100) / 13)
    assert cautious_indices(mild, p).ci == indices(rated, p).ci < indices(mild, p).ci


@pytest.mark.parametrize(
    ("method", "quantity", "unit", "price", "basis"),
    [
        ("D", 2, "m2", 9000, "quantity"),
        ("ｂ", 3, "公尺", 4500, "quantity"),
        ("E.油漆", 10, "㎡", 5400, "quantity"),
        ("鋼筋除鏽混凝土剝落修補", 2, "m²", 9000, "quantity"),
        ("混凝土滲水白華現象修復", 1, "平方公尺", 3000, "quantity"),
        ("裂縫修補", 2, "m", 3000, "quantity"),
        ("裂縫表面塗刷", 2, "m2", 1600, "quantity"),
        ("B", 2, "m2", 2 * 7200, "rating"),
        ("a new bearing", 2, "m2", 2 * 7200, "rating"),
        ("C", None, "m2", 2 * 7200, "rating"),
    ],
)
def test_a_defect_is_priced_by_its_quantity_or_else_by_its_rating(method, quantity, unit, price, basis):
    found = standing(listed(2026, Rating(18, "", "", 3, 2, 2, 2, method, quantity, unit)))
    assert (found.defects[0].price, found.defects[0].priced_by) == (price, basis)
    assert ("defect_cost" in assumed(found)) == (basis == "rating")


def test_a_severe_defect_of_a_load_bearing_element_is_not_petty_cash():
    found = standing(listed(2026, FAILED_FOUNDATION, replace(FAILED_FOUNDATION, item=9)))
    assert [defect.price for defect in found.defects] == [4 * 500_000, 4 * 13_000]


@pytest.mark.parametrize(
    ("item", "deru", "time", "every_u2", "expected"),
    [
        (9, (2, 1, 1, 4), 2026.5, False, ("severe_defect", 1)),
        (18, (4, 1, 3, 1), 2026.5, False, ("severe_defect", 1)),
        (9, (4, 1, 3, 1), 2026.5, False, ("", None)),
        (9, (2, 1, 1, 3), 2026.5, False, ("urgent_defect", 1)),
        (9, (2, 3, 1, 2), 2026.5, False, ("extensive_defect", 2029 - FIRST_YEAR + 1)),
        (9, (2, 3, 1, 2), 2020.5, False, ("extensive_defect", 1)),
        (9, (2, 2, 1, 2), 2026.5, False, ("", None)),
        (9, (2, 2, 1, 2), 2025.5, True, ("extensive_defect", 2)),
    ],
)
def test_rules_and_deadlines(item, deru, time, every_u2, expected):
    (defect,) = standing(listed(time, Rating(item, "", "", *deru)), changes={"every_u2_is_mandatory": every_u2}).defects
    assert (defect.rule, defect.deadline) == expected


@pytest.mark.parametrize(
    ("year_built", "level", "spread"), [(1995, 92, 5), (None, 92, 5), (2025, 98.4, 1), (1947, 100 - 0.15 * 80, 5)]
)
def test_an_uninspected_bridge_is_typical_of_its_age(year_built, level, spread):
    found = standing(year_built=year_built)
    assert found.ci == Index(level, 0, spread, inspected=False)
    assert assumed(found)["ci"] == (level, "typical")
    assert ("age_years" in assumed(found)) == (year_built is None)


def test_enough_readings_of_that_age_replace_the_default_and_one_more_moves_nothing():
    def uninspected(*more):
        old = [bridge(f"O{n}", year_built=1970, readings=(Reading(2026, 78 + n % 5, 90),)) for n in range(20)]
        young = [bridge(f"Y{n}", year_built=2012, readings=(Reading(2026, 95, 90),)) for n in range(20)]
        unknown = [bridge("U1", year_built=1972, readings=()), bridge("U2", year_built=2010, readings=())]
        return [each.ci for each in read_records(district([*unknown, *old, *young, *more]))[:2]]

    assert uninspected() == [Index(80, 0, 1, inspected=False), Index(95, 0, 1, inspected=False)]
    assert uninspected(bridge("N", year_built=1970, readings=(Reading(2026, 81.3),))) == uninspected()


def test_an_exposed_foundation_sets_the_ssi_until_one_is_measured():
    assert standing(exposed_foundation=True).ssi == Index(75, 0, 5, inspected=False)
    assert standing(listed(2026, WORN_JOINT), exposed_foundation=True).ssi.level == 75
    assert standing(Reading(2026, 90, 88), exposed_foundation=True).ssi.level == 88
    assert standing(exposed_foundation=True, over_water=False).ssi is None


@pytest.mark.parametrize(
    ("record", "share", "rule"),
    [
        ({"year_built": 1975}, 0.6, "by_year_built"),
        ({"year_built": 1975, "seismic_code_year": 1995}, 0.9, "by_code_year"),
        ({"year_built": 1975, "design_pga_g": 0.14}, 0.5, "from_design"),
        ({"design_pga_g": 0.14, "repairs": (Repair(2010, description="耐震補強工程"),)}, 4 / 3, "retrofitted"),
        ({"year_built": 1975, "last_repair_year": 2010, "last_repair_method": "耐震補強"}, 4 / 3, "retrofitted"),
        ({"year_built": 1975, "repairs": (Repair(2010, amount=600, description="耐震補強"),)}, 0.6, "by_year_built"),
        ({"year_built": 1975, "repairs": (Repair(2010, description="耐震補強評估"),)}, 0.6, "by_year_built"),
        ({"year_built": 1975, "repairs": (Repair(2010, "earthquake"),)}, 0.6, "by_year_built"),
    ],
)
def test_an_assumed_capacity_follows_the_code_and_any_retrofit(record, share, rule):
    found = standing(ay_g=None, ac_g=None, **record)
    todays_design_g = 0.4 * 0.7
    assert (found.bridge.ay_g, found.bridge.ac_g) == pytest.approx([share * todays_design_g * r for r in (0.6, 1.5)])
    assert assumed(found)["ac_g"] == (found.bridge.ac_g, rule)


def test_a_retrofit_changes_neither_a_recorded_capacity_nor_the_condition():
    found = standing(Reading(2020, 80), repairs=(Repair(2024, description="Seismic retrofit"),), retrofit_cost=4e6)
    assert (found.bridge.ay_g, found.ci.level, found.retrofit_cost) == (0.16, 80, 4e6)


def test_the_single_repair_model_reads_the_same_records_as_it_did():
    record = bridge(readings=(Reading(2024, 55),), repairs=(Repair(2026, amount=600, description="清淤"),))
    assert complete(district([record], name="single_repair"))[0].ci == (100, 1)
