"""What a study is made of. Jobs, storage, access, the API and the command line follow from it."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from django.http import HttpResponse

from bridgeplan.access import Request
from bridges.importing.schema import Kind
from bridges.models import District
from studies.forms import SettingsForm

if TYPE_CHECKING:
    from studies.models import StudyRun

PACKAGES = ("retrofit", "inspection", "mains")
Json = dict[str, Any]
Progress = Callable[[str, float], None]


@dataclass(frozen=True)
class Page:
    """A tab of a run. It may read the query, and changes nothing."""

    label: Any
    view: Callable[[Request, "StudyRun", Json], HttpResponse]  # gets the context of `studies/page.html`


@dataclass(frozen=True)
class Study:
    name: str
    label: Any
    purpose: Any  # one sentence
    kinds: tuple[Kind, ...]  # the files that it reads
    form: type[SettingsForm]
    stages: dict[str, Any]  # of `compute`, name to label
    gather: Callable[[District, Json], Json]  # freezes the records for these settings, or refuses
    compute: Callable[[Json, Json, Progress], Json]  # from inputs and settings alone
    summary: Callable[[Json], Json]  # a few figures of the result, for lists
    headline: Callable[[Json], str]  # the summary in words
    pages: dict[str, Page]  # the first is the run's own page
    load_sample: Callable[[], District]  # makes the synthetic sample, unless it exists
    template: str = "studies/study.html"
    context: Callable[[District], Json] = lambda district: {}  # what that template needs besides


def modules(name: str) -> list[Any]:
    """That module of each study's package."""
    return [import_module(f"studies.{package}.{name}") for package in PACKAGES]


def all_studies() -> dict[str, Study]:
    return {study.name: study for module in modules("study") for study in module.STUDIES}
