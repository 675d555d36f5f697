"""What each bridge's works, closures and failures cost, in NT$ at the first plan year's prices."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis import user_cost
from analysis.arrays import Bools, Floats
from analysis.parameters import Parameters
from analysis.treatments.catalogue import DEFECTS, REPLACE, SCOUR, Treatment, treatments_of
from analysis.treatments.standing import Standing

DAYS_A_YEAR = 365


@dataclass(frozen=True)
class Stakes:
    """Arrays [bridge]."""

    area_m2: Floats
    rebuilding: Floats
    inspection_fee: Floats
    retrofit: Floats
    open_defects: Floats  # the price of them all
    optional_defects: Floats  # of those that are not mandatory
    has_severe_defect: Bools
    works_closure: Floats  # the road users' loss while one repair goes on (C_U′)
    rebuilding_closure: Floats  # and while the bridge is replaced lane by lane
    restriction: Floats  # a year of detours for heavy traffic
    collapse: Floats  # the rebuilding, the full closure and the casualties

    @classmethod
    def of(cls, standings: Sequence[Standing], p: Parameters) -> "Stakes":
        bridges = [standing.bridge for standing in standings]
        length_m, detour_km, traffic, speed_kmh, area_m2, rebuilding = np.array(
            [
                (b.length_m, b.detour_km, b.daily_traffic, b.speed_kmh, b.deck_area_m2, b.rebuilding_cost)
                for b in bridges
            ]
        ).T
        works_closure, collapse_closure = user_cost.closure_costs(length_m, detour_km, traffic, speed_kmh, p)
        slowed_a_day = user_cost.partial_closure_per_day(length_m / 1000, traffic, speed_kmh, p).total
        detoured_a_day = user_cost.full_closure_per_day(length_m / 1000, detour_km, traffic, speed_kmh, p).total
        a_year = DAYS_A_YEAR * p.user_cost_weight
        return cls(
            area_m2=area_m2,
            rebuilding=rebuilding,
            inspection_fee=length_m * p.inspection_fee_per_m,
            retrofit=np.array(
                [each.retrofit_cost or each.bridge.rebuilding_cost * p.retrofit_cost_share for each in standings]
            ),
            open_defects=np.array([sum(defect.price for defect in each.defects) for each in standings], dtype=float),
            optional_defects=np.array(
                [sum(defect.price for defect in each.defects if not defect.rule) for each in standings], dtype=float
            ),
            has_severe_defect=np.array([any(d.rule == "severe_defect" for d in each.defects) for each in standings]),
            works_closure=works_closure,
            rebuilding_closure=slowed_a_day * a_year * treatments_of(p.treatments)[REPLACE].least_duration,
            restriction=detoured_a_day * a_year * p.heavy_traffic_share,
            collapse=rebuilding + collapse_closure + p.casualty_cost,
        )

    def price(self, treatment: Treatment, by_rule: Floats) -> Floats:
        """A job's price, from what its cost rule gives as [bridge, …]."""
        fixed = treatment.setup_cost + treatment.cost_per_m2 * self.area_m2
        return np.asarray((fixed + treatment.cost_factor * by_rule.T).T)

    def closure(self, treatment: Treatment) -> Floats:
        """The road users' loss from a job. Defects and scour are worked on from under the deck."""
        if treatment.key in (DEFECTS, SCOUR):
            return np.zeros_like(self.works_closure)
        return self.rebuilding_closure if treatment.key == REPLACE else self.works_closure
