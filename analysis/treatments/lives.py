"""Monte Carlo of CI or SSI from one starting point, with what the agency must do when a life becomes unsafe."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv

from analysis import rng
from analysis.ageing.law import CURVE_STEP, AgeingLaw
from analysis.ageing.simulate import draw
from analysis.arrays import Floats
from analysis.cache import Arrays
from analysis.compute import kernel
from analysis.flood import LIFE_LIMIT_YEARS
from analysis.index_curves import summarize
from analysis.parameters import Parameters
from analysis.published import FLOOD_PERIODS
from analysis.treatments.standing import Index

EXPECTED = 0.5  # what befalls this share of a bridge's lives is expected of the bridge
_FLOOD_SLICES = 200  # every listed return period divides this
_START_SLICES = 1024
_JUMP_STREAM = 1000  # past the streams of the years' drops
_ROUNDING = 1e-6  # a bridge that reads exactly a limit must not fall under it by rounding
_STEADY = AgeingLaw.line(100.0, 0.0)  # maps an SSI to a place on a curve, along which it does not move


def longest_wait(p: Parameters) -> int:
    """The plan year in which a bridge that still waits for mandatory work has its emergency."""
    return max(p.longest_wait_years, p.firm_years)


class Wear(NamedTuple):
    """A life's index is `curve` at its age, less the sum of its yearly drops. Draws are equally likely entries."""

    curve: Floats
    start_ages: Floats  # in steps of the curve
    paces: Floats  # steps a year
    drops: Floats
    lead_years: float
    lead_advances: Floats  # the years of ageing before the plan starts
    advances: Floats  # and in each year of it


class Tally(NamedTuple):
    """Shares of the lives, by years elapsed."""

    shares: NDArray[np.float32]  # […, level], after any emergency work
    band: Floats  # […, 3]: the 5th, 50th and 95th percentiles
    below: Floats  # under the threshold
    waiting: Floats  # unsafe, and not yet renewed
    ever_unsafe: Floats
    emergencies: Floats  # renewed in the year just ended
    ever_renewed: Floats


class Rules(NamedTuple):
    threshold: float
    floor: float
    starts_unsafe: bool  # by its inspection, whatever the scatter since
    first_emergency_year: int  # until then an unsafe life waits under restriction
    last_year: int
    enough_unsafe: float  # past the years that the tally shows in full, stop when this share has been unsafe


@kernel
def _simulate(source: np.uint64, lives: int, wear: Wear, rules: Rules, tally: Tally) -> None:
    pace = np.empty(lives)
    age = np.empty(lives)
    dropped = np.zeros(lives)
    index = np.empty(lives)
    unsafe = np.full(lives, rules.starts_unsafe)
    renewed = np.zeros(lives, dtype=np.bool_)
    jumps = rng.bits(source, _JUMP_STREAM)
    has_jumps = wear.advances[0] < wear.advances[-1]
    has_drops = wear.drops.any()
    for life in range(lives):
        pace[life] = draw(wear.paces, rng.bits(source, -1), life)
        age[life] = draw(wear.start_ages, rng.bits(source, -2), life)
        age[life] += pace[life] * draw(wear.lead_advances, jumps, life)
        for year in range(int(wear.lead_years + 0.5)):
            dropped[life] += draw(wear.drops, rng.bits(source, -3 - year), life)
    oldest = len(wear.curve) - 2.0
    for year in range(rules.last_year + 1):
        draws = rng.bits(source, year)
        jumps = rng.bits(source, _JUMP_STREAM + 1 + year)
        waiting = ever_unsafe = emergencies = ever_renewed = below = 0
        for life in range(lives):
            if year:
                age[life] += pace[life] * (draw(wear.advances, jumps, life) if has_jumps else 1.0)
                if has_drops:
                    dropped[life] += draw(wear.drops, draws, life)
            position = min(age[life], oldest)
            step = np.uint32(position)
            here = wear.curve[step]
            level = here + (position - step) * (wear.curve[step + np.uint32(1)] - here) - dropped[life]
            unsafe[life] |= level < rules.floor
            if year >= rules.first_emergency_year and unsafe[life]:
                age[life] = dropped[life] = 0.0
                level = 100.0
                unsafe[life] = False
                renewed[life] = True
                emergencies += 1
            index[life] = min(max(level, 0.0), 100.0)
            below += level < rules.threshold
            waiting += unsafe[life]
            ever_renewed += renewed[life]
            ever_unsafe += unsafe[life] | renewed[life]
        tally.below[year:] = below / lives
        tally.ever_unsafe[year:] = ever_unsafe / lives
        if year < len(tally.shares):
            summarize(index, rules.threshold, tally.shares[year], tally.band[year])
            tally.waiting[year] = waiting / lives
            tally.emergencies[year] = emergencies / lives
            tally.ever_renewed[year] = ever_renewed / lives
        elif ever_unsafe >= rules.enough_unsafe * lives:
            break


