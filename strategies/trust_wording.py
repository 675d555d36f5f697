"""How far a plan with treatments can be trusted, in users' words: the range of its need, and its assumptions."""

from typing import NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeplan import formats
from strategies import rounding
from strategies.models import Plan, Run
from strategies.stored_rows import EffectRow, FindingRow, SensitivityRow

MOST_MOVING = 3
ASSUMPTIONS = {
    "ageing_pace": _("Pace of ageing"),
    "scour_pace": _("Fall of SSI in floods"),
    "condition": _("Points lost by bridges that have no inspection"),
    "rebuilding_cost": _("Rebuilding cost, where none is recorded"),
    "seismic_capacity": _("Seismic capacity, where none is recorded"),
    "repair_prices": _("Prices of repairs and defect mending"),
    "scour_prices": _("Prices of scour protection"),
    "retrofit_prices": _("Prices of seismic retrofits"),
    "user_cost": _("Weight of road users' losses"),
    "emergency_cost": _("Cost of emergency work, over that of planned work"),
    "discount_rate": _("Discount rate"),
    "safe_floor": _("Safe floor of CI, with that of SSI moved alike"),
}


class ShownEffect(NamedTuple):
    value: str
    total_cost: str
    need: str
    works: str


class ShownFinding(NamedTuple):
    name: str
    used: str
    bridges: int
    effects: list[ShownEffect]


def range_notes(plan: Plan) -> list[str]:
    """What the range means, and what it rests on. Empty for a plan that has none."""
    if plan.need_range is None:
        return []
    p = plan.run.parameters
    doubts = {
        "prices": f"{p['price_doubt']:g}",
        "ageing": f"{plan.need_range['ageing_doubt']:g}",
        "scour": f"{p['published_pace_doubt']:g}",
        "job": f"{p['job_doubt']:g}",
    }
    basis = gettext(
        "It assumes that, eight times in ten, the truth is within a factor of %(prices)s of the forecast for prices, "
        "%(ageing)s for the pace of ageing and %(scour)s for scour, each for all bridges at once, and within a factor "
        "of %(job)s for one job's own cost. It leaves out work that moves to another year, and disasters."
    )
    return [
        gettext(
            "The need is what would be spent if money were no limit. Eight times in ten, a year's needed works "
            "would cost between the low and the high end of its range."
        ),
        basis % doubts,
    ]


def whole_need(plan: Plan) -> str:
    if plan.need_range is None:
        return ""
    figures = {
        "years": plan.years,
        "need": rounding.money(rounding.down(plan.need)),
        "range": rounding.money_range(plan.need_range["low"], plan.need_range["high"]),
    }
    return gettext("The need of these %(years)s years is %(need)s, with a range of %(range)s.") % figures


def _value(value: float, unit: str) -> str:
    if unit == "rate":
        return formats.percent(value)
    return f"× {round(value, 2):g}" if unit == "factor" else f"{value:g}"


def _change(share: float | None) -> str:
    if share is None:
        return formats.MISSING
    percent = rounding.nearest(100 * share, rounding.RANGE_FIGURES)
    return f"{percent:+,.0f}%".replace("-", "−") if percent else "≈ 0%"


def _effect(effect: EffectRow, unit: str) -> ShownEffect:
    count = effect["changed_bridges"]
    works = formats.number(count) if count else "≈ 0"
    if count is None:
        works = gettext("Fixed work cannot be done")
    return ShownEffect(_value(effect["value"], unit), _change(effect["total_cost"]), _change(effect["need"]), works)


def _finding(row: FindingRow) -> ShownFinding:
    effects = [_effect(effect, row["unit"]) for effect in (row["lower"], row["higher"])]
    return ShownFinding(str(ASSUMPTIONS[row["assumption"]]), _value(row["used"], row["unit"]), row["bridges"], effects)


def findings(result: SensitivityRow) -> list[ShownFinding]:
    """The largest first."""
    return [_finding(row) for row in result["findings"]]


def most_moving(run: Run) -> list[str]:
    """A heading, and a sentence for each of the three. Empty until the assumptions have been tried."""
    if (result := run.sensitivity) is None:
        return []
    heading = gettext(
        "The assumptions that move this plan most, with the change in the total cost, in the need of %(years)s "
        "years, and in the works of the first %(firm)s years:"
    )
    at_value = gettext("at %(value)s, total cost %(total_cost)s, need %(need)s, bridges with other works: %(works)s")
    sentences = [heading % {"years": result["years"], "firm": run.parameters["firm_years"]}]
    for rank, finding in enumerate(findings(result)[:MOST_MOVING], start=1):
        lower, higher = (at_value % effect._asdict() for effect in finding.effects)
        facts = {"rank": rank, "name": finding.name, "used": finding.used, "lower": lower, "higher": higher}
        sentences.append(gettext("%(rank)s. %(name)s (now %(used)s): %(lower)s; %(higher)s.") % facts)
    return sentences


def notes(plan: Plan) -> list[str]:
    """For the end of a file."""
    return [*filter(None, [whole_need(plan)]), *range_notes(plan), *most_moving(plan.run)]
