"""What the study's pages share."""

from typing import Any

from django.http import HttpResponse

from bridgeplan.access import Request
from bridgeplan.listing import Column, Listing
from studies.mains import wording
from studies.registry import Json

THOUSANDTHS, FINE_PERCENT = "#,##0.000", "0.00%"


def respond(
    request: Request, context: Json, title: Any, columns: list[Column], rows: list[Json], totals: Any = (), **shown: Any
) -> HttpResponse:
    """A page with its list. What the page says above the list goes into the notes of its files."""
    run = context["run"]

    def notes() -> list[str]:
        filters = shown["filters"].in_words() if "filters" in shown else []
        intro = shown.get("intro", "")
        basis = [line for line in wording.basis(run.result, run.settings) if line not in intro]
        return list(filter(None, [*run.notes(), *filters, *basis, intro, *shown.get("warnings", ())]))

    listing = Listing(f"{run.district} {title}", columns, rows, totals, notes)
    return listing.respond(request, "studies/page.html", {**context, **shown})
