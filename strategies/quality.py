"""What is missing, assumed, stale or implausible in a district's records, and how much money rests on it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.records import BridgeRecord, DistrictInput, Repair
from bridgeplan import formats
from bridges.models import District
from strategies import engine_input, record_wording, wording
from strategies.models import Plan

if TYPE_CHECKING:
    from analysis.missing import Bridge

STALE_YEARS = 4  # two rounds of the two-yearly inspection
KINDS = {
    "missing": _("Missing"),
    "assumed": _("Assumed"),
    "stale": _("Stale"),
    "implausible": _("Implausible"),
    "cost_case": _("Used as a cost case"),
    "no_cost_case": _("Not used as a cost case"),
}
_MENDED_BY_INSPECTION = ("ci", "ssi", "ageing_rate", "unrated_elements", "ci_gain", "ssi_gain", "mended_defects")
_MENDED_ON_BRIDGE_PAGE = ("defect_cost", "rejected_ratings", "repair_amount")
_FORM_FIELDS = {"hazard_pga_g": "latitude", "age_years": "year_built"}
_DOUBTED_RULES = ("cost_shared", "cost_implausible")


@dataclass(frozen=True)
class Finding:
    bridge_id: int
    code: str
    name: str
    kind: str
    field: str
    text: str
    money: float | None

    @property
    def fix(self) -> str:
        if self.field in _MENDED_BY_INSPECTION:
            return reverse("new_inspection", args=[self.bridge_id])
        if self.field in _MENDED_ON_BRIDGE_PAGE:
            return reverse("bridge", args=[self.bridge_id])
        return reverse("edit_bridge", args=[self.bridge_id]) + f"#id_{_FORM_FIELDS.get(self.field, self.field)}"


def _doubts(record: BridgeRecord, history: BridgeRecord, inputs: DistrictInput) -> Iterator[tuple[str, str, str]]:
    """`history` is the record as the district's model learns from it."""
    if any(reading.lacks_ratings for reading in record.readings):
        yield "missing", "rejected_ratings", gettext("Some rows of an inspection were rejected, and have not come in.")
    whole = [reading.time for reading in record.readings if not reading.is_partial]
    if whole and (age := inputs.first_year - max(whole)) > STALE_YEARS:
        yield (
            "stale",
            "ci",
            gettext("The latest inspection is %(years)s years before the plan starts.") % {"years": f"{age:.0f}"},
        )
    if record.length_m and record.deck_area_m2 and not 1.5 <= (width := record.deck_area_m2 / record.length_m) <= 100:
        yield (
            "implausible",
            "deck_area_m2",
            gettext("Deck area over length gives a width of %(width)s m.") % {"width": f"{width:,.1f}"},
        )
    if record.year_built and not 1890 <= record.year_built <= inputs.first_year:
        yield "implausible", "year_built", gettext("The year completed is %(year)s.") % {"year": record.year_built}
    if record.year_built and record.last_repair_year and record.last_repair_year < record.year_built:
        yield "implausible", "last_repair_year", gettext("The last repair is before the completion.")
    if record.daily_traffic is not None and not 0 < record.daily_traffic <= 300_000:
        yield (
            "implausible",
            "daily_traffic",
            gettext("The daily traffic is %(count)s.") % {"count": f"{record.daily_traffic:,.0f}"},
        )
    repairs = history.repair_times("ageing")
    for (since, before), (until, after) in pairwise(history.index_history("ageing")):
        if after - before > 10 and not any(since <= time <= until for time in repairs):
            yield (
                "implausible",
                "ci",
                gettext("CI rose by %(points)s points with no repair on record.") % {"points": f"{after - before:.0f}"},
            )
            break


def _completed(inputs: DistrictInput) -> list["Bridge"]:
    """With the assumptions of the district's own model."""
    from analysis.missing import complete  # these load the compiler
    from analysis.treatments.reading import read_records

    if inputs.parameters.plan_model == "treatments":
        return [standing.bridge for standing in read_records(inputs)]
    return complete(inputs)


def _named(repair: Repair) -> dict[str, str]:
    return {"amount": f"NT${formats.number(repair.amount)}", "year": formats.year(int(repair.time))}


def _left_out(repair: Repair, reason: str) -> tuple[str, str, str]:
    text = record_wording.LEFT_OUT % {**_named(repair), "reason": record_wording.EXCLUSIONS[reason]}
    return "no_cost_case", "repair_amount", text


def _costed_repairs(inputs: DistrictInput, completed: dict[str, "Bridge"]) -> dict[str, list[tuple[str, str, str]]]:
    """By bridge code: what became of each repair that has an amount."""
    from analysis.ledger import screen  # it loads the compiler

    fates = defaultdict(list)
    bridges = []
    for record in inputs.bridges:
        if bridge := completed.get(record.code):  # whose own record no longer has the routine work
            bridges.append(replace(bridge, record=replace(bridge.record, repairs=record.repairs)))
        else:
            fates[record.code] = [_left_out(repair, "unplanned") for repair in record.repairs if repair.amount]
    ledger = screen(bridges, inputs.first_year, inputs.parameters)
    for case in ledger.cases:
        for repair, basis in case.repairs:
            details = {**_named(repair), "index": f"{case.level:.0f}", "basis": record_wording.BASES[basis]}
            text = record_wording.CASES[case.hazard] % details
            if len(case.repairs) > 1:
                text = f"{text} {record_wording.ADDED}"
            fates[bridges[case.bridge].record.code].append(("cost_case", "repair_amount", text))
    for number, repair, reason in ledger.left_out:
        fates[bridges[number].record.code].append(_left_out(repair, reason))
    return fates


def findings(district: District, plan: Plan | None) -> list[Finding]:
    """The most money first: the bridge's expected cost in the plan, or without a plan its rebuilding cost."""
    if not district.bridges.exists():
        return []
    snapshot = engine_input.snapshot(district)
    ids = dict(district.bridges.values_list("code", "pk"))
    planned = dict(plan.rows.values_list("risk__code", "expected_cost")) if plan else {}
    completed = {bridge.record.code: bridge for bridge in _completed(snapshot.inputs)}
    costed_repairs = _costed_repairs(snapshot.inputs, completed)
    found = []
    for record in snapshot.inputs.bridges:
        bridge = completed.get(record.code)
        problems = list(_doubts(record, bridge.record if bridge else record, snapshot.inputs))
        if bridge is None:
            problems.append(("missing", "length_m", gettext("Without a length or a deck area it cannot be planned.")))
        for field, value, rule in bridge.assumptions if bridge else ():
            kind = "implausible" if rule in _DOUBTED_RULES else "assumed"
            problems.append((kind, field, f"{wording.assumed_value(value)} ({wording.RULES[rule]})"))
        problems += costed_repairs.get(record.code, [])
        money = planned.get(record.code, bridge.rebuilding_cost if bridge else None)
        found += [
            Finding(ids.get(record.code, 0), record.code, snapshot.labels[record.code].name, *each, money)
            for each in problems
        ]
    return sorted(found, key=lambda finding: -(float("inf") if finding.money is None else finding.money))
