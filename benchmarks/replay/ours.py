"""The product as a policy: enter the agency's records and price book, plan, and order the first year's works.

Amounts are entered in US$. The reason for each setting is in docs/replay.md.
"""

import numpy as np

from analysis.cache import MemoryStore, Runner
from analysis.parameters import Parameters, preset
from analysis.records import BridgeRecord, DistrictInput, Reading, Repair
from analysis.treatments import catalogue
from analysis.treatments.catalogue import Treatment
from analysis.treatments.pipeline import analyze
from benchmarks.replay import valuation
from benchmarks.replay.history import FIRST_YEAR, RECONSTRUCT, REPAIR, REPLACE, UNRATED
from benchmarks.replay.laws import CRITICAL, state_of
from benchmarks.replay.valuation import POOR
from benchmarks.replay.world import Order, View

POINTS_A_RATING = 100 / 9
HORIZON = 20
LIVES = 1000
SEARCH_EFFORT = 0.1
# The standard repair restores the whole bridge, as a reconstruction does. The state's lighter repair is added.
LIGHT_REPAIR = "light_repair"
KIND_OF = {LIGHT_REPAIR: REPAIR, catalogue.REPAIR: RECONSTRUCT, catalogue.REPLACE: REPLACE}
# Within a year of the world, the works come first and the inspection last.
WORKED_AT = 0.1
INSPECTED_AT = 0.99


def _usual_result(view: View, kind: str) -> float:
    """The mean CI that past projects of this kind would leave on the district's poor bridges."""
    ratings = view.history.latest
    poor = state_of(ratings[ratings.min(axis=1) <= POOR])
    return float(view.works[kind].outcomes[poor].min(axis=2).mean() * POINTS_A_RATING)


def _catalogue(view: View) -> tuple[Treatment, ...]:
    area = view.history.area
    price = {kind: work.price(area) for kind, work in view.works.items()}
    # A row holds a set-up cost and a cost per m², so take the line with the least relative error.
    per_m2, setup = np.polyfit(area, price[REPAIR], 1, w=1 / price[REPAIR])
    rows = catalogue.treatments_of(catalogue.DEFAULT_ROWS)
    standard = rows[catalogue.REPAIR]
    return (
        *(rows[key]._replace(offered=0) for key in (catalogue.DEFECTS, catalogue.SCOUR, catalogue.RETROFIT)),
        rows[catalogue.REPLACE]._replace(setup_cost=0.0, least_duration=1),
        standard._replace(
            restores_to=_usual_result(view, RECONSTRUCT),
            setup_cost=0.0,
            cost_factor=float(price[RECONSTRUCT].sum() / price[REPLACE].sum()),
        ),
        standard._replace(
            key=LIGHT_REPAIR,
            name="Light repair",
            restores_to=_usual_result(view, REPAIR),
            setup_cost=float(setup),
            cost_per_m2=float(per_m2),
            cost_factor=0.0,
        ),
    )


def parameters(view: View) -> Parameters:
    floor = CRITICAL + 0.5
    onset = POOR + 1
    settings = {
        "discount_rate": valuation.DISCOUNT_RATE,
        "ci_floor": floor * POINTS_A_RATING,
        "emergency_cost_factor": valuation.EMERGENCY,
        # The yearly cost of poor condition, entered as an expected loss that grows as the rating falls.
        "failure_onset_ci": onset * POINTS_A_RATING,
        "failure_chance_at_floor": valuation.YEAR_IN_POOR_CONDITION[POOR] * (onset - floor),
        "user_cost_weight": 0.0,
        "treatments": _catalogue(view),
        # The price book does not depend on the rating, so the cost rule reaches its top at once and ESIM is off.
        "repair_share_per_point": 0.05,
        "small_work_exponent": 1.0,
        "esim_min_cases": 1_000_000,
        "inspection_fee_per_m": 0.0,
        "min_cost_per_m2": 0.0,
        "large_job_per_year": 1e13,
        "price_rise": 0.0,
        "assumed_cost_rise": 0.0,
        "price_index": ((FIRST_YEAR, 100.0),),
        "lives": LIVES,
        "search_effort": SEARCH_EFFORT,
    }
    return preset("recommended", settings)


def records(view: View) -> tuple[BridgeRecord, ...]:
    """CI follows the lowest of the three ratings, by which the state judges a bridge."""
    history = view.history
    paid = {(project.bridge, project.year): project.price for project in history.projects}
    rebuilding = view.works[REPLACE].price(history.area)

    def record(bridge: int, code: str) -> BridgeRecord:
        lowest = enumerate(history.ratings[bridge].min(axis=1).tolist(), FIRST_YEAR)
        worked = (FIRST_YEAR + np.flatnonzero(history.disturbed[bridge])).tolist()
        return BridgeRecord(
            code=code,
            deck_area_m2=float(history.area[bridge]),
            year_built=int(history.year_built[bridge]),
            # Equal amounts would be taken for one shared contract, so each differs by some cents.
            construction_cost=float(rebuilding[bridge]) + bridge / 100,
            over_water=False,
            # Piers that no earthquake can harm.
            ay_g=5.0,
            ac_g=10.0,
            readings=tuple(
                Reading(year + INSPECTED_AT, rating * POINTS_A_RATING) for year, rating in lowest if rating != UNRATED
            ),
            repairs=tuple(
                Repair(year + WORKED_AT, "ageing", paid.get((code, year)), scope="structural") for year in worked
            ),
        )

    return tuple(record(bridge, code) for bridge, code in enumerate(history.codes))


class Ours:
    """Plans afresh each year. It keeps the parameters of its first year, so make one for each replay."""

    def __init__(self, runner: Runner | None = None) -> None:
        self.runner = runner or Runner(MemoryStore(), threads=1)
        self.parameters: Parameters | None = None

    def inputs(self, view: View) -> DistrictInput:
        self.parameters = self.parameters or parameters(view)
        return DistrictInput(
            bridges=records(view),
            first_year=view.history.year + 1,
            budgets=(view.balance, *[view.budget] * (HORIZON - 1)),
            horizons=(HORIZON,),
            parameters=self.parameters,
        )

    def __call__(self, view: View) -> list[Order]:
        if view.balance <= 0:
            return []
        works = analyze(self.inputs(view), runner=self.runner).plan.works
        starting = [(bridge, work) for bridge, planned in enumerate(works) for work in planned if work.year == 1]
        # The world charges a job in full when it starts, so one that the plan pays over several years goes last.
        starting.sort(key=lambda pair: len(pair[1].payments))
        return [Order(bridge, KIND_OF[work.treatment]) for bridge, work in starting]
