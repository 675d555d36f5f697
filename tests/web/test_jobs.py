"""The job row's rules, one at a time. tests/site breaks real processes."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from bridgeplan.jobs import queue, running
from bridgeplan.models import Job
from strategies import storing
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
    monkeypatch.setattr(storing, "_store_plan", lambda *args: 1 / 0)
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
