"""The assumptions that are worth doubting, whom each touches, and how to try another value of it.

The ranges of prices and paces are the parameters that give the need its range. The others are assumed here.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from analysis.ageing.law import AgeingLaw
from analysis.parameters import RULES, Parameters
from analysis.treatments.catalogue import REPLACE, RETROFIT, SCOUR, treatments_of
from analysis.treatments.need_range import ageing_doubt
from analysis.treatments.standing import Index, Standing

CONDITION_DOUBT = 2.0  # on the points that an uninspected bridge has lost
CAPACITY_DOUBT = 1.3  # about one generation of the seismic code
USER_COST_DOUBT = 2.0
DISCOUNT_DOUBT = 2.0
EMERGENCY_DOUBT = 1.3
FLOOR_DOUBT_POINTS = 10.0


@dataclass(frozen=True)
class Doubt:
    """One assumption. A value changes the parameters, or else each bridge that rests on the assumption."""

    key: str
    unit: Literal["factor", "rate", "points"]
    used: float
    tried: tuple[float, float]  # a lower value and a higher one
    bridges: frozenset[int]
    with_parameters: Callable[[float], Parameters] | None = None
    with_standing: Callable[[Standing, float], Standing] | None = None
    needs_new_lives: bool = True  # or new cost models; otherwise the assessment serves as it is

    def standings(self, standings: Sequence[Standing], value: float) -> list[Standing]:
        change = self.with_standing
        return [change(each, value) if change and row in self.bridges else each for row, each in enumerate(standings)]


def _allowed(name: str, value: float) -> float:
    return float(min(max(value, RULES[name].low), RULES[name].high))


def _with(p: Parameters, **changes: float) -> Parameters:
    allowed: dict[str, Any] = {name: _allowed(name, value) for name, value in changes.items()}
    return replace(p, **allowed)


def _with_bridge(standing: Standing, **changes: Any) -> Standing:
    return replace(standing, bridge=replace(standing.bridge, **changes))


def repriced(p: Parameters, keys: Sequence[str], factor: float) -> Parameters:
    limits = {column.name: column.high for column in RULES["treatments"].columns}
    rows = treatments_of(p.treatments)
    for key in keys:
        names = ("setup_cost", "cost_per_m2", "cost_factor")
        prices: dict[str, Any] = {name: min(getattr(rows[key], name) * factor, limits[name]) for name in names}
        rows[key] = rows[key]._replace(**prices)
    return replace(p, treatments=tuple(tuple(row) for row in rows.values()))


def _at_pace(law: AgeingLaw, factor: float) -> AgeingLaw:
    """Jumps come more often, and stay as large."""
    return replace(law, rates=tuple(rate * factor for rate in law.rates), jump_years=law.jump_years / factor)


def _ageing_faster(standing: Standing, factor: float) -> Standing:
    fit = standing.bridge.ageing
    return _with_bridge(standing, ageing=replace(fit, law=_at_pace(fit.law, factor)))


def _scouring_faster(standing: Standing, factor: float) -> Standing:
    return _with_bridge(standing, flood_drops=tuple(drop * factor for drop in standing.bridge.flood_drops or ()))


def _dearer_to_rebuild(standing: Standing, factor: float) -> Standing:
    return _with_bridge(standing, rebuilding_cost=standing.bridge.rebuilding_cost * factor)


def _stronger(standing: Standing, factor: float) -> Standing:
    return _with_bridge(standing, ay_g=standing.bridge.ay_g * factor, ac_g=standing.bridge.ac_g * factor)


def _more_worn(p: Parameters, standing: Standing, factor: float) -> Standing:
    def worn(index: Index, floor: float) -> Index:
        if index.inspected:
            return index
        level = max(100 - (100 - index.level) * factor, min(floor, index.level))
        return replace(index, level=level, spread=index.spread * factor)

    return replace(standing, ci=worn(standing.ci, p.ci_floor), ssi=standing.ssi and worn(standing.ssi, p.ssi_floor))


def _assumes(standing: Standing, *fields: str) -> bool:
    """A recorded cost that was only brought to today's prices is no guess of that kind."""
    return set(fields) <= {each.field for each in standing.bridge.assumptions if each.rule != "cost_indexed"}


