from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from bridgeplan.access import Request, require
from bridgeplan.jobs import queue
from bridgeplan.jobs.kinds import kind_named
from bridgeplan.jobs.waiting import QueueReader
from bridgeplan.models import Job


def progress_of(job: Job | None, request: Request) -> dict[str, Any] | None:
    """What `parts/job.html` shows."""
    if job is None:
        return None
    if job.is_active:
        queue.recover_for(request)
        job.refresh_from_db()
    kind = kind_named(job.kind)
    names = list(kind.stages)
    reached = names.index(job.stage) if job.stage in names and job.status != Job.Status.QUEUED else -1
    if job.status == Job.Status.DONE:
        reached = len(names)
    return {
        "job": job,
        "label": kind.label,
        "stages": [
            (label, "done" if i < reached else "now" if i == reached else "")
            for i, label in enumerate(kind.stages.values())
        ],
        "percent": int(min(100 * (reached + job.stage_done) / len(names), 100)) if reached >= 0 else 0,
        "wait": QueueReader(Job.visible_to(request.user)).wait_of(job),
        "may_cancel": job.is_active and request.user.has_role(job.role),
    }


def unfinished(subject: str, request: Request) -> dict[str, Any] | None:
    """The subject's latest job, while it runs or if it came to nothing."""
    job = Job.objects.filter(subject=subject).first()
    return progress_of(job, request) if job and job.status != Job.Status.DONE else None


def job(request: Request, pk: int) -> HttpResponse:
    row = get_object_or_404(Job.visible_to(request.user), pk=pk)
    progress = progress_of(row, request)
    if request.htmx:
        return (
            render(request, "parts/job.html", {"progress": progress}) if row.is_active else HttpResponseClientRefresh()
        )
    if row.status == Job.Status.DONE and row.result.get("url"):
        return redirect(row.result["url"])
    return render(request, "job.html", {"progress": progress, "district": row.district})


@require_POST
def cancel(request: Request, pk: int) -> HttpResponse:
    row = get_object_or_404(Job.visible_to(request.user), pk=pk)
    require(request.user, row.role)
    if not row.cancel():
        messages.info(request, _("The job had already ended."))
    return redirect(row)
