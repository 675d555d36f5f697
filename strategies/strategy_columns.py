"""The columns that plans with treatments add to the list of single-bridge strategies.

The list may also hold districts whose plan is of single repairs. Their rows have only the report's life.
"""

from collections.abc import Mapping
from typing import Any

from django.db.models import Case, F, IntegerField, Q, QuerySet, When
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from bridgeplan.listing import Column
from strategies import row_wording
from strategies.models import BridgePlan, Plan
from strategies.row_wording import LONGEST_LIFE, cause_of_life, life_in_years

FIELDS = (
    *row_wording.CONDITION_FIELDS,
    "risk__life_cause",
    "life_with_plan_cause",
    "works",
    "overdue_mask",
    "emergency_year",
)


def with_lives(rows: QuerySet[BridgePlan], plans: Mapping[int, Plan]) -> QuerySet[BridgePlan]:
    """Each life as a number for the database to sort by, in which one over the limit is the longest."""
    has_treatments = Q(plan__in=[key for key, plan in plans.items() if plan.run.has_treatments])

    def life(field: str, otherwise: Coalesce | None = None) -> Case:
        return Case(When(has_treatments, then=years(field)), default=otherwise, output_field=IntegerField())

    def years(field: str) -> Coalesce:
        return Coalesce(F(field), LONGEST_LIFE + 1, output_field=IntegerField())

    return rows.annotate(
        life_without_work=life("risk__residual_life"),
        planned_life=life("life_with_plan"),
        life_to_collapse=life("risk__collapse_life", years("risk__residual_life")),
    )


def _life(label: str, name: str) -> Column:
    def read(row: BridgePlan) -> int | str | None:
        years = getattr(row, name)
        return None if years is None else life_in_years(years)

    return Column(label, read, "0", name)


def columns(plans: Mapping[int, Plan]) -> list[Column]:
    """For rows that have been through `with_lives`."""

    def first_work(row: BridgePlan) -> str | None:
        run = plans[row.plan_id].run
        return row_wording.outlook(row, run) if run.has_treatments else None

    def cause_without_work(row: Any) -> str:
        return cause_of_life(row.life_without_work, row.risk.life_cause)

    def cause_with_plan(row: Any) -> str:
        return cause_of_life(row.planned_life, row.life_with_plan_cause)

    return [
        *row_wording.condition_columns(),
        Column(_("First work"), first_work, css="wrap"),
        _life(_("Residual life without work (years)"), "life_without_work"),
        Column(_("Cause, without work"), cause_without_work),
        _life(_("Residual life with the plan (years)"), "planned_life"),
        Column(_("Cause, with the plan"), cause_with_plan),
        _life(_("Life until collapse, as in the report (years)"), "life_to_collapse"),
    ]
