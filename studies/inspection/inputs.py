"""Freeze a table's rows, or a district's bridges, into assets that have every value."""

from dataclasses import fields

from django.utils.translation import gettext as _

from analysis.inspection.assets import Assets
from bridgeplan.refusals import Refusal
from bridges.models import Bridge, District
from bridges.models.district import first_plan_year
from studies.inspection.bridges import from_analysis
from studies.inspection.kinds import ASSETS
from studies.registry import Json

USUAL_INTERVAL_YEARS = {"table": 5.0, "bridges": 2.0}
FROM_SETTINGS = ("detectability", "compliance", "cost_exponent", "repair_years")
UNKNOWN_SIZE = "large"  # the strictest floor


def _completed(row: Json, settings: Json) -> Json:
    defaults: Json = {"size": UNKNOWN_SIZE} | {name: settings[name] for name in FROM_SETTINGS}
    values = defaults | row
    if "perfect_inspection_cost" not in values:
        share = values["detectability"] ** values["cost_exponent"]
        values["perfect_inspection_cost"] = values["cost_per_inspection"] / share
    values["least_detectability"] = settings[f"floor_{values['size']}"]
    return {
        **{name: row.get(name, "") for name in ("asset", "name", "section", "variant")},
        "size": values["size"],
        "last_inspection": row.get("last_inspection"),
        "assumed": [*row.get("assumed", ()), *(name for name in defaults if name not in row)],
        "inputs": {field.name: values[field.name] for field in fields(Assets)},
    }


def _one_row_each(rows: list[Json], variant: str) -> list[Json]:
    """An asset's row of that variant, else its first. No asset must draw on the budget twice."""
    known = dict.fromkeys(row["variant"] for row in rows if "variant" in row)
    if variant and variant not in known:
        message = _("The table has no variant named %(name)s. Known: %(known)s.")
        raise Refusal(message % {"name": variant, "known": ", ".join(list(known)[:20]) or _("none")})
    chosen: dict[str, Json] = {}
    for row in rows:
        if row["asset"] not in chosen or (variant and row.get("variant") == variant):
            chosen[row["asset"]] = row
    return list(chosen.values())


def _frozen(rows: list[Json], source: Json, settings: Json) -> Json:
    return {
        "source": source,
        "first_year": settings["first_year"] or first_plan_year(),
        "usual_interval_years": settings["usual_interval_years"] or USUAL_INTERVAL_YEARS[source["kind"]],
        "assets": [_completed(row, settings) for row in rows],
    }


def from_table(rows: list[Json], settings: Json, *, every_row: bool = False) -> Json:
    chosen = rows if every_row else _one_row_each(rows, Bridge.plain_code(settings["variant"]))
    both = sum(row.keys() >= {"perfect_inspection_cost", "cost_per_inspection"} for row in chosen)
    source = {"kind": "table", "rows_left_out": len(rows) - len(chosen), "with_both_costs": both}
    return _frozen(chosen, source, settings)


def gather(district: District, settings: Json) -> Json:
    rows = [] if settings["source"] == "bridges" else district.table(ASSETS.name)
    if rows:
        return from_table(rows, settings)
    if settings["source"] == "table" or (settings["source"] == "auto" and not district.bridges.exists()):
        raise Refusal(_("%(name)s has no assets to inspect. Import a table of them first.") % {"name": district.name})
    return _frozen(*from_analysis(district, settings), settings)
