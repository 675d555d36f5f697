"""Real spending on bridges of known size and condition, from the folder of real data."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.parameters import Parameters
from analysis.prices import at_prices_of
from analysis.records import DistrictInput
from analysis.treatments.reading import read_records
from benchmarks import data

PRICE_YEAR = 2026  # of the unit prices of defects
RATED_PARTS = ("deck", "superstructure", "substructure")


class Jobs(NamedTuple):
    """Arrays [job]. The two costs are in one currency and at one price level."""

    area_m2: Floats
    index: Floats
    rebuilding: Floats
    cost: Floats

    @classmethod
    def of(cls, rows: list[tuple[float, float, float, float]]) -> "Jobs":
        return cls(*np.array(rows).T)


def taoyuan(inputs: DistrictInput) -> Jobs:
    """Each bridge's listed defects at the default unit prices, beside the CI that they give."""
    return Jobs.of(
        [
            (each.bridge.deck_area_m2, ci, each.bridge.rebuilding_cost, sum(defect.price for defect in each.defects))
            for each in read_records(inputs)
            if (ci := each.bridge.record.readings[-1].ci if each.bridge.record.readings else None) is not None
        ]
    )


def report_cases(shared: Path, kind: str, p: Parameters, with_shared: bool = False) -> Jobs:
    """The printed cases of tables 5-3 and 5-7. An amount that several bridges have is one contract's."""
    rows = [row for row in data.rows(shared / "reference/repair_cases.csv") if row["kind"] == kind]
    counts = Counter(row["amount"] for row in rows)
    return Jobs.of(
        [
            (
                float(row["deck_area_m2"]),
                float(row["index_before"]),
                float(row["deck_area_m2"]) * p.rebuilding_cost_per_m2,
                at_prices_of(PRICE_YEAR, float(row["amount"]), int(row["year"]), p),
            )
            for row in rows
            if with_shared or counts[row["amount"]] == 1
        ]
    )


class Project(NamedTuple):
    """Spending on one bridge of Massachusetts, with its state in the year before."""

    year: int
    spending: float  # US$ as paid
    area_m2: float
    year_built: float
    is_highway: bool
    ratings: tuple[float, ...]  # 0–9, of RATED_PARTS
    health: float | None  # 0–100
    kind: str  # inferred: "replacement", "major", "minor", or "unfinished" where the file ends too soon


def _ratings(row: dict[str, str]) -> tuple[float, ...] | None:
    return tuple(float(row[part]) for part in RATED_PARTS) if all(row[part] for part in RATED_PARTS) else None


def _kind(year: int, before: tuple[float, ...], after: dict[str, str] | None) -> str:
    """Major work made the bridge count as rebuilt, or raised its mean rating by a point."""
    if after is None or (ratings := _ratings(after)) is None:
        return "unfinished"
    if float(after["year_built"] or 0) >= year - 1:
        return "replacement"
    is_rebuilt = float(after["year_rebuilt"] or 0) >= year - 1
    return "major" if is_rebuilt or sum(ratings) - sum(before) >= len(RATED_PARTS) else "minor"


def massachusetts_projects(shared: Path) -> list[Project]:
    """Without contracts on several bridges, whose spending the file splits equally, or rows of several structures."""
    rows = data.rows(shared / "data/bridges/massachusetts_2000_2016.csv")
    row_of = {(row["bridgeID"], int(row["data_year"])): row for row in rows}
    last_year = max(year for _, year in row_of)
    paid = [row for row in rows if float(row["spending"] or 0) > 0]
    bridges_of = Counter(row["contract_no"] for row in paid)
    projects = []
    for row in paid:
        year = int(row["data_year"])
        before = row_of.get((row["bridgeID"], year - 1))
        if bridges_of[row["contract_no"]] > 1 or before is None or before["num_obs_in_year"] != "1":
            continue
        if (ratings := _ratings(before)) is None or not float(before["area"] or 0):
            continue
        end = int(float(row["project_end_year"] or year))
        after = row_of.get((row["bridgeID"], min(end + 2, last_year))) if end < last_year else None
        health = float(before["total_health_index"] or 0)
        projects.append(
            Project(
                year=year,
                spending=float(row["spending"]),
                area_m2=float(before["area"]),
                year_built=float(before["year_built"]),
                is_highway=before["national_highway_system"] == "1",
                ratings=ratings,
                health=100 * health if 0 < health <= 1 else None,
                kind=_kind(year, ratings, after),
            )
        )
    return projects


def massachusetts(shared: Path) -> Jobs:
    """Major work, with the health index as CI. Rebuilding is priced by the state's own replacements, by deck area."""
    projects = [each for each in massachusetts_projects(shared) if each.health is not None]
    areas, spending = np.array([(each.area_m2, each.spending) for each in projects if each.kind == "replacement"]).T
    line = np.polyfit(np.log(areas), np.log(spending), 1)
    scale = spending.sum() / np.exp(np.polyval(line, np.log(areas))).sum()
    return Jobs.of(
        [
            (each.area_m2, each.health or 0, scale * np.exp(np.polyval(line, np.log(each.area_m2))), each.spending)
            for each in projects
            if each.kind == "major"
        ]
    )
