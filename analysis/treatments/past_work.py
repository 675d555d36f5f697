"""Which recorded work counts, and how much of a bridge's loss it can have made good."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from analysis.index_curves import LEVELS
from analysis.missing import Bridge
from analysis.parameters import Parameters
from analysis.prices import at_prices_of
from analysis.records import BridgeRecord, Hazard, Repair
from analysis.treatments import cost_rules, record_words


def real_work(record: BridgeRecord, last_year: int) -> tuple[Repair, ...]:
    """The repair records without routine work and work after `last_year`. A retrofit mends no wear or scour."""
    return tuple(
        replace(work, kind="earthquake") if work.is_retrofit else work
        for work in record.repairs
        if work.time < last_year + 1 and not work.is_routine
    )


def inventory_work(record: BridgeRecord, last_year: int) -> Repair | None:
    """The inventory's last repair, if its method names structural work and no other record tells of that time."""
    year = record.last_repair_year
    method = record.last_repair_method
    if year is None or year > last_year:
        return None
    if record_words.is_seismic_retrofit("", method):
        return Repair(year + 0.5, "earthquake", description=method)
    if not record_words.names_structural_work(method):
        return None
    whole_inspections = (reading for reading in record.readings if not reading.is_partial)
    if any(reading.time >= year for reading in whole_inspections):
        return None
    if any(int(work.time) == year for work in real_work(record, last_year)):
        return None
    return Repair(year + 0.5, "flood" if record_words.names_scour_work(method) else "ageing", description=method)


def amount_today(work: Repair, first_year: int, p: Parameters) -> float | None:
    """At the first plan year's prices."""
    return None if work.amount is None else at_prices_of(first_year, work.amount, work.time, p)


def share_bought(amount: float, bridge: Bridge, levels: Mapping[Hazard, float], p: Parameters) -> float:
    """The amount as a share of what it would cost to restore these indices from these levels."""
    curves = {"ageing": cost_rules.repair_costs, "flood": cost_rules.scour_costs}
    if "ageing" in levels and "flood" in levels:
        levels = {**levels, "ageing": levels["ageing"] + cost_rules.scour_points(levels["flood"], p)}
    need = sum(float(np.interp(level, LEVELS, curves[hazard]([bridge], p)[0])) for hazard, level in levels.items())
    return min(amount / need, 1.0) if need else 0.0
