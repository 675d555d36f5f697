"""The kinds of job. Each app registers its own in its `tasks` module."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.utils.module_loading import autodiscover_modules

if TYPE_CHECKING:
    from bridgeplan.jobs.running import Attempt

Work = Callable[["Attempt"], None]


@dataclass(frozen=True)
class JobKind:
    label: Any
    stages: dict[str, Any]  # name to label, in order
    work: Work


_KINDS: dict[str, JobKind] = {}


def job_kind(name: str, label: Any, stages: dict[str, Any]) -> Callable[[Work], Work]:
    def register(work: Work) -> Work:
        _KINDS[name] = JobKind(label, stages, work)
        return work

    return register


def kind_named(name: str) -> JobKind:
    if name not in _KINDS:
        autodiscover_modules("tasks")
    return _KINDS[name]
