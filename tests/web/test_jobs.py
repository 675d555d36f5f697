"""The job row's rules, one at a time. tests/site breaks real processes."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from bridgeplan.jobs import queue, running
from bridgeplan.models import Job, Worker
from strategies import storing_single_repair, storing_treatments
from strategies.models import Plan, Run
from tests import factories


@pytest.fixture
def press(manager, district):
    return lambda: manager.post(reverse("reanalyze", args=[district.pk]), follow=True)


def age(seconds, **values):
    then = timezone.now() - timedelta(seconds=seconds)
    Job.objects.update(created_at=then, touched_at=then, **values)


def test_reanalyze_shows_its_progress_and_then_three_plans(manager, press, work):
    assert "No worker is running yet" in press().text
    job = work()
    assert [plan.years for plan in Plan.objects.all()] == [20, 25, 30]
    assert "20-year maintenance strategy" in manager.get(job.get_absolute_url(), follow=True).text


def test_an_empty_district_is_refused_before_anything_is_queued(district, press):
    district.bridges.all().delete()
    assert "has no bridges" in press().text
    assert not Job.objects.exists()


def test_a_crash_while_saving_stores_nothing_and_hides_its_traceback(plan, press, work, monkeypatch):
    for module in (storing_single_repair, storing_treatments):
        monkeypatch.setattr(module, "store", lambda *args: 1 / 0)
    press()
    job = work()
    assert job.status == "failed"
    assert f"job {job.pk}" in job.message
    assert list(Run.objects.all()) == [plan.run]


def test_an_attempt_that_was_taken_over_cannot_save(press, sent):
    press()
    Job.objects.update(status="running", attempts=1)
    slow = running.Attempt(Job.objects.get())
    age(60)
    queue.recover()
    running.run(sent[-1])
    with pytest.raises(running.Superseded), slow.saving():
        pytest.fail("it saved")
    assert Run.objects.count() == 1


def test_a_job_that_keeps_killing_its_worker_fails_with_the_reason(press):
    press()
    age(60, status="running", attempts=queue.MAX_ATTEMPTS)
    queue.recover()
    assert "stopped during this job 3 times" in Job.objects.get().message


def test_no_job_waits_for_ever_without_a_worker(manager, press):
    press()
    age(601)
    assert "No worker is running. Tell" in manager.get(Job.objects.get().get_absolute_url()).text


def test_the_queue_has_a_limit(sign_in, settings):
    settings.MAX_ACTIVE_JOBS_PER_USER = 1
    manager = sign_in("manager")
    for name in "甲乙":
        page = manager.post(reverse("reanalyze", args=[factories.make_district(name).pk]), follow=True)
    assert "Too many jobs are waiting" in page.text
    assert Job.objects.count() == 1


@pytest.fixture
def held_up(press):
    """The district's analysis, behind one that runs and one that is queued. Another was queued after it."""
    Worker.objects.create(name="worker", seen_at=timezone.now())
    first = queue.submit("analysis", "first", "manager", None, factories.make_district("<b>隔壁工程處", bridges=1))
    Job.objects.update(status="running", stage="optimize", stage_done=0.4)
    queue.submit("scenario", "second", "manager", None, first.district)
    press()
    mine = Job.objects.first()
    queue.submit("scenario", "last", "manager", None, first.district)
    return mine


@pytest.mark.parametrize("headers", [{}, {"hx-request": "true"}])
def test_a_queued_job_says_what_it_waits_for(held_up, sign_in, headers):
    text = sign_in("staff").get(held_up.get_absolute_url(), headers=headers).text
    text = " ".join(text.split())
    assert "Waiting for a job that is running: Analysis · &lt;b&gt;隔壁工程處 · Optimize 40%" in text
    assert "Queued jobs ahead of this one: 1." in text


@pytest.mark.parametrize("headers", [{}, {"hx-request": "true"}])
def test_a_queued_job_does_not_name_a_district_that_the_user_may_not_see(held_up, manager, headers):
    text = " ".join(manager.get(held_up.get_absolute_url(), headers=headers).text.split())
    assert "Analysis · outside your districts · Optimize 40%" in text
    assert "隔壁" not in text


def test_the_api_says_what_a_queued_job_waits_for(held_up, manager, sign_in):
    first = Job.objects.get(subject="first")
    unnamed = {"id": None, "district": None, "kind": "analysis", "stage": "optimize", "stage_done": 0.4}
    named = {**unnamed, "id": first.pk, "district": first.district_id}
    everywhere = sign_in("staff")
    for client, shown in ((manager, unnamed), (everywhere, named)):
        wait = client.get(f"/api/v1/jobs/{held_up.pk}/").json()["waiting_for"]
        assert wait == {"no_worker": False, "running": [shown], "queued_ahead": 1}
    waits = [job["waiting_for"] for job in everywhere.get("/api/v1/jobs/").json()["results"]]
    assert [wait and wait["queued_ahead"] for wait in waits] == [2, 1, 0, None]


def test_joining_a_colleagues_job_shows_no_more_than_ones_own_districts(held_up, manager, district):
    Job.objects.update(created_by=factories.make_user("administrator"))
    answer = manager.post("/api/v1/runs/", {"district": district.pk}, content_type="application/json").json()
    assert answer["id"] == held_up.pk
    assert [(job["id"], job["district"]) for job in answer["waiting_for"]["running"]] == [(None, None)]


def test_the_wait_follows_the_queue_and_the_workers(held_up, manager):
    Job.objects.filter(pk__lt=held_up.pk).update(status="cancelled")
    assert "This job is next" in manager.get(held_up.get_absolute_url()).text
    Worker.objects.all().delete()
    wait = manager.get(f"/api/v1/jobs/{held_up.pk}/").json()["waiting_for"]
    assert wait == {"no_worker": True, "running": [], "queued_ahead": 0}