@dataclass(frozen=True)
class LivesJob:
    """The lives of every bridge with this law and start. All share their random numbers, so a worse start is
    worse in every life."""

    source: np.uint64
    law: AgeingLaw | tuple[float, ...]  # for SSI, the drops at FLOOD_PERIODS
    start: Index
    threshold: float
    floor: float
    firm_years: int
    longest_wait_years: int
    life_probability: float
    years: int
    lives: int

    def run(self) -> Arrays:
        """The lives run twice: neglected altogether, and then as the agency would have to keep them.

        `year_due` is the firm year in which an inspected index is expected to fall under its floor, or else 0.
        """
        wear = self._wear()
        neglected = self._tally(wear, first_emergency_year=LIFE_LIMIT_YEARS + 1, last_year=LIFE_LIMIT_YEARS)
        is_mandatory = self.start.inspected and neglected.ever_unsafe[self.firm_years] >= EXPECTED
        kept = self._tally(wear, self.longest_wait_years if is_mandatory else 1, self.years)
        return {
            "year_due": np.array(max(np.argmax(neglected.ever_unsafe >= EXPECTED), 1) if is_mandatory else 0),
            "neglected_band": neglected.band,
            "neglected_below": neglected.below,
            "ever_unsafe": neglected.ever_unsafe,
            "shares": kept.shares,
            "below": kept.below[: self.years + 1],
            "waiting": kept.waiting,
            "emergencies": kept.emergencies,
            "ever_renewed": kept.ever_renewed,
        }

    def _start_levels(self) -> Floats:
        """An assumed index has lost a gamma-distributed number of points, and is never taken to be unsafe."""
        lost = 100 - self.start.level
        if not self.start.spread or lost <= 0:
            return np.array([self.start.level])
        shape = (lost / self.start.spread) ** 2
        levels = 100 - gammaincinv(shape, (np.arange(_START_SLICES) + 0.5) / _START_SLICES) * lost / shape
        return np.asarray(np.maximum(levels, min(self.floor, self.start.level)))

    def _wear(self) -> Wear:
        if isinstance(self.law, AgeingLaw):
            law = self.law
            paces = np.exp(law.pace_spread * rng.NORMAL_QUANTILES) / CURVE_STEP
            drops = law.scatter * rng.NORMAL_QUANTILES
        else:
            law = _STEADY
            paces = np.zeros(1)
            periods = _FLOOD_SLICES / (np.arange(_FLOOD_SLICES) + 0.5)
            drops = np.array(self.law, dtype=np.float64)[np.searchsorted(FLOOD_PERIODS, periods, side="right") - 1]
        start_ages = law.age_at(self._start_levels()) / CURVE_STEP
        lead_years = float(self.start.lead_years)
        return Wear(law.curve, start_ages, paces, drops, lead_years, law.advances(lead_years), law.advances(1))

    def _tally(self, wear: Wear, first_emergency_year: int, last_year: int) -> Tally:
        shown = self.years + 1
        tally = Tally(
            shares=np.zeros((shown, 101), dtype=np.float32),
            band=np.zeros((shown, 3)),
            below=np.zeros(LIFE_LIMIT_YEARS + 1),
            waiting=np.zeros(shown),
            ever_unsafe=np.zeros(LIFE_LIMIT_YEARS + 1),
            emergencies=np.zeros(shown),
            ever_renewed=np.zeros(shown),
        )
        rules = Rules(
            threshold=self.threshold - _ROUNDING,
            floor=self.floor - _ROUNDING,
            starts_unsafe=self.start.inspected and self.start.level < self.floor,
            first_emergency_year=first_emergency_year,
            last_year=last_year,
            enough_unsafe=max(self.life_probability, 0.9),
        )
        _simulate(self.source, self.lives, wear, rules, tally)
        return tally
