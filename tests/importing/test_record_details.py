"""Quantities, types of inspection, scopes of work and rejected rows, from the file to the plan's start."""

import json
import zlib
from dataclasses import replace
from datetime import date

import pytest
from django.core.management import call_command

from analysis.records import EarlierBridge, EarlierPlan, Pin
from analysis.treatments.reading import read_records
from bridges.importing import storing
from bridges.models import Bridge, District, Inspection, Rating
from bridges.models.history import urgent_defects
from strategies import engine_input, packing, quality
from tests.conftest import ROOT
from tests.importing.samples import load, review, tally, warned

HEADER = "橋梁編號,檢測日期,構件名稱,損壞位置,D,E,R,U"
JOINT = "B2,115/5/20,伸縮縫,J1,2,1,1,1\n"
FOUNDATION = "B2,115/5/20,橋墩基礎,P1,4,4,4,4\n"
MISTYPED = FOUNDATION.replace("4,4,4,4", "44,4,4,4")


@pytest.fixture
def north(db):
    return load("bridges", "code,length,width,spans,over_water\nB2,60,10,2,yes\n").changes.districts[0]


def standing(district):
    (found,) = read_records(engine_input.snapshot(district).inputs)
    return found


def marks():
    return list(Inspection.objects.values_list("rejected_ratings", flat=True))


def test_the_new_columns_are_read_and_come_back_from_an_export(north, tmp_path):
    files = {
        "bridges": "code,最近一次維修工法,基礎裸露,耐震設計規範年度,耐震補強經費(萬元)\nB2,橋台清理,是,89,350\n",
        "ratings": f"{HEADER},維修工法,數量,單位,檢測類別\n{JOINT.strip()},C,1.5,m2,特別檢測\n",
        "repairs": "bridge,date,維修性質\nB2,2020-01-02,例行維護\n",
    }
    for kind, content in files.items():
        load(kind, content)
        call_command("export_records", kind=kind, output=str(tmp_path / f"{kind}.csv"))
    (record,) = before = engine_input.snapshot(north).inputs.bridges
    assert (record.last_repair_method, record.exposed_foundation) == ("橋台清理", True)
    assert (record.seismic_code_year, record.retrofit_cost) == (2000, 3.5e6)
    assert (record.readings[0].scope, record.repairs[0].scope) == ("partial", "routine")
    assert standing(north).defects[0].price == 1.5 * 2500
    District.objects.all().delete()
    for kind in files:
        load(kind, (tmp_path / f"{kind}.csv").read_bytes())
        assert tally(review(kind, files[kind])) == (0, 0, 1, 0)
    assert engine_input.snapshot(District.objects.get()).inputs.bridges == before


def test_a_quantity_in_words_does_not_cost_the_defect(north):
    result = load("ratings", f"{HEADER},數量\n{FOUNDATION.strip()},一式\n")
    assert (tally(result), warned(result, "數量 was not understood")) == ((1, 0, 0, 0), True)
    assert Rating.objects.values_list("quantity", "extra").get() == (None, {"數量": "一式"})


@pytest.mark.parametrize(("words", "partial"), [("定期檢測", False), ("颱風後", True), ("Special", True)])
def test_an_inspections_type_makes_it_partial(north, words, partial):
    load("inspections", "bridge,date,ci\nB2,2024-05-20,80\n")
    load("inspections", f"bridge,date,ci,檢測類別\nB2,2026-05-20,95,{words}\n")
    assert standing(north).ci.level == (80 if partial else 95)


def test_a_failed_foundation_after_ci_87_lowers_it_and_the_older_model_reads_as_before(north):
    load("inspections", "bridge,date,ci\nB2,2026-05-19,87\n")
    load("ratings", f"{HEADER}\n{FOUNDATION}")
    assert standing(north).ci.level == pytest.approx(87 - 100 * 8 / 98, abs=0.01)
    (record,) = engine_input.snapshot(north).inputs.bridges
    assert record.index_history("ageing")[-1][1] == pytest.approx(100 - 100 * 8 / 98)


@pytest.mark.parametrize(
    "bad",
    [MISTYPED, FOUNDATION.replace("橋墩基礎", "鋼纜"), FOUNDATION.replace("115/5", "115/15"), f"{FOUNDATION[:-1]},9\n"],
)
def test_an_inspection_with_a_rejected_row_is_not_scored_as_sound(north, bad):
    result = load("ratings", f"{HEADER}\n{JOINT}{bad}")
    assert (tally(result), marks()) == ((1, 0, 0, 1), [1])
    assert warned(result, "counts as partial")
    assert (standing(north).ci.inspected, standing(north).ci.level < 92) == (False, True)
    assert "rejected_ratings" in {finding.field for finding in quality.findings(north, None)}


