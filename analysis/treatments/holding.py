"""Plans hold still: a run starts from the earlier plan, and changes its firm years only for a stated gain."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Bools, Floats
from analysis.compute import Tick
from analysis.planning import search
from analysis.planning.bound import own_best
from analysis.planning.cutting_planes import Bound
from analysis.planning.draft import Draft, Graph
from analysis.planning.graph import Problem
from analysis.planning.settings import SearchSettings
from analysis.records import DistrictInput, EarlierBridge, EarlierPlan
from analysis.treatments.layout import Layout, start_years
from analysis.treatments.results import Work
from analysis.treatments.standing import Standing


def problem_key(problem: Problem, inputs: DistrictInput) -> str:
    """Equal for two runs that search the same problem in the same way."""
    digest = hashlib.sha256(repr((inputs.first_year, inputs.seed, inputs.parameters.search_effort)).encode())
    digest.update(problem.arcs.cost.data)
    digest.update(problem.limits.data)
    return digest.hexdigest()[:32]


def state_key(standing: Standing, first_year: int) -> str:
    """Changes when a bridge is inspected or worked on, and not when the year turns."""
    indices = [index for index in (standing.ci, standing.ssi) if index and index.inspected]
    read = [(round(index.level, 2), round(first_year - index.lead_years, 2)) for index in indices]
    defects = [(each.item, each.place, each.degree, each.extent, each.urgency) for each in standing.defects]
    return hashlib.sha256(repr((read, defects)).encode()).hexdigest()[:12]


def as_earlier(
    key: str, standings: Sequence[Standing], works: Sequence[Sequence[Work]], first_year: int
) -> EarlierPlan:
    bridges = (
        EarlierBridge(
            standing.bridge.record.code,
            state_key(standing, first_year),
            tuple((work.treatment, first_year + work.year - 1) for work in its_works),
        )
        for standing, its_works in zip(standings, works, strict=True)
    )
    return EarlierPlan(key, tuple(bridges))


@dataclass
class Anchor:
    """The earlier plan, on the arcs of the new problem. A bridge that is new, or newly inspected, is not held."""

    graph: Graph
    layout: Layout
    inputs: DistrictInput
    standings: Sequence[Standing]
    earlier: EarlierPlan

    def __post_init__(self) -> None:
        first_year = self.inputs.first_year
        known = {(bridge.code, bridge.state_key): bridge.works for bridge in self.earlier.bridges}
        numbers = {treatment.key: number for number, treatment in enumerate(self.layout.catalogue)}
        self.held: list[int] = []
        self.planned = np.zeros((len(self.standings), len(numbers), self.layout.years + 2), dtype=np.bool_)
        for bridge, standing in enumerate(self.standings):
            works = known.get((standing.bridge.record.code, state_key(standing, first_year)))
            if works is not None:
                self.held.append(bridge)
            for key, calendar_year in works or ():
                if key in numbers and 0 <= calendar_year - first_year < self.layout.years:
                    self.planned[bridge, numbers[key], calendar_year - first_year + 1] = True

    def _with_charges(self, charge: float, until_year: int, scratch: Floats) -> Graph:
        """The graph in which adding or dropping one work, up to that year, costs `charge`."""
        layout = self.layout
        np.copyto(scratch, self.graph.arcs.cost)
        for bridge in self.held:
            start = np.maximum(start_years(layout, self.graph.arcs, bridge), 0)
            kept: Bools = self.planned[bridge, layout.treatment, start]
            # Dropping is charged as the loss of a reward for keeping, which an arc can carry.
            scratch[bridge] += np.where(kept, -charge, charge) * (layout.pays & (start <= until_year))
        return Graph.of(Problem(self.graph.network, self.graph.arcs._replace(cost=scratch), self.graph.limits))

    def nearest(self, reserved: Draft) -> Draft:
        """The earlier plan, as far as it still meets the duties and fits the budget."""
        charged = self._with_charges(reserved.total, self.layout.years, np.empty_like(self.graph.arcs.cost))
        draft = own_best(charged, np.zeros(len(charged.limits)))
        if not draft.fits(self.graph.limits):
            draft = Draft.along(charged, reserved.paths)
            is_held = np.isin(np.arange(len(draft.costs)), self.held)
            # Small bridges go first, so that money that has run short moves one large job and not many small ones.
            # Those with reserved money go before them, and again after, since others may be waiting for its years.
            order = np.lexsort((self.graph.sizes, ~draft.draws.any(axis=1)))
            order = order[is_held[order]]
            draft = draft.replanned(charged, np.zeros(len(charged.limits)), np.concatenate([order, order]))
        return Draft.along(self.graph, draft.paths)

    def improved(
        self, nearest: Draft, least_gain: float, bound: Bound, settings: SearchSettings, tick: Tick
    ) -> search.Found:
        """The local search from there, in which a change to the firm years has to save `least_gain`."""
        firm_years = self.inputs.parameters.firm_years
        charged = self._with_charges(least_gain, firm_years, np.empty_like(self.graph.arcs.cost))
        found = search.polish(charged, Draft.along(charged, nearest.paths), bound, settings, self.inputs.seed, tick)
        draft = Draft.along(self.graph, found.draft.paths)
        return search.Found(draft, (nearest.total, draft.total))
