"""What a district or a scenario can decide: the catalogue, fixed and forbidden work, and the level of the budget."""

from itertools import pairwise

import pytest

from analysis.cache import Runner
from analysis.errors import InputError
from analysis.records import Pin
from analysis.treatments import pipeline
from analysis.treatments.budget_curve import budget_curve
from analysis.treatments.catalogue import DEFAULT_ROWS, Treatment
from benchmarks.districts import with_budget
from tests.analysis.treatment_cases import DRY, analyzed, defect, generated, planned, rated, works_of

PAINT = Treatment("paint", "鋼橋塗裝", 1, "鋼 steel", 70, 92, 93, 50_000, 100, 1, 6, 1, "upkeep")


def catalogue(key, **changes):
    rows = (Treatment(*row) for row in DEFAULT_ROWS)
    return {"treatments": tuple(tuple(row._replace(**changes) if row.key == key else row) for row in rows)}


def test_a_districts_own_treatment_goes_only_to_the_structures_and_the_range_that_it_suits():
    bridges = [rated("steel", ci=88, structure="鋼箱型梁橋", **DRY), rated("concrete", ci=88, **DRY)]
    analysis = planned(bridges, changes={"treatments": (*DEFAULT_ROWS, tuple(PAINT))})
    painted = [work for work in analysis.plan.works[0] if work.treatment == "paint"]
    assert len(painted) >= 3
    assert "paint" not in dict(works_of(analysis, 1))
    assert all(70 <= work.before <= 92 and work.after <= 93.01 for work in painted)
    assert painted[0].cost == pytest.approx((50_000 + 100 * 960) * 1.005 ** (painted[0].year - 1), rel=0.05)
    assert min(later.year - work.year for work, later in pairwise(painted)) >= 6


def test_a_treatment_that_is_not_offered_is_never_planned():
    cracked = rated(ratings=[defect(urgency=3, area_m2=10)], **DRY)
    assert works_of(planned([cracked], changes=catalogue("defects", offered=0)))[0] == ("repair", 1)
    assert set(dict(works_of(planned([rated(ci=60, **DRY)], changes=catalogue("repair", offered=0))))) == {"replace"}


def test_the_catalogues_costs_and_durations_are_used():
    cracked = rated(ratings=[defect(urgency=3, area_m2=10)], **DRY)
    changes = catalogue("defects", setup_cost=7000, cost_per_m2=2, cost_factor=1.5)
    assert planned([cracked], changes=changes).plan.works[0][0].cost == 7000 + 2 * 960 + 1.5 * 10 * 2500
    assert len(planned([rated(ci=30)], changes=catalogue("replace", least_duration=4)).plan.works[0][0].payments) == 4


def test_a_repair_stops_at_the_ceiling_and_only_a_replacement_makes_a_bridge_new():
    analysis = planned([rated("old", ci=70, year_built=1967, **DRY), rated("unsafe", ci=30, **DRY)])
    repair = analysis.plan.works[0][0]
    assert repair.treatment == "repair"
    assert repair.after == pytest.approx(100 - 0.15 * (60 + repair.year - 1), abs=0.05)
    assert analysis.plan.works[1][0].after == pytest.approx(100, abs=0.05)


@pytest.mark.parametrize("treatment", ["repair", "scour", "retrofit", "replace"])
def test_a_scenario_can_fix_a_treatment_even_on_a_sound_bridge(treatment):
    analysis = planned([rated(ci=99, ssi=99)], 5e7, pins=(Pin("A", 2, True, treatment),))
    assert [(work.treatment, work.year) for work in analysis.plan.works[0] if work.reason == "fixed"] == [
        (treatment, 2)
    ]


def test_a_scenario_can_forbid_one_treatment_or_all():
    worn = rated(ci=70, ssi=70)
    assert works_of(planned([worn]), until=1) == [("repair", 1), ("scour", 1)]
    assert works_of(planned([worn], pins=(Pin("A", 1, False, "scour"),)), until=1) == [("repair", 1)]
    assert works_of(planned([worn], pins=(Pin("A", 1, False),)), until=1) == []


def test_forbidding_mandatory_work_puts_it_in_the_shortfall():
    (row,) = planned([rated(ssi=40)], pins=(Pin("A", 1, False),)).shortfall
    assert (row.treatment, row.year, row.start_year) == ("scour", 1, 2)


@pytest.mark.parametrize(
    ("pins", "budget", "message"),
    [
        ([Pin("Z", 1, True)], None, "bridge Z, which is not in the plan"),
        ([Pin("A", 1, True, "gild")], None, "no treatment gild"),
        ([Pin("A", 1, True, "replace")], 1000, "budget cannot pay for the work fixed for bridge A"),
        ([Pin("A", 1, True, "scour")], None, "scour may not suit"),
        ([Pin("A", 1, True), Pin("A", 2, True)], None, "too close"),
        ([], -1, "cannot be negative: year 1"),
    ],
)
def test_what_cannot_be_planned_is_refused_with_its_cause(pins, budget, message):
    with pytest.raises(InputError, match=message):
        planned([rated(**DRY)], budget, pins=tuple(pins))


def test_the_budget_curve_falls_and_finds_the_least_budget_that_leaves_no_bridge_out():
    inputs = generated(4, 10, troubled=0.3)
    curve = budget_curve(inputs)
    first, *_, last = curve.points
    assert last.objective < first.objective
    assert first.overdue_bridges > 0
    assert last.overdue_bridges == 0
    enough = analyzed(with_budget(inputs, curve.sufficient_budget))
    assert enough.shortfall == []


def test_progress_only_rises_and_can_cancel_the_search():
    seen = []
    inputs = generated(0, share_of_need=0.5)
    pipeline.analyze(inputs, lambda stage, done: seen.append(done) if stage == "optimize" else None)
    assert seen == sorted(seen)
    assert len(set(seen)) > 20

    def cancel(stage, done):
        if stage == "optimize" and done > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pipeline.analyze(inputs, cancel)


def test_the_plan_is_the_same_on_one_thread_and_on_two():
    inputs = with_budget(generated(5, 310, troubled=0.03), 1e8)
    one, two = (pipeline.analyze(inputs, runner=Runner(threads=threads)) for threads in (1, 2))
    assert one.plan.works == two.plan.works
    assert one.lower_bound == two.lower_bound
