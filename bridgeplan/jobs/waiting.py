"""What a queued job waits for. All districts share the workers, so another district's job is told without its name."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Model, QuerySet

from bridgeplan.jobs.kinds import kind_named
from bridgeplan.jobs.queue import live_workers
from bridgeplan.models import Job


@dataclass(frozen=True)
class RunningJob:
    """`id` and `district` are None for a job that the reader may not see."""

    id: int | None
    district: Model | None
    kind: str
    stage: str
    stage_done: float

    @property
    def label(self) -> str:
        return str(kind_named(self.kind).label)

    @property
    def stage_label(self) -> str:
        return str(kind_named(self.kind).stages.get(self.stage, ""))


@dataclass(frozen=True)
class Wait:
    no_worker: bool
    running: list[RunningJob]
    queued_ahead: int


class QueueReader:
    """Reads the queue once, however many jobs it is asked about. `visible` holds the jobs that may be named."""

    def __init__(self, visible: QuerySet[Job]) -> None:
        self.visible = visible

    def wait_of(self, job: Job) -> Wait | None:
        if job.status != Job.Status.QUEUED:
            return None
        ahead = sum(other.status == Job.Status.QUEUED and other.pk < job.pk for other in self._active)
        running = [other for other in self._active if other.status == Job.Status.RUNNING and other.pk != job.pk]
        return Wait(self._no_worker, [self._describe(other) for other in running], ahead)

    def _describe(self, job: Job) -> RunningJob:
        if job.pk in self._visible_ids:
            return RunningJob(job.pk, job.district, job.kind, job.stage, job.stage_done)
        return RunningJob(None, None, job.kind, job.stage, job.stage_done)

    @cached_property
    def _active(self) -> list[Job]:
        return list(Job.objects.filter(status__in=Job.ACTIVE).select_related("district").order_by("pk"))

    @cached_property
    def _visible_ids(self) -> set[int]:
        return set(self.visible.filter(status__in=Job.ACTIVE).values_list("pk", flat=True))

    @cached_property
    def _no_worker(self) -> bool:
        return not live_workers().exists()
