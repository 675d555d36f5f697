"""All that the records of a span of years say. Fits and choices see nothing else."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from analysis.arrays import Bools, Floats, Ints
from analysis.errors import InputError
from analysis.mains.records import Breaks, Mains, Options, Shaking, filled

MIN_BREAKS = 20
MAX_MAIN_YEARS = 10_000_000
USUAL_DIAMETER_MM = 150.0  # for a network that gives none
NEW_AGE_YEARS = 0.5  # the middle of a new main's first year
_FAR = 10  # times the network's extent


@dataclass(frozen=True)
class Exposure:
    """A row for each main in each year of the span in which it lay in the ground."""

    main: Ints
    age_years: Floats
    metre_years: Floats
    breaks: Floats


@dataclass(frozen=True)
class Zones:
    station: Ints  # each main's nearest
    station_gal: Floats  # each station's summed PGA
    summed_gal: Floats  # each main's; one without a position has the network's mean


@dataclass(frozen=True)
class Evidence:
    mains: Mains
    breaks: Ints  # of each main
    exposure: Exposure
    age_years: Floats  # in the year after the span
    diameter_mm: Floats  # an unknown one is the median of its material
    is_large: Bools
    cost_ntd: Floats
    zones: Zones | None


def _exposure(mains: Mains, breaks: Breaks, first_year: int, last_year: int) -> Exposure:
    """A main is taken to be laid in the middle of its year, which so counts half, at a mean age of a quarter."""
    years = np.arange(first_year, last_year + 1)
    if len(mains) * len(years) > MAX_MAIN_YEARS:
        raise InputError("There are too many mains and years for one study. Set a later first year of the records.")
    counts = np.zeros((len(mains), len(years)))
    np.add.at(counts, (breaks.main, breaks.year - first_year), 1)
    main, column = np.nonzero(years >= mains.year_laid[:, None])
    age = years[column] - mains.year_laid[main]
    return Exposure(main, np.maximum(age, 0.25), mains.length_m[main] * np.where(age, 1, 0.5), counts[main, column])


def zones(mains: Mains, shaking: Shaking, first_year: int, last_year: int, weakest_gal: float) -> Zones | None:
    """The Voronoi cells of the stations (section 4.2). None unless they reach half of the network's length."""
    stations = np.unique(shaking.station[shaking.year <= last_year])
    placed = ~np.isnan(mains.position).any(axis=1)
    if not len(stations) or mains.length_m[placed].sum() < mains.length_m.sum() / 2:
        return None
    distance, nearest = KDTree(shaking.station_position[stations]).query(mains.position[placed])
    if distance.min() > _FAR * np.hypot(*np.ptp(mains.position[placed], axis=0)):
        return None  # degrees beside metres, most likely
    counted = (first_year <= shaking.year) & (shaking.year <= last_year) & (shaking.pga_gal >= weakest_gal)
    sums = np.bincount(shaking.station, shaking.pga_gal * counted, len(shaking.station_position)).astype(float)
    station = np.full(len(mains), -1)
    station[placed] = stations[nearest]
    mean = np.average(sums[station[placed]], weights=mains.length_m[placed])
    return Zones(station, sums, np.where(placed, sums[station], mean))


def evidence(
    mains: Mains, breaks: Breaks, shaking: Shaking, first_year: int, last_year: int, options: Options
) -> Evidence:
    counted = breaks.between(first_year, last_year)
    if len(counted.main) < MIN_BREAKS:
        raise InputError(
            "There are too few breaks to fit a rate: %(count)s can be used, and %(needed)s are needed.",
            count=len(counted.main),
            needed=MIN_BREAKS,
        )
    diameter_mm = np.nan_to_num(filled(mains.diameter_mm, mains.material), nan=USUAL_DIAMETER_MM)
    usual_cost = mains.length_m * (options.base_cost_ntd_m + options.cost_ntd_m_mm * diameter_mm)
    return Evidence(
        mains=mains,
        breaks=counted.per_main(len(mains)),
        exposure=_exposure(mains, counted, first_year, last_year),
        age_years=np.maximum(last_year + 1 - mains.year_laid, NEW_AGE_YEARS),
        diameter_mm=diameter_mm,
        is_large=diameter_mm >= options.large_from_mm,
        cost_ntd=np.where(np.isnan(mains.cost_ntd), usual_cost, mains.cost_ntd),
        zones=zones(mains, shaking, first_year, last_year, options.weakest_gal),
    )
