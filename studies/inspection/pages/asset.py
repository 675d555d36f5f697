"""One asset's availability and cost against the interval."""

import numpy as np
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from analysis.inspection.assets import MEASURES
from analysis.inspection.availability import Costs, cost_table
from bridgeplan import formats
from bridgeplan.access import Request
from bridgeplan.listing import HUNDREDTHS, WHOLE, Listing, keyed
from studies.inspection import figures, wording
from studies.inspection.forms import AssetChoice
from studies.inspection.pages import common
from studies.inspection.pages.common import FINE_PERCENT
from studies.inspection.results import assets_of, rules_of
from studies.models import StudyRun
from studies.registry import Json


def _inputs(asset: Json) -> list[tuple[str, str, bool]]:
    """Each one's label and value, and whether it is assumed."""
    values = {"size": str(wording.SIZES[asset["size"]])}
    for name, value in asset["inputs"].items():
        if name != "least_detectability":
            values[name] = formats.number(value) if value >= 1000 else f"{value:.4g}"
    return [(wording.label(name), text, name in asset["assumed"]) for name, text in values.items()]


def view(request: Request, run: StudyRun, context: Json) -> HttpResponse:
    assets = {asset["asset"]: asset for asset in run.result["assets"]}
    filters = AssetChoice(request.GET, asset=[(code, wording.title(asset)) for code, asset in assets.items()])
    if not filters.is_valid():
        return render(request, common.TEMPLATE, {**context, "filters": filters})
    asset, rules = assets[filters.value("asset") or next(iter(assets))], rules_of(run.settings)
    detectability, years = asset["detectability"] or asset["inputs"]["detectability"], rules.intervals_years
    tables = {}
    for measure in MEASURES:
        table = cost_table(assets_of([asset]), np.array([[detectability]]), years, measure)
        tables[str(measure)] = Costs(table.unavailability[0, 0], table.loss[0, 0], table.inspection[0, 0])
    costs = tables[rules.measure]
    values = [
        (_("Interval (years)"), years, HUNDREDTHS),
        (_("Availability"), 1 - costs.unavailability, FINE_PERCENT),
        (_("Inspection cost (NT$ a year)"), costs.inspection, WHOLE),
        (_("Expected loss (NT$ a year)"), costs.loss, WHOLE),
        (_("Total cost (NT$ a year)"), costs.total, WHOLE),
    ]
    facts = [
        (_("Detectability in the charts"), formats.number(detectability, 3)),
        (_("Best interval"), wording.years(years[costs.total.argmin()])),
        (_("Least total cost"), formats.money(costs.total.min())),
        (_("Interval in this plan"), _("Dropped") if asset["dropped"] else wording.years(asset["interval_years"])),
    ]
    if detectability != asset["inputs"]["detectability"]:
        facts.append((_("Best interval at the present detectability"), wording.years(asset["own_best_interval_years"])))
    inputs = _inputs(asset)
    stated = [f"{label}: {text}" + (f" ({_('Assumed')})" if is_assumed else "") for label, text, is_assumed in inputs]
    listing = Listing(
        f"{wording.title(asset)} {_('Cost against interval')}",
        [keyed(label, str(index), code) for index, (label, _array, code) in enumerate(values)],
        [{str(index): float(each[1][row]) for index, each in enumerate(values)} for row in range(len(years))],
        notes=common.notes(run, "; ".join(f"{label}: {text}" for label, text in facts), "; ".join(stated)),
    )
    page = {
        "choice": filters,
        "heading": wording.title(asset),
        "outcome": facts,
        "inputs": inputs,
        "figures": figures.one_asset(years, tables, rules.measure, asset["interval_years"]),
    }
    return listing.respond(request, "studies/inspection/asset.html", {**context, **common.explained(run), **page})
