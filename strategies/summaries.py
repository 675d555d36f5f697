"""A plan as the commands print it."""

from typing import Any

from django.utils.translation import gettext as _

from analysis.optimize.problem import MAX_YEARS, gap
from bridgeplan import formats
from bridgeplan.refusals import Refusal

MAX_SEED = 2**63 - 1


def check_request(years: int, seed: int, least_years: int) -> None:
    if not least_years <= years <= MAX_YEARS:
        message = _("A plan covers %(least)s to %(most)s years, not %(years)s.")
        raise Refusal(message % {"least": least_years, "most": MAX_YEARS, "years": years})
    if not 0 <= seed <= MAX_SEED:
        raise Refusal(_("The seed must be a whole number from 0 to %(most)s.") % {"most": MAX_SEED})


def as_json(
    objective: float, bound: float, years: list[tuple[float | None, float]], plans: list[tuple[str, list[int]]]
) -> dict[str, Any]:
    return {
        "objective": objective,
        "lower_bound": bound,
        "gap": gap(objective, bound),
        "years": [
            {"year": year, "budget": budget, "spend": spend} for year, (budget, spend) in enumerate(years, start=1)
        ],
        "plans": [{"bridge": bridge, "repair_years": repairs} for bridge, repairs in plans],
    }


def as_text(result: dict[str, Any]) -> str:
    lines = [f"{_('Year'):>6} {_('Budget (NT$)'):>18} {_('Spend (NT$)'):>18} {_('Repairs'):>8}"]
    for row in result["years"]:
        repairs = sum(row["year"] in plan["repair_years"] for plan in result["plans"])
        budget = _("no limit") if row["budget"] is None else formats.number(row["budget"])
        lines.append(f"{row['year']:>6} {budget:>18} {formats.number(row['spend']):>18} {repairs:>8}")
    figures = {
        "bridges": len(result["plans"]),
        "objective": formats.number(result["objective"]),
        "bound": formats.number(result["lower_bound"]),
        "gap": formats.percent(result["gap"], 3),
    }
    return "\n".join(
        [*lines, _("%(bridges)s bridges. Objective NT$%(objective)s, lower bound NT$%(bound)s, gap %(gap)s.") % figures]
    )
