"""What closing a bridge costs its road users (section 5.5)."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.parameters import Parameters


@dataclass(frozen=True)
class DailyCosts:
    """NT$ a day, by kind."""

    delay: Floats
    vehicle: Floats
    accident: Floats

    @property
    def total(self) -> Floats:
        return self.delay + self.vehicle + self.accident


def _of_extra_hours(vehicle_hours: Floats, vehicle_km: Floats, p: Parameters) -> DailyCosts:
    return DailyCosts(
        delay=vehicle_hours * p.time_value_per_hour * p.occupancy,
        vehicle=vehicle_hours * p.vehicle_cost_per_hour,
        accident=vehicle_km * p.accidents_per_million_km / 1e6 * p.accident_cost,
    )


def partial_closure_per_day(length_km: Floats, daily_traffic: Floats, speed_kmh: Floats, p: Parameters) -> DailyCosts:
    """Traffic slowed by works on the bridge (eqs. 5.5, 5.7)."""
    hours = (length_km / (speed_kmh - p.works_slowdown_kmh) - length_km / speed_kmh) * daily_traffic
    return _of_extra_hours(hours, np.zeros_like(hours), p)


def full_closure_per_day(
    length_km: Floats, detour_km: Floats, daily_traffic: Floats, speed_kmh: Floats, p: Parameters
) -> DailyCosts:
    """Traffic sent round the detour (eqs. 5.6, 5.8, 5.9)."""
    extra_km = np.maximum(detour_km - length_km, 0) * daily_traffic
    return _of_extra_hours(extra_km / speed_kmh, extra_km, p)


def repair_days(length_m: Floats, p: Parameters) -> Floats:
    by_length = [length_m < p.short_bridge_m, length_m <= p.long_bridge_m]
    return np.select(by_length, [p.short_repair_days, p.medium_repair_days], p.long_repair_days)


def closure_costs(
    length_m: Floats, detour_km: Floats, daily_traffic: Floats, speed_kmh: Floats, p: Parameters
) -> tuple[Floats, Floats]:
    """C_U′ for one repair's works and C_U for one collapse, in NT$ and weighted."""
    days = repair_days(length_m, p)
    closed = days if p.collapse_closure == "repair" else p.collapse_closure_days
    partial = partial_closure_per_day(length_m / 1000, daily_traffic, speed_kmh, p).total * days
    full = full_closure_per_day(length_m / 1000, detour_km, daily_traffic, speed_kmh, p).total * closed
    return partial * p.user_cost_weight, full * p.user_cost_weight
