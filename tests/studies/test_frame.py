"""What every study gets from the frame, tried with the inspection study."""

import io
import json

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from bridgeplan.models import Job
from bridges.importing import workflow
from bridges.importing.mapping import Mapping
from bridges.models import District
from studies.models import StudyRun
from tests import factories

ASSETS = b"asset,failure_loss,mean_years_to_failure,cost_per_inspection\nD1,5e8,200,1e6\nD2,9e8,90,2e6\n"


def import_assets(user, district_name, content=ASSETS):
    upload = workflow.receive(user, "inspected_assets", "dams.csv", content, district_name, Mapping())
    for step in ("preview", "confirm"):
        workflow.start(step, upload, user)
    return upload


def start(client, district, **settings):
    body = {"district": district.pk, "study": "inspection", "settings": settings}
    return client.post("/api/v1/studies/", body, content_type="application/json")


def test_a_studys_records_make_its_runs_stale_and_leave_the_plan_current(manager, district, plan):
    import_assets(manager.user, district.name)
    run = factories.run_study("inspection", district)
    assert not StudyRun.objects.get().is_stale
    upload = import_assets(manager.user, district.name, ASSETS.replace(b",200,", b",20,"))
    workflow.start("undo", upload, manager.user)
    plan.run.district.refresh_from_db()
    assert not plan.run.is_stale
    assert "The records have changed since" in manager.get(run.get_absolute_url()).text
    assert StudyRun.objects.get().result == run.result


def test_an_owner_without_bridges_stays_off_the_planners_pages(sign_in, district):
    manager = sign_in("manager")
    import_assets(manager.user, "水庫管理局")
    District.objects.create(name="新工程處")
    owner = District.objects.get(name="水庫管理局")
    assert manager.get(reverse("study", args=[owner.pk, "inspection"])).status_code == 200
    for page in ("overview", "analysis", "strategies"):
        text = manager.get(reverse(page)).text
        assert ("水庫管理局" in text, "新工程處" in text, district.name in text) == (False, True, True), page
    assert "水庫管理局" in manager.get(reverse("studies")).text


def test_a_second_press_joins_the_job_unless_its_settings_differ(manager, district, work):
    import_assets(manager.user, district.name)
    job = start(manager, district, budget=1e6).json()
    assert start(manager, district, budget=1e6).json()["id"] == job["id"]
    assert start(manager, district, budget=2e6).status_code == 409
    run = manager.get(f"/api/v1/studies/{work().result['study']}/").json()
    assert (run["settings"]["budget"], len(run["result"]["assets"])) == (1e6, 2)


def test_a_cancelled_study_stores_nothing(manager, district, work):
    import_assets(manager.user, district.name)
    Job.objects.get(pk=start(manager, district).json()["id"]).cancel()
    assert (work().status, StudyRun.objects.count()) == ("cancelled", 0)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"budgit": 1}, "no setting named budgit"), ({"budget": [1]}, "single value"), ({"leeway": 9}, "leeway: ")],
)
def test_a_bad_setting_is_named_and_starts_nothing(engineer, district, settings, cause):
    response = start(engineer, district, **settings)
    assert (response.status_code, Job.objects.count()) == (400, 0)
    assert cause in response.json()["detail"]


def test_a_sample_never_joins_a_real_district_of_its_name():
    call_command("study", "inspection", "--sample", stdout=io.StringIO(), stderr=io.StringIO())
    District.objects.update(is_sample=False)
    with pytest.raises(CommandError, match="belongs to a real district"):
        call_command("study", "inspection", "--sample")


def test_pruning_keeps_each_studys_latest_run(manager, district):
    import_assets(manager.user, district.name)
    old, latest, printed = *(factories.run_study("inspection", district) for _ in range(2)), io.StringIO()
    call_command("prune", days=1, stdout=io.StringIO())
    call_command("prune", days=0, json=True, stdout=printed)
    assert json.loads(printed.getvalue())["study_runs"] == [old.pk]
    assert StudyRun.objects.get() == latest