@pytest.mark.parametrize("whole_file", [False, True])
def test_the_mark_goes_when_the_rows_come_in_and_returns_with_an_undo(north, whole_file):
    original = f"{HEADER}\n{JOINT}{MISTYPED}"
    first = load("ratings", original)
    assert (review("ratings", original).changes.marks, review("ratings", f"{HEADER}\n{JOINT}").changes.marks) == (
        {},
        {},
    )
    mended = load("ratings", (original.encode() if whole_file else first.rejected_csv()).replace(b"44,", b"4,"))
    assert (marks(), Rating.objects.count()) == ([None], 2)
    assert review("ratings", original).changes.marks == {}
    storing.undo(mended.upload, None)
    assert marks() == [1]
    storing.undo(first.upload, None)
    assert marks() == []


def test_a_file_of_only_rejected_rows_marks_a_stored_inspection(north):
    load("ratings", f"{HEADER}\n{JOINT}")
    revision = District.objects.get().revision
    load("ratings", f"{HEADER}\n{MISTYPED}")
    assert (marks(), District.objects.get().revision) == ([1], revision + 1)


@pytest.mark.parametrize(
    ("repair", "still_urgent"),
    [("2026-06-01,,洩水孔清淤", 1), ("2026-06-01,600,", 1), ("2026-09-01,,", 1), ("2026-06-01,3000000,", 0)],
)
def test_only_real_work_that_can_pay_for_it_closes_an_urgent_defect(north, monkeypatch, repair, still_urgent):
    monkeypatch.setattr("django.utils.timezone.localdate", lambda: date(2026, 8, 1))
    load("ratings", f"{HEADER}\n{FOUNDATION}")
    load("repairs", f"bridge,date,amount,description\nB2,{repair}\n")
    assert urgent_defects(Bridge.objects.get()) == still_urgent
    assert engine_input.snapshot(north).labels["B2"].urgent_defects == still_urgent
    assert len(standing(north).defects) == still_urgent


@pytest.mark.parametrize("preset", ["recommended", "single_repair", "report"])
def test_work_dated_after_today_reaches_no_model(north, monkeypatch, preset):
    monkeypatch.setattr("django.utils.timezone.localdate", lambda: date(2026, 8, 1))
    before = engine_input.snapshot(north, preset=preset).inputs
    load("repairs", "bridge,date\nB2,2026-08-02\n")
    load("bridges", "code,last_repair_year\nB2,2027\n")
    assert engine_input.snapshot(north, preset=preset).inputs == before


def test_data_quality_lists_the_assumptions_of_the_districts_own_model(north):
    def about_ci():
        return next(each.text for each in quality.findings(District.objects.get(), None) if each.field == "ci")

    assert about_ci() == "92 (typical of maintained bridges of that age)"
    District.objects.update(preset="single_repair")
    assert about_ci() == "70 (the lowest CI that is ever assumed)"


def test_a_snapshot_is_stored_whole_and_an_older_one_keeps_its_model(north):
    load("ratings", f"{HEADER}\n{FOUNDATION}")
    taken = engine_input.snapshot(north)
    earlier = EarlierPlan("key", (EarlierBridge("B2", "state", (("scour", 2028, 500_000),)),))
    taken = replace(taken, inputs=replace(taken.inputs, earlier=earlier, pins=(Pin("B2", 2, True, "scour"),)))
    assert packing.unpack_snapshot(packing.pack_snapshot(taken)) == taken
    stored = json.loads(zlib.decompress(packing.pack_snapshot(taken)))
    del stored["inputs"]["parameters"]["plan_model"]
    older = packing.unpack_snapshot(zlib.compress(json.dumps(stored).encode()))
    assert (older.preset, older.inputs.parameters.plan_model) == ("single_repair", "single_repair")


def test_taoyuans_defects_are_priced_and_its_urgent_bridges_are_due_in_year_1(shared, db):
    content = (shared / "data" / "bridges" / "taoyuan_deru_defects.xlsx").read_bytes()
    load("bridges", content, **json.loads((ROOT / "docs" / "mappings" / "taoyuan-bridges.json").read_bytes()))
    load("ratings", content, constants={"date": "2021-05-01"})
    standings = read_records(engine_input.snapshot(District.objects.get()).inputs)
    defects = [defect for each in standings for defect in each.defects]
    assert (len(defects), round(sum(defect.price for defect in defects), -5)) == (6140, 47.9e6)
    assert sum(any(d.urgency == 3 and d.deadline == 1 for d in each.defects) for each in standings) == 167


def test_the_freeways_exposed_foundations_and_code_years_are_used(shared, db):
    load("bridges", (shared / "data" / "bridges" / "freeway_north_inventory.xlsx").read_bytes())
    standings = read_records(engine_input.snapshot(District.objects.get()).inputs)
    rules = [(each.field, each.rule) for found in standings for each in found.bridge.assumptions]
    assert rules.count(("ssi", "exposed_foundation")) == 5
    assert rules.count(("ay_g", "as_retrofitted")) == 883 - 59  # all but those of the codes of 1987 and 1995
    drained = set(
        Bridge.objects.filter(last_repair_method="洩水孔清淤", year_built__lt=2017).values_list("code", flat=True)
    )
    assert {each.ci.level for each in standings if each.bridge.record.code in drained} <= {
        92,
        *(100 - 0.15 * age for age in (54, 55)),
    }
