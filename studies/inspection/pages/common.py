"""What the pages share."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from bridgeplan.listing import Column, keyed
from studies.inspection import wording
from studies.models import StudyRun
from studies.registry import Json

TEMPLATE = "studies/inspection/page.html"
CHANCE, FINE_PERCENT = "0.000", "0.0000%"


def naming_columns(run: StudyRun) -> list[Column]:
    address = run.page_url("asset")
    code = keyed(_("Asset"), "asset", link=lambda row: f"{address}?{urlencode({'asset': row['asset']})}")
    return [code, keyed(_("Name"), "name")] if any(row["name"] for row in run.result["assets"]) else [code]


def total_row(columns: list[Column], label: Any, values: dict[str, Any]) -> list[Any]:
    """The values go under the columns that sort by their keys."""
    return [str(label), *(values.get(each.sort) for each in columns[1:])]


def notes(run: StudyRun, *more: str) -> Callable[[], list[str]]:
    about = run.result, run.settings
    return lambda: [*run.notes(), *more, *wording.warnings(*about), *wording.assumptions(*about)]


def explained(run: StudyRun) -> Json:
    """The context that says what the figures rest on."""
    number = run.result["source"].get("run")
    analysis = run.district.runs.filter(pk=number).first() if number else None  # old ones may be pruned
    return {"assumptions": wording.assumptions(run.result, run.settings), "analysis": analysis}
