"""Which costed repairs teach the cost models, and at what prices."""

import pytest

from analysis import ledger
from analysis.missing import complete
from analysis.parameters import Parameters
from analysis.prices import price_level, spliced
from analysis.published import PRICE_INDEX
from analysis.records import Pin, Reading, Repair
from analysis.treatments import cost_rules
from benchmarks import cost_evidence, cost_law
from tests.analysis.builders import FIRST_YEAR, bridge, district
from tests.analysis.treatment_cases import DRY, analyzed, planned, rated

SEEN = (Reading(2024.4, 80, 90),)
INDEX = {"price_index": ((2000, 50.0), (2020, 100.0)), "assumed_cost_rise": 0.1}


def screened(*records, changes=None):
    inputs = district(records, changes=changes)
    return ledger.screen(complete(inputs), FIRST_YEAR, inputs.parameters)


def repaired(*repairs, code="A", readings=SEEN, **changes):
    return bridge(code, readings=readings, repairs=repairs, **changes)


def work(description="", amount=1_234_567, time=2025.5, **others):
    return Repair(time, amount=amount, description=description, **others)


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (repaired(work("伸縮縫更換")), ("ageing", 80, "description")),
        (repaired(work("橋護欄改建")), ("ageing", 80, "description")),
        (repaired(work("P3橋墩基礎裸露修復")), ("flood", 90, "description")),
        (repaired(work("混凝土固床工")), ("flood", 90, "description")),
        (repaired(work("Riprap at pier 2")), ("flood", 90, "description")),
        (repaired(work("邊坡蛇籠"), **DRY), ("ageing", 80, "crossing")),
        (repaired(work("橋梁維修工程")), ("ageing", 80, "no_sign_of_scour")),
        (repaired(work(), readings=(Reading(2024.4, 90, 75),)), ("flood", 75, "lower_index")),
        (repaired(work("伸縮縫更換", kind="flood", index_before=66)), ("flood", 66, "kind")),
        (repaired(work(), readings=(Reading(2023, 85), *SEEN, Reading(2026, 99))), ("ageing", 80, "no_sign_of_scour")),
    ],
)
def test_a_repair_takes_its_hazard_and_its_index_from_the_records(record, expected):
    (case,) = screened(record).cases
    assert (case.hazard, case.level, case.repairs[0][1]) == expected


@pytest.mark.parametrize(
    ("repair", "reason"),
    [
        (work("排水孔清理"), "routine"),
        (work("耐震補強工程"), "earthquake"),
        (work("中正橋改建工程"), "rebuilding"),
        (work("拋石及伸縮縫更換"), "mixed"),
        (work(amount=31e6), "over_rebuilding"),
        (work(time=2024.3), "no_index"),
    ],
)
def test_a_repair_that_teaches_nothing_is_left_out_with_its_reason(repair, reason):
    assert screened(repaired(repair)) == ([], [(0, repair, reason)])


@pytest.mark.parametrize(
    ("amount", "other_time", "cases"),
    [(3_560_679, 2025.9, 0), (3_560_679, 2026.1, 2), (500_000, 2025.5, 0), (500_000, 2025.9, 2)],
)
def test_one_contract_on_two_bridges_is_no_case(amount, other_time, cases):
    found = screened(repaired(work(amount=amount)), repaired(work(amount=amount, time=other_time), code="B"))
    assert len(found.cases) == cases
    assert [each.reason for each in found.left_out] == ["shared"] * (2 - cases)


def test_the_rows_that_follow_one_inspection_are_one_case_at_the_plans_prices():
    record = repaired(work("支承更換", 1e5, 2025.2), work("主梁修補", 2e5, 2026.2))
    (case,) = screened(record, changes=INDEX).cases
    assert case.amount == pytest.approx(1e5 * 1.1**2 + 2e5 * 1.1)


def test_only_the_latest_cases_are_kept(monkeypatch):
    monkeypatch.setattr(ledger, "MAX_CASES", 2)
    found = screened(repaired(*(work(time=year, index_before=80) for year in (2020, 2010, 2015))))
    assert [case.year for case in found.cases] == [2015, 2020]
    assert [(each.repair.time, each.reason) for each in found.left_out] == [(2010, "old")]


def test_a_ledger_with_no_kind_and_no_index_trains_esim():
    records = [
        repaired(work(amount=5e4 * (30 - n % 20) + n), code=f"B{n}", readings=(Reading(2024.4, 70 + n % 20),))
        for n in range(32)
    ]
    report = analyzed(district(records, changes={"esim_iterations": 4, "lives": 100})).cost_models["ageing"]
    assert (report.method, report.cases) == ("esim", 32)


@pytest.mark.parametrize(
    ("year_built", "name", "expected", "rules"),
    [
        (2010, "recommended", 10e6 * 100 / 75 * 1.1**7, []),
        (1998, "recommended", 10e6 * 100 / 50 * 1.1**9, ["cost_indexed"]),
        (2010, "report", 10e6, []),
    ],
)
def test_a_construction_cost_is_brought_to_the_plans_year(year_built, name, expected, rules):
    (filled,) = complete(district([bridge(year_built=year_built, construction_cost=10e6)], name=name, changes=INDEX))
    assert filled.rebuilding_cost == pytest.approx(expected, abs=1)
    assert [each.rule for each in filled.assumptions if each.field == "construction_cost"] == rules


def test_an_imported_series_with_another_base_year_keeps_the_other_years_in_step():
    rebased = tuple((year, level / 1.4369) for year, level in PRICE_INDEX if 2015 <= year <= 2023)
    p = Parameters(price_index=spliced(PRICE_INDEX, rebased))
    assert price_level(2021, p) == pytest.approx(100)
    assert price_level(2026, p) / price_level(2006, p) == pytest.approx(1.6939, abs=1e-4)


def test_one_imported_row_shares_the_tables_base():
    assert spliced(PRICE_INDEX, ((2027, 175.0),)) == (*PRICE_INDEX, (2027, 175.0))


def test_a_repair_does_not_pay_for_the_points_that_scour_items_took():
    """SSI 75.5 takes 24.5 × 36 / 98 = 9 points of CI, so CI 71 then costs what CI 80 does with sound foundations."""
    pinned = {"pins": (Pin("A", 1, True, "repair"),)}
    works = [planned([rated(ci=ci, ssi=ssi)], **pinned).plan.works[0] for ci, ssi in ((71, 75.5), (80, 100))]
    scoured, sound = (next(each.cost for each in own if each.treatment == "repair") for own in works)
    assert cost_rules.scour_points(75.5, Parameters()) == pytest.approx(9)
    assert scoured == pytest.approx(sound, rel=0.02)


def test_the_cost_law_stays_within_a_factor_of_two_of_its_evidence(shared):
    p = Parameters()
    for jobs in (cost_evidence.report_cases(shared, "ageing", p), cost_evidence.massachusetts(shared)):
        assert 0.5 < cost_law.ratio(jobs, p) < 2
