import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from tests import factories


def send(client, method, address, **body):
    return getattr(client, method)(f"/api/v1/{address}", body, content_type="application/json")


def test_the_schema_is_valid_and_complete(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=str(tmp_path / "schema.yml"))
    schema = (tmp_path / "schema.yml").read_text()
    assert "/api/v1/scenarios/{id}/analyze/" in schema
    assert all(f" {key}:" in schema for key in ("fresh", "mean_ci", "payments", "start_year", "failures"))


def test_records_are_created_filtered_paged_and_changed_by_version(engineer, district):
    made = send(engineer, "post", "bridges/", district=district.pk, code="００７", section="南段", length_m=9).json()
    assert (made["code"], made["section"], made["version"]) == ("007", "南段", 1)
    assert send(engineer, "post", "bridges/", district=district.pk, code="007").status_code == 409
    page = engineer.get("/api/v1/bridges/", {"section": "東工務段", "page_size": 3}).json()
    assert (page["count"], len(page["results"])) == (4, 3)
    address = f"bridges/{made['id']}/"
    assert send(engineer, "patch", address, length_m=10).status_code == 400
    assert send(engineer, "patch", address, length_m=10, version=1).json()["version"] == 2
    assert send(engineer, "patch", address, length_m=11, version=1).status_code == 409
    assert send(engineer, "delete", f"{address}?version=1").status_code == 409
    assert send(engineer, "delete", f"{address}?version=2").status_code == 204


def test_a_negative_budget_is_refused(manager, district):
    assert "amount" in send(manager, "post", "budgets/", district=district.pk, year=2030, amount=-1).json()
    assert district.budgets.count() == 1


def test_a_run_is_started_cancelled_started_again_and_read(manager, district, work):
    job = send(manager, "post", "runs/", district=district.pk).json()
    assert send(manager, "post", f"jobs/{job['id']}/cancel/").json()["status"] == "cancelled"
    address = send(manager, "post", "runs/", district=district.pk)["Location"]
    work()
    run = manager.get(address).json()["result"]["run"]
    assert manager.get("/api/v1/runs/").json()["count"] == 1
    (plan,) = manager.get("/api/v1/plans/", {"current": True, "years": 25}).json()["results"]
    assert plan["run"] == run
    assert plan["gap"] == pytest.approx(plan["objective"] / plan["lower_bound"] - 1)
    rows = manager.get("/api/v1/bridge-plans/", {"plan": plan["id"], "repair_year": 1}).json()["results"]
    assert sum(work["year"] == 1 for row in rows for work in row["works"]) == plan["yearly"][0]["repairs"] > 0
    assert len(rows[0]["probabilities"]["p_e"]["standard_error"]) == 25
    assert send(manager, "post", f"plans/{plan['id']}/approve/").json()["is_approved"]


def test_a_single_repair_plan_has_its_released_values_and_no_treatments(staff, single_repair_plan):
    plan = staff.get(f"/api/v1/plans/{single_repair_plan.pk}/").json()
    assert (plan["has_treatments"], plan["cost"], plan["shortfall"], plan["unfunded"]) == (False, None, [], [])
    assert set(plan["yearly"][0]) == {"year", "budget", "assumed", "spend", "repairs", "overdue", "need", "price"}
    rows = staff.get("/api/v1/bridge-plans/", {"plan": plan["id"], "repair_year": 1}).json()["results"]
    assert len(rows) == plan["yearly"][0]["repairs"]
    assert (rows[0]["works"], len(rows[0]["probabilities"]["p_e"]["value"])) == ([], 20)


def test_lists_of_plans_and_rows_take_no_query_for_each(staff, plan, django_assert_max_num_queries):
    factories.analyze(plan.run.district)
    for address in ("plans/", "bridge-plans/"):
        with django_assert_max_num_queries(7):
            assert staff.get(f"/api/v1/{address}").json()["count"] >= 6


def test_a_scenario_is_cloned_changed_and_analyzed(engineer, plan, work):
    address = f"scenarios/{send(engineer, 'post', 'scenarios/', base=plan.pk, name='lean').json()['id']}/"
    assert "each of its 20 years" in send(engineer, "patch", address, version=1, budgets=[1]).text
    assert "no such parameter" in send(engineer, "patch", address, version=1, changed_parameters={"x": 1}).text
    assert send(engineer, "patch", address, version=1, budgets=[0] * 20).status_code == 200
    send(engineer, "post", f"{address}analyze/")
    run = work().result["run"]
    assert engineer.get("/api/v1/plans/", {"run": run}).json()["results"][0]["maintenance"] == 0


def test_a_file_is_previewed_confirmed_and_undone(engineer, district):
    values = {"kind": "bridges", "district": district.name, "mapping": '{"columns": {"Ref": "code"}}'}
    file = SimpleUploadedFile("a.csv", b"Ref,length_m\n01,5\n")
    upload = engineer.post("/api/v1/imports/", {**values, "file": file}).json()
    assert (upload["status"], upload["report"]["created"]) == ("draft", 1)
    assert send(engineer, "post", f"imports/{upload['id']}/confirm/").json()["status"] == "applied"
    assert district.bridges.count() == 9
    assert send(engineer, "post", f"imports/{upload['id']}/undo/").json()["status"] == "undone"
    assert district.bridges.count() == 8
