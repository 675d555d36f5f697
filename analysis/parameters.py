"""Every threshold, table and assumption of the model. The presets are values of this one set."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from analysis import published
from analysis.errors import InputError
from analysis.optimize.problem import LEAST_EFFORT, MOST_EFFORT, PRICE_RISE
from analysis.parameter_rules import ASSUMED, Column, ParameterError, Rule, Table
from analysis.treatments import catalogue

CODE = "building code"


def _number(default: float, low: float, high: float, unit: str = "", source: str = ASSUMED) -> Any:
    return field(default=default, metadata={"rule": Rule("number", source, unit, low, high)})


def _integer(default: int, low: int, high: int, unit: str = "", source: str = ASSUMED) -> Any:
    return field(default=default, metadata={"rule": Rule("integer", source, unit, low, high)})


def _flag(default: bool, source: str = ASSUMED) -> Any:
    return field(default=default, metadata={"rule": Rule("flag", source)})


def _choice(*choices: str, source: str = ASSUMED) -> Any:
    return field(default=choices[0], metadata={"rule": Rule("choice", source, choices=choices)})


def _table(default: Table, source: str, *columns: Column, rows: tuple[int, int] = (1, 500), keys: int = 1) -> Any:
    return field(
        default=default, metadata={"rule": Rule("table", source, columns=columns, rows=rows, key_columns=keys)}
    )


_FACTORS = (Column("coefficient", 0.01, 3), Column("class_2", 0.1, 5), Column("class_3", 0.1, 5))


@dataclass(frozen=True)
class Parameters:
    """The defaults are the `recommended` preset. A source such as "§4.1" is a part of the report."""

    # Plan
    plan_model: str = _choice("treatments", "single_repair")
    ci_threshold: float = _number(83.0, 1, 100, "points", "§4.1.3")
    ssi_threshold: float = _number(83.0, 1, 100, "points", "§4.2.3")
    due_probability: float = _number(0.5, 0.01, 1, "share")
    overdue_penalty: float = _number(0.1, 0, 10, "share")
    discount_rate: float = _number(0.02, 0, 0.2, "per year")
    price_rise: float = _number(PRICE_RISE, -0.05, 0.2, "per year", "§6.3.1")
    repair_charge: str = _choice("expected", "probability")
    risk_counting: str = _choice("yearly", "once")
    lives: int = _integer(10_000, 100, 100_000, "lives", "§4.1.4")
    residual_life_probability: float = _number(0.5, 0.01, 0.99, "share")

    # Safety and the cost of neglect
    ci_floor: float = _number(50.0, 1, 95, "points")
    ssi_floor: float = _number(50.0, 1, 95, "points")
    firm_years: int = _integer(5, 1, 10, "years")
    longest_wait_years: int = _integer(10, 1, 30, "years")
    every_u2_is_mandatory: bool = _flag(False)
    heavy_traffic_share: float = _number(0.1, 0, 1, "share")
    emergency_detour_years: int = _integer(2, 1, 10, "years")
    emergency_cost_factor: float = _number(1.3, 1, 10)
    failure_onset_ci: float = _number(70.0, 1, 100, "points")
    failure_chance_at_floor: float = _number(0.002, 0, 0.1, "per year")
    felling_flood_at_floor_years: float = _number(50.0, 2, 10_000, "years")
    casualty_cost: float = _number(0.0, 0, 1e12, "NT$")

    # Treatments
    treatments: Table = _table(catalogue.DEFAULT_ROWS, ASSUMED, *catalogue.COLUMNS, rows=(5, catalogue.MOST_ROWS))
    ceiling_fall: float = _number(0.15, 0, 1, "points")
    repair_share_per_point: float = _number(0.001, 0, 0.05, "share")
    repair_share_per_point_squared: float = _number(0.00027, 0, 0.005, "share")
    small_work_area_m2: float = _number(1000.0, 1, 1e7, "m²")
    small_work_exponent: float = _number(0.28, 0, 1)
    scour_cost_per_m2: float = _number(340.0, 0, 1e6, "NT$/m²")
    foundation_cost_share: float = _number(0.3, 0.01, 1, "share")
    longest_wet_length_m: float = _number(1000.0, 1, 1e5, "m")
    retrofit_cost_share: float = _number(0.22, 0, 1, "share")
    defect_cost_growth: float = _number(0.1, 0, 1, "per year")
    defect_prices: Table = _table(
        published.DEFECT_PRICES,
        ASSUMED,
        Column("method", kind="text"),
        Column("quantity_unit", kind="text"),
        Column("unit_price", 0, 1e9),
    )
    # Taoyuan's 6,140 priced defects: for each D, their cost over the sum of their E.
    defect_costs: Table = _table(
        ((2, 5400.0), (3, 7200.0), (4, 13_000.0)),
        ASSUMED,
        Column("degree", 2, 4, "integer"),
        Column("cost_per_extent", 0, 1e9),
        rows=(3, 3),
    )
    severe_defect_cost: float = _number(500_000.0, 0, 1e9, "NT$")
    large_job_per_year: float = _number(1e8, 1e4, 1e13, "NT$")
    longest_job_years: int = _integer(5, 1, 10, "years")
    look_ahead_years: int = _integer(5, 0, 20, "years")

    # Ageing
    ci_forecast: str = _choice("level", "line")
    coast_near_m: float = _number(300.0, 0, 1e5, "m", "§4.1.1")
    coast_middle_m: float = _number(1000.0, 0, 1e5, "m", "§4.1.1")
    coast_far_m: float = _number(3000.0, 0, 1e5, "m", "§4.1.1")
    traffic_light: float = _number(6000.0, 0, 1e6, "vehicles a day", "§4.1.1")
    traffic_heavy: float = _number(12000.0, 0, 1e6, "vehicles a day", "§4.1.1")
    group_min_bridges: int = _integer(20, 2, 1000, "bridges")
    recent_years: float = _number(2.0, 1, 50, "years")
    unrecorded_repair_rise: float = _number(2.0, 0, 100, "points")
    min_pace_spread: float = _number(0.25, 0, 2)
    fallback_ageing_factor: float = _number(6.0, 0.1, 50)
    ageing_groups: Table = _table(
        published.AGEING_GROUPS,
        "§4.1.2",
        Column("coast_band", 1, 4, "integer"),
        Column("traffic_band", 1, 3, "integer"),
        Column("mean_drop", 0.001, 20),
        Column("variance", 0, 100),
        rows=(12, 12),
        keys=2,
    )

    # Flood
    flood_failure: str = _choice("simulated", "formula")
    design_flood_years: float = _number(150.0, 2, 10_000, "years", "§4.2.6")
    repaired_ssi: float = _number(100.0, 1, 100, "points")
    flood_drops: Table = _table(
        published.FLOOD_DROPS,
        "§4.2.2",
        Column("basin", kind="text"),
        *(Column(f"rp{period}", 0, 100) for period in published.FLOOD_PERIODS),
    )

    # Earthquake
    attenuation: str = _choice("lin2009", "jean2006")
    vs30_m_s: float = _number(360.0, 100, 2000, "m/s")
    scatter_cut: float = _number(2.0, 0.1, 5, "σ")
    min_magnitude: float = _number(6.0, 4.5, 7.5, "ML", "§4.3.1")
    max_magnitude: float = _number(8.0, 6.5, 9, "ML", "§4.3.1")
    max_depth_km: float = _number(50.0, 5, 300, "km", "§4.3.1")
    rupture_depth_km: float = _number(15.0, 1, 100, "km")
    complete_magnitude: float = _number(4.5, 2, 6, "ML")
    smoothing_km: float = _number(20.0, 5, 100, "km")
    source_zones: Table = _table(
        (),
        ASSUMED,
        Column("zone", kind="text"),
        Column("south", 18, 28),
        Column("north", 18, 28),
        Column("west", 116, 126),
        Column("east", 116, 126),
        Column("yearly_rate_ml6", 0, 5),
        Column("b_value", 0.3, 2),
        Column("depth_km", 1, 300),
        rows=(0, 50),
    )
    elastic_sway_is_damage: bool = _flag(False)
    rebuild_after_collapse: bool = _flag(True)
    repaired_capacity: float = _number(1.0, 0.1, 1, "share")
    damping: float = _number(0.05, 0.005, 0.3, "share", "§4.3.2")
    unloading_exponent: float = _number(0.4, 0, 0.6, "", "§4.3.2")
    energy_weight: float = _number(0.05, 0, 1, "", "§4.3.4")
    damage_states: Table = _table(
        published.DAMAGE_STATES, "§4.3.4", Column("damage_index", 0.001, 2), Column("loss_ratio", 0, 1), rows=(4, 4)
    )
    short_period_factors: Table = _table(published.SHORT_PERIOD_FACTORS, CODE, *_FACTORS)
    one_second_factors: Table = _table(published.ONE_SECOND_FACTORS, CODE, *_FACTORS)
    taipei_zones: Table = _table(
        published.TAIPEI_ZONES,
        CODE,
        Column("zone", 1, 3, "integer"),
        Column("sds", 0.1, 3),
        Column("corner_period_s", 0.2, 3),
        rows=(3, 3),
    )

    # Repair and rebuilding cost
    inspection_fee_per_m: float = _number(156.0, 0, 1e6, "NT$/m", "§5.4")
    rebuilding_cost_per_m2: float = _number(30_000.0, 100, 1e7, "NT$/m²")
    min_cost_per_m2: float = _number(5000.0, 0, 1e7, "NT$/m²")
    max_cost_per_m2: float = _number(200_000.0, 100, 1e8, "NT$/m²")
    plain_cost_per_point: float = _number(0.005, 0, 0.1, "share")
    esim_min_cases: int = _integer(30, 20, 1_000_000, "cases")
    esim_iterations: int = _integer(100, 4, 1000, "", "§5.1.4")
    price_index: Table = _table(
        published.PRICE_INDEX, "§5.1.3", Column("year", 1900, 2200, "integer"), Column("index", 0.01, 1e5)
    )

    # Road users
    user_cost_weight: float = _number(1.0, 0, 100, "", "§3.2.3")
    time_value_per_hour: float = _number(173.0, 0, 1e5, "NT$/h", "§5.5.3")
    vehicle_cost_per_hour: float = _number(13.0, 0, 1e5, "NT$/h", "§5.5.4")
    occupancy: float = _number(1.887, 1, 50, "people", "§5.5.3")
    accidents_per_million_km: float = _number(0.799, 0, 1000, "", "§5.5.5")
    accident_cost: float = _number(835_968.0, 0, 1e9, "NT$", "§5.5.5")
    freeway_speed_kmh: float = _number(90.0, 5, 150, "km/h")
    provincial_speed_kmh: float = _number(50.0, 5, 150, "km/h", "§5.5.3")
    county_speed_kmh: float = _number(45.0, 5, 150, "km/h", "§5.5.3")
    works_slowdown_kmh: float = _number(20.0, 0, 100, "km/h", "§5.5.3")
    short_bridge_m: float = _number(50.0, 0, 1e4, "m", "§5.5.6")
    long_bridge_m: float = _number(100.0, 0, 1e4, "m", "§5.5.6")
    short_repair_days: float = _number(7.0, 0, 1000, "days", "§5.5.6")
    medium_repair_days: float = _number(14.0, 0, 1000, "days", "§5.5.6")
    long_repair_days: float = _number(30.0, 0, 1000, "days", "§5.5.6")
    collapse_closure: str = _choice("days", "repair")
    collapse_closure_days: float = _number(180.0, 0, 3650, "days")

    # Inspection indices
    index_formula: str = _choice("sum", "product")
    relevancy_exponent: int = _integer(1, 1, 2)
    item_weights: Table = _table(
        published.ITEM_WEIGHTS, ASSUMED, Column("item", 1, 20, "integer"), Column("weight", 0.01, 100), rows=(20, 20)
    )

    # Missing data
    lowest_assumed_ci: float = _number(70.0, 0, 100, "points")
    typical_index: float = _number(92.0, 1, 100, "points")
    typical_spread: float = _number(5.0, 0, 20, "points")
    exposed_foundation_ssi: float = _number(75.0, 1, 100, "points")
    uncosted_work_gain: float = _number(3.0, 0, 50, "points")
    seismic_code_factors: Table = _table(
        ((1900, 0.6), (1987, 0.75), (1995, 0.9), (2000, 1.0)),
        ASSUMED,
        Column("year", 1700, 2200, "integer"),
        Column("capacity_share", 0.05, 2),
    )
    default_ay_ratio: float = _number(0.6, 0.05, 5)
    default_ac_ratio: float = _number(1.5, 0.05, 10)
    default_period_s: float = _number(0.6, 0.05, 5, "s")
    default_ssd: float = _number(0.7, 0.1, 2, "g")
    default_s1d: float = _number(0.4, 0.05, 2, "g")
    default_ground_class: int = _integer(2, 1, 3)
    default_width_m: float = _number(10.0, 1, 100, "m")
    default_daily_traffic: float = _number(6000.0, 0, 1e6, "vehicles a day")
    default_detour_km: float = _number(5.0, 0, 500, "km")
    detour_upper_share: float = _number(0.5, 0, 1)
    detour_lower_factor: float = _number(1.5, 1, 10)

    # Search
    search_effort: float = _number(1.0, LEAST_EFFORT, MOST_EFFORT)
    least_gain_to_move: float = _number(0.1, 0, 10, "share")
    most_moved_share: float = _number(0.02, 0, 1, "share")
    least_gain_to_replan: float = _number(0.01, 0, 1, "share")

    def __post_init__(self) -> None:
        for name, rule in RULES.items():
            object.__setattr__(self, name, rule.clean(name, getattr(self, name)))
        for smaller, larger in _ORDERED:
            if getattr(self, smaller) >= getattr(self, larger):
                raise ParameterError(smaller, "It must be less than %(other)s.", other=larger)
        for zone, south, north, west, east, *_ in self.source_zones:
            if south >= north or west >= east:
                raise ParameterError("source_zones", "The zone %(value)s has no area.", value=zone)
        catalogue.check(self.treatments)

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in RULES}


RULES: dict[str, Rule] = {item.name: item.metadata["rule"] for item in fields(Parameters)}
_ORDERED = (
    ("coast_near_m", "coast_middle_m"),
    ("coast_middle_m", "coast_far_m"),
    ("traffic_light", "traffic_heavy"),
    ("min_magnitude", "max_magnitude"),
    ("min_cost_per_m2", "max_cost_per_m2"),
    ("works_slowdown_kmh", "freeway_speed_kmh"),
    ("works_slowdown_kmh", "provincial_speed_kmh"),
    ("works_slowdown_kmh", "county_speed_kmh"),
    ("short_bridge_m", "long_bridge_m"),
    ("default_ay_ratio", "default_ac_ratio"),
)

PRESETS: dict[str, dict[str, Any]] = {
    "recommended": {},
    "single_repair": {"plan_model": "single_repair"},
    "report": {
        "plan_model": "single_repair",
        "ci_forecast": "line",
        "repair_charge": "probability",
        "risk_counting": "once",
        "flood_failure": "formula",
        "elastic_sway_is_damage": True,
        "rebuild_after_collapse": False,
        "collapse_closure": "repair",
        "repaired_ssi": 90.0,
        "repaired_capacity": 0.9,
        "discount_rate": 0.0,
    },
}


def preset(name: str = "recommended", changes: Mapping[str, Any] | None = None) -> Parameters:
    if name not in PRESETS:
        raise InputError(
            "There is no preset named %(name)s. Choose from: %(choices)s.", name=repr(name), choices=", ".join(PRESETS)
        )
    for unknown in sorted(set(changes or {}) - set(RULES)):
        raise ParameterError(unknown, "There is no such parameter.")
    return Parameters(**{**PRESETS[name], **(changes or {})})
