"""The CI and SSI of a bridge that nobody has inspected: those of a maintained bridge of its age."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from statistics import median, pstdev
from typing import NamedTuple

from analysis.parameters import Parameters

AGE_BANDS = (10, 20, 30, 45)  # the years at which each band after the first begins
SETTLING_YEARS = AGE_BANDS[0]  # a new bridge takes this long to become typical


class Typical(NamedTuple):
    level: float
    spread: float
    rule: str


def _of_readings(levels: list[float]) -> Typical:
    """In whole points, so that one new inspection seldom moves every uninspected bridge."""
    return Typical(float(round(median(levels))), float(max(round(pstdev(levels)), 1)), "typical_of_district")


class TypicalIndex:
    """One index in one district."""

    def __init__(self, readings: Iterable[tuple[float | None, float]], p: Parameters) -> None:
        """`readings` holds one for each inspected bridge: its age then, if that is known, and the index."""
        by_band: dict[int | None, list[float]] = defaultdict(list)
        for age_years, level in readings:
            by_band[None if age_years is None else bisect_right(AGE_BANDS, age_years)].append(level)
        settled = [level for band, levels in by_band.items() if band != 0 for level in levels]
        self.at_any_age = Typical(p.typical_index, p.typical_spread, "typical")
        if len(settled) >= p.group_min_bridges:
            self.at_any_age = _of_readings(settled)
        self.by_band = {band: _of_readings(each) for band, each in by_band.items() if len(each) >= p.group_min_bridges}

    def at(self, age_years: float | None) -> Typical:
        if age_years is None:
            return self.at_any_age
        band = bisect_right(AGE_BANDS, age_years)
        level, spread, rule = self.by_band.get(band, self.at_any_age)
        # The youngest band's own readings are of bridges halfway through it.
        settled = min(age_years / (SETTLING_YEARS / 2 if band in self.by_band else SETTLING_YEARS), 1)
        return Typical(round(100 - (100 - level) * settled, 1), round(spread * settled, 1), rule)
