"""Past repairs as training cases for the cost models (sections 5.1.2, 5.1.3, 5.2.2, 5.2.3)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.ledger import MAX_CASES, READING_REACH_YEARS, screen
from analysis.missing import Assumption, Bridge, median_of
from analysis.parameters import Parameters
from analysis.prices import price_level
from analysis.records import Hazard

__all__ = ["MAX_CASES", "READING_REACH_YEARS", "Cases", "bridge_features", "price_level"]

_STRUCTURE_TYPES = 4


@dataclass(frozen=True)
class Cases:
    bridge: Ints
    index: Floats  # CI or SSI before the repair
    year: Floats
    amount: Floats  # at the first plan year's prices

    @classmethod
    def of(cls, bridges: Sequence[Bridge], hazard: Hazard, first_year: int, p: Parameters) -> "Cases":
        cases = (case for case in screen(bridges, first_year, p).cases if case.hazard == hazard)
        rows = [(case.year, case.bridge, case.level, case.amount) for case in cases]
        year, bridge_numbers, indices, amounts = np.array(rows, dtype=np.float64).reshape(-1, 4).T
        return cls(bridge_numbers.astype(np.int64), indices, year, amounts)


def bridge_features(bridges: Sequence[Bridge], hazard: Hazard) -> tuple[Floats, list[list[Assumption]]]:
    """ESIM's inputs apart from the index and the repair year, and the values filled in for each bridge.

    Sizes enter as logarithms: scaled to 0–1 as they are, one viaduct would flatten every other bridge to 0.
    """
    assumed: list[list[Assumption]] = [[] for _ in bridges]

    def filled(field: str) -> Floats:
        values = [getattr(bridge.record, field) for bridge in bridges]
        usual = median_of(values)
        for number, value in enumerate(values):
            if value is None and usual is not None:
                assumed[number].append(Assumption(field, usual, "district_median"))
        return np.array([(usual or 0.0) if value is None else value for value in values], dtype=np.float64)

    structures = [bridge.group.structure for bridge in bridges]
    common = sorted(Counter(structures).items(), key=lambda item: (-item[1], item[0]))[:_STRUCTURE_TYPES]
    columns = [
        np.log([bridge.deck_area_m2 for bridge in bridges]),
        np.log1p(filled("clearance_m")),
        np.arcsinh(filled("elevation_m") / 100),
        [bridge.flood_drops is not None for bridge in bridges],
        *([structure == name for structure in structures] for name, _ in common),
    ]
    if hazard == "ageing":
        columns += [
            np.log1p([bridge.daily_traffic for bridge in bridges]),
            np.log1p([bridge.coast_distance_m for bridge in bridges]),
            filled("year_built"),
        ]
    return np.array(columns, dtype=np.float64).T, assumed