def _is_uninspected(standing: Standing) -> bool:
    return any(index and not index.inspected for index in (standing.ci, standing.ssi))


def _factor(key: str, doubt: float, bridges: frozenset[int], **how: Any) -> Doubt:
    return Doubt(key, "factor", 1.0, (1 / doubt, doubt), bridges, **how)


def _those(standings: Sequence[Standing], touches: Callable[[Standing], object] = bool) -> frozenset[int]:
    return frozenset(row for row, standing in enumerate(standings) if touches(standing))


def _of_bridges(standings: Sequence[Standing], p: Parameters) -> Iterator[Doubt]:
    those = partial(_those, standings)
    yield _factor("ageing_pace", ageing_doubt(standings, p), those(), with_standing=_ageing_faster)
    wet = those(lambda each: each.ssi)
    yield _factor("scour_pace", p.published_pace_doubt, wet, with_standing=_scouring_faster)
    yield _factor("condition", CONDITION_DOUBT, those(_is_uninspected), with_standing=partial(_more_worn, p))
    uncosted = those(lambda each: _assumes(each, "construction_cost"))
    yield _factor("rebuilding_cost", p.price_doubt, uncosted, with_standing=_dearer_to_rebuild)
    unassessed = those(lambda each: _assumes(each, "ay_g", "ac_g"))
    yield _factor("seismic_capacity", CAPACITY_DOUBT, unassessed, with_standing=_stronger)


def _of_prices(standings: Sequence[Standing], p: Parameters) -> Iterator[Doubt]:
    catalogue = treatments_of(p.treatments)
    upkeep = [key for key in catalogue if key not in (SCOUR, RETROFIT, REPLACE)]
    for key, treatments, bridges in (
        ("repair_prices", upkeep, _those(standings)),
        ("scour_prices", [SCOUR], _those(standings, lambda each: each.ssi)),
        ("retrofit_prices", [RETROFIT], _those(standings, lambda each: not each.retrofit_cost)),
    ):
        if any(catalogue[treatment].offered for treatment in treatments):
            change = partial(repriced, p, treatments)
            yield _factor(key, p.price_doubt, bridges, with_parameters=change, needs_new_lives=False)


def _of_policy(standings: Sequence[Standing], p: Parameters) -> Iterator[Doubt]:
    everyone = _those(standings)

    def of_parameter(key: str, name: str, unit: Literal["factor", "rate"], doubt: float) -> Doubt:
        used = getattr(p, name)
        tried = (_allowed(name, used / doubt), _allowed(name, used * doubt))
        return Doubt(key, unit, used, tried, everyone, lambda value: _with(p, **{name: value}), needs_new_lives=False)

    def with_floors(ci_floor: float) -> Parameters:
        return _with(p, ci_floor=ci_floor, ssi_floor=p.ssi_floor + ci_floor - p.ci_floor)

    yield of_parameter("user_cost", "user_cost_weight", "factor", USER_COST_DOUBT)
    yield of_parameter("emergency_cost", "emergency_cost_factor", "factor", EMERGENCY_DOUBT)
    yield of_parameter("discount_rate", "discount_rate", "rate", DISCOUNT_DOUBT)
    low, high = (_allowed("ci_floor", p.ci_floor + sign * FLOOR_DOUBT_POINTS) for sign in (-1, 1))
    yield Doubt("safe_floor", "points", p.ci_floor, (low, high), everyone, with_floors)


def doubts_of(standings: Sequence[Standing], p: Parameters) -> list[Doubt]:
    """Only those that some bridge of this district rests on, and that have a range."""
    doubts = (*_of_bridges(standings, p), *_of_prices(standings, p), *_of_policy(standings, p))
    return [doubt for doubt in doubts if doubt.bridges and doubt.tried[0] < doubt.tried[1]]
