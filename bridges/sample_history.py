"""A sample bridge's inspections, defects and repairs.

They follow laws of their own, not the engine's, so that the fits have something to find.
"""

from datetime import date
from typing import Any, NamedTuple

import numpy as np

from analysis.parameters import Parameters
from analysis.prices import at_prices_of
from analysis.published import FLOOD_DROPS, FLOOD_PERIODS
from bridges.models import Inspection, Rating, Repair

HISTORY_YEARS = 12
_P = Parameters()


class _Work(NamedTuple):
    """The largest jobs come out as large as the dearest cases of the report's tables 5-3 and 5-7."""

    descriptions: tuple[str, ...]
    greatest_cost: float  # NT$ at the plan's prices for 18 points lost, which ever larger decks approach
    half_cost_area_m2: float


_WORKS = {
    "ageing": _Work(("主梁及橋面板混凝土修復", "伸縮縫及支承更換", "裂縫灌注及鋼筋除鏽"), 8e6, 1400),
    "flood": _Work(("橋墩基礎保護工", "拋石及蛇籠", "固床工修復"), 22e6, 7000),
}
# (item, element, method, unit, the usual quantity)
_DEFECTS = (
    (18, "主梁", "裂縫灌注", "m", 14),
    (18, "主梁", "鋼筋除鏽及混凝土修補", "m2", 6),
    (20, "橋面板", "白華處理", "m2", 9),
    (20, "橋面板", "混凝土修補", "m2", 8),
    (11, "橋護欄", "混凝土修補", "m2", 4),
    (6, "橋台", "裂縫灌注", "m", 8),
)


class History:
    """Inspections every other year. A neglected bridge starts low and is never repaired."""

    def __init__(self, random: np.random.Generator, bridge: Any, first_year: int, is_neglected: bool) -> None:
        self.random = random
        self.bridge = bridge
        self.first_year = first_year
        self.inspections: list[Inspection] = []
        self.repairs: list[Repair] = []
        self._live(is_neglected)
        self.ratings = self._defects(self.inspections[-1])

    def _day(self, year: int, first_month: int, last_month: int) -> date:
        return date(year, int(self.random.integers(first_month, last_month + 1)), int(self.random.integers(1, 29)))

    def _live(self, is_neglected: bool) -> None:
        random = self.random
        drops = next((row[1:] for row in FLOOD_DROPS if row[0] == self.bridge.basin), None)
        pace = random.lognormal(0, 0.25)
        pace *= 1.3 if self.bridge.coast_distance_m < 3000 else 1
        pace *= 0.85 if self.bridge.structure == "板橋" else 1
        indices = {"ageing": random.uniform(62, 74) if is_neglected else random.uniform(82, 100)}
        if drops:
            indices["flood"] = random.uniform(82, 100)
        last_inspected = self.first_year - 1 - int(random.integers(2))
        for year in range(self.first_year - HISTORY_YEARS, last_inspected + 1):
            indices["ageing"] -= pace * (0.9 + 0.02 * (100 - indices["ageing"])) * random.lognormal(0, 0.2)
            if drops:
                period = 1 / random.uniform(1e-9, 1)
                indices["flood"] -= drops[int(np.searchsorted(FLOOD_PERIODS, period, side="right")) - 1]
            if (last_inspected - year) % 2 == 0:
                ci, ssi = (round(indices[kind], 1) if kind in indices else None for kind in ("ageing", "flood"))
                self.inspections.append(Inspection(bridge=self.bridge, date=self._day(year, 3, 7), ci=ci, ssi=ssi))
            for kind, index in indices.items():
                chance = 1 if index < 72 else 0.35 if index < 84 else 0.02
                if year < last_inspected and not (is_neglected and kind == "ageing") and random.random() < chance:
                    self.repairs.append(self._repair(kind, year, index))
                    indices[kind] = 100.0

    def _repair(self, kind: str, year: int, index: float) -> Repair:
        work = _WORKS[kind]
        area_m2 = self.bridge.deck_area_m2
        cost = work.greatest_cost * area_m2 / (area_m2 + work.half_cost_area_m2) * ((100 - index) / 18) ** 1.4
        cost *= (self.bridge.clearance_m / 5) ** 0.25 * self.random.lognormal(0, 0.18)
        return Repair(
            bridge=self.bridge,
            date=self._day(year, 9, 12),
            kind=kind,
            amount=round(at_prices_of(year, cost + 80_000, self.first_year, _P)),
            index_before=round(index, 1),
            description=work.descriptions[self.random.integers(len(work.descriptions))],
        )

    def _defects(self, inspection: Any) -> list[Rating]:
        """The worse the bridge, the more defects its latest inspection lists, and the more of them are urgent."""
        random = self.random
        lost = 100 - inspection.ci
        count = min(random.poisson(max(lost - 8, 0) / 7), len(_DEFECTS))
        if not count:
            return []
        inspection.scope = Inspection.Scope.DEFECTS
        ratings: list[Rating] = []
        for number in random.permutation(len(_DEFECTS))[:count]:
            item, element, method, unit, usual = _DEFECTS[number]
            is_urgent = bool(random.random() < (lost / 70) ** 2)
            extent = int(random.integers(1, 3)) + is_urgent
            ratings.append(
                Rating(
                    inspection=inspection,
                    item=item,
                    element=element,
                    place="A1" if item == 6 else f"S{random.integers(self.bridge.spans) + 1}",
                    sequence=len(ratings) + 1,
                    d=2 + is_urgent,
                    e=extent,
                    r=2 + is_urgent,
                    u=3 if is_urgent else int(random.integers(1, 3)),
                    method=method,
                    quantity=round(usual * extent * random.lognormal(0, 0.5), 1),
                    unit=unit,
                )
            )
        return ratings
