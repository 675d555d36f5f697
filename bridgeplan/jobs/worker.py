"""What a Celery worker does: run jobs, say that it is alive, and recover the jobs of others."""

from datetime import timedelta
from typing import Any

from celery.signals import worker_ready, worker_shutdown
from django.db import close_old_connections
from django.utils import timezone

from bridgeplan.celery import app
from bridgeplan.jobs import queue, running
from bridgeplan.models import Worker


@app.task(name=queue.TASK)
def run_job(job_id: int) -> None:
    close_old_connections()
    running.run(job_id)


def _keep_watch() -> None:
    now = timezone.now()
    Worker.objects.update_or_create(name=running.worker_name(), defaults={"seen_at": now})
    Worker.objects.filter(seen_at__lt=now - timedelta(days=1)).delete()
    queue.recover()


@worker_ready.connect
def _start_watch(**kwargs: Any) -> None:
    running.repeat_in_background(_keep_watch)
    _keep_watch()


@worker_shutdown.connect
def _sign_off(**kwargs: Any) -> None:
    Worker.objects.filter(name=running.worker_name()).delete()
