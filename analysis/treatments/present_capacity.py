"""A bridge's seismic capacity today, where the records give neither Ay nor Ac."""

from collections.abc import Iterable
from dataclasses import replace

from analysis.missing import Assumption, Bridge
from analysis.parameters import Parameters
from analysis.records import Repair
from analysis.seismic.spectrum import PGA_PER_SDS, period_from_yield
from analysis.treatments.past_work import amount_today

LEAST_RETROFIT_SHARE = 0.1  # of its expected cost; cheaper work, such as a few restrainers, is not a whole retrofit


def code_factor(year: int, p: Parameters) -> float:
    """The capacity under the seismic code of that year, as a share of today's."""
    in_force = [factor for since, factor in p.seismic_code_factors if since <= year]
    return float(in_force[-1] if in_force else p.seismic_code_factors[0][1])


def _was_retrofitted(bridge: Bridge, works: Iterable[Repair], first_year: int, p: Parameters) -> bool:
    expected_cost = bridge.record.retrofit_cost or p.retrofit_cost_share * bridge.rebuilding_cost
    amounts = (amount_today(work, first_year, p) for work in works if work.is_retrofit)
    return any(amount is None or amount >= LEAST_RETROFIT_SHARE * expected_cost for amount in amounts)


def with_present_capacity(bridge: Bridge, works: Iterable[Repair], first_year: int, p: Parameters) -> Bridge:
    record = bridge.record
    if record.ay_g or record.ac_g:
        return bridge
    design_pga_g = PGA_PER_SDS * bridge.spectrum.sds
    if _was_retrofitted(bridge, works, first_year, p):
        design_pga_g = max(design_pga_g, record.design_pga_g or 0)
        rule = "retrofitted"
    elif (year := record.seismic_code_year or record.year_built) and not record.design_pga_g:
        design_pga_g *= code_factor(year, p)
        rule = "by_code_year" if record.seismic_code_year else "by_year_built"
    else:
        return bridge
    capacity = {"ay_g": design_pga_g * p.default_ay_ratio, "ac_g": design_pga_g * p.default_ac_ratio}
    period_s = bridge.period_s
    if record.yield_displacement_cm and not record.period_s:
        yield_m = record.yield_displacement_cm / 100
        period_s = period_from_yield(capacity["ay_g"], yield_m, bridge.spectrum.corner_period_s)
    assumptions = tuple(
        Assumption(each.field, capacity[each.field], rule) if each.field in capacity else each
        for each in bridge.assumptions
    )
    return replace(bridge, ay_g=capacity["ay_g"], ac_g=capacity["ac_g"], period_s=period_s, assumptions=assumptions)
