"""Past repairs as training cases for the cost models (sections 5.1.2, 5.1.3, 5.2.2, 5.2.3)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.missing import Assumption, Bridge, median_of
from analysis.parameters import Parameters
from analysis.records import BridgeRecord, Hazard, Repair

READING_REACH_YEARS = 3  # an older inspection does not tell the state before the repair
MAX_CASES = 600  # the latest; support vector regression slows with the square of the cases
_STRUCTURE_TYPES = 4


def price_level(year: float, p: Parameters) -> float:
    """The price index. Outside its table it follows the yearly price rise."""
    years, levels = zip(*p.price_index, strict=True)
    outside = year - min(max(year, years[0]), years[-1])
    return float(np.interp(year, years, levels) * (1 + p.price_rise) ** outside)


def _index_before(record: BridgeRecord, repair: Repair, hazard: Hazard) -> float | None:
    if repair.index_before is not None:
        return repair.index_before
    before = [level for time, level in record.index_history(hazard) if 0 <= repair.time - time <= READING_REACH_YEARS]
    return before[-1] if before else None


@dataclass(frozen=True)
class Cases:
    bridge: Ints
    index: Floats  # CI or SSI before the repair
    year: Floats
    amount: Floats  # at the first plan year's prices

    @classmethod
    def of(cls, bridges: Sequence[Bridge], hazard: Hazard, first_year: int, p: Parameters) -> "Cases":
        today = price_level(first_year, p)
        rows = sorted(
            (int(repair.time), number, index, repair.amount * today / price_level(int(repair.time), p))
            for number, bridge in enumerate(bridges)
            for repair in bridge.record.repairs
            if repair.kind == hazard and repair.amount
            if (index := _index_before(bridge.record, repair, hazard)) is not None
        )
        year, bridge_numbers, indices, amounts = np.array(rows[-MAX_CASES:], dtype=np.float64).reshape(-1, 4).T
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
