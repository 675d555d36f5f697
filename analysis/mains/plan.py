"""The thesis's procedure from end to end, with every function."""

from dataclasses import dataclass

from analysis.arrays import Floats, Ints
from analysis.mains import connectivity
from analysis.mains.choice import Choice, choose
from analysis.mains.connectivity import Repeats
from analysis.mains.evidence import Evidence
from analysis.mains.rates import Rates, fit_all
from analysis.mains.records import Options


@dataclass(frozen=True)
class Plan:
    rates: Rates
    repeats: Repeats
    choices: dict[str, Choice]  # of the functions that were not refused
    has_topology: bool
    overlapping: Ints
    separate: Ints


def plan(known: Evidence, weight: Floats | float, options: Options) -> Plan:
    touching = connectivity.neighbours(known.mains.ends)
    has_topology = touching.nnz > len(known.mains)
    repeats = connectivity.repeats(touching, known.breaks, options.single_breaks, options.pair_breaks)
    rates = fit_all(known)
    return Plan(
        rates,
        repeats,
        {name: choose(known, fit, weight, repeats, options) for name, fit in rates.fits.items() if not fit.refusal},
        has_topology,
        connectivity.overlapping_counts(touching, known.breaks, connectivity.MAX_STEPS if has_topology else 0),
        connectivity.separate_counts(touching, known.breaks)[: None if has_topology else 0],
    )
