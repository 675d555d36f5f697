"""A bridge's age stands in for its year of completion, once the year in which it was counted is known."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.importing.findings import Findings
from bridges.importing.rows import Row

EARLIEST_YEAR = 1700  # as for a year of completion


def settle_age(row: Row, stored: dict[str, Any], findings: Findings) -> None:
    """Takes the age out of the row's values. A year of completion, in the file or already stored, outranks it."""
    age_years = row.values.pop("age_years", None)
    counted_in = row.values.pop("age_counted_in", None)
    if age_years is None or row.values.get("year_built") or stored.get("year_built"):
        return
    if counted_in is None:
        message = _(
            "The file gives ages, but not the year in which they were counted, so they were not used. Give that year"
            " as the fixed value age_counted_in."
        )
    elif counted_in > timezone.localdate().year or counted_in - age_years < EARLIEST_YEAR:
        message = _("An age was not used: it is counted in a future year, or gives a year of completion before 1700.")
    else:
        row.values["year_built"] = counted_in - int(age_years)
        message = _("The year completed was worked out from the age in %(year)s.") % {"year": counted_in}
    findings.warn(message, row.source)
