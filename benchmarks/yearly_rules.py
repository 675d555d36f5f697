"""The rules that agencies use, on the graph of the plan with treatments: worst first, and benefit-cost ranking.

Both start from the mandatory work, which has its money already, and add optional work one year at a time.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.planning.graph import NO_ARC, Indices, Problem
from analysis.treatments.assessment import Assessment
from analysis.treatments.catalogue import DEFECTS, REPLACE
from analysis.treatments.courses import CourseMaker
from analysis.treatments.layout import CHAINS, EARTHQUAKE, END, Layout

# A rule is judged at its best: each is tried at all of these settings, and its cheapest plan counts.
TRIGGER_LEVELS = (90, 87, 83, 80, 75, 70, 60)
WAITING_YEARS = (1, 2, 3, 5, 8, 12, 20, 35)


class Offer(NamedTuple):
    rank: float
    bridge: int
    arc: int


class YearByYear:
    def __init__(self, assessment: Assessment, layout: Layout, problem: Problem, reserved: Indices) -> None:
        self.layout = layout
        self.arcs = problem.arcs
        self.limits = problem.limits
        self.reserved = reserved
        self.courses = CourseMaker(assessment, layout, slice(0, problem.bridges)).chains()
        self.starts = layout.effect_year + 1 - problem.arcs.duration
        states = range(len(layout.chain))
        # A replacement is chosen in the ageing chain, and the other chains follow it.
        self.leaving = [np.flatnonzero((layout.before == s) & (layout.pays | (layout.after == END))) for s in states]
        self.to_go = self._costs_to_go()

    def _costs_to_go(self) -> Floats:
        """[bridge, state]: the least cost from there on if money were no limit. The last column is for END."""
        to_go = np.zeros((len(self.reserved), len(self.leaving) + 1))
        for state in np.argsort(-self.layout.year, kind="stable"):
            arcs = self.leaving[state]
            to_go[:, state] = (self.arcs.cost[:, arcs] + to_go[:, self.layout.after[arcs]]).min(axis=1)
        return to_go

    def _with_other_chains(self, bridge: int, arc: int, states: Ints) -> list[int]:
        layout = self.layout
        if layout.treatment[arc] != layout.number_of(REPLACE):
            return [arc]
        alike = (layout.treatment == layout.treatment[arc]) & (layout.effect_year == layout.effect_year[arc])
        alike &= (
            (layout.pace == layout.pace[arc]) & np.isin(layout.before, states) & np.isfinite(self.arcs.cost[bridge])
        )
        return np.flatnonzero(alike).tolist() if alike.sum() == len(CHAINS) else []

    def _total(self, offers_in: Callable[[int, Ints], list[Offer]]) -> float:
        layout = self.layout
        states = np.tile(CHAINS, (len(self.reserved), 1))
        left = self.limits.copy()
        total = 0.0

        def payments(bridge: int, arc: int) -> tuple[slice, float]:
            years = slice(self.starts[bridge, arc], layout.effect_year[arc] + 1)
            return years, float(self.arcs.amount[bridge, arc]) / self.arcs.duration[bridge, arc]

        def take(bridge: int, arc: int) -> float:
            years, payment = payments(bridge, arc)
            left[years] -= payment
            states[bridge, layout.arc_chain[arc]] = layout.after[arc]
            return float(self.arcs.cost[bridge, arc])

        for bridge, path in enumerate(self.reserved):
            works = [arc for arc in path if arc != NO_ARC and layout.after[arc] != END]
            total += sum(take(bridge, arc) for arc in sorted(works, key=lambda arc: layout.effect_year[arc]))
        for year in range(1, layout.years + 1):
            for _, bridge, arc in sorted(offers_in(year, states), reverse=True):
                years, payment = payments(bridge, arc)
                if layout.before[arc] in states[bridge] and (left[years] >= payment).all():
                    total += sum(take(bridge, each) for each in self._with_other_chains(bridge, arc, states[bridge]))
        to_end = np.empty(len(self.leaving), dtype=np.int64)
        to_end[layout.before[layout.after == END]] = np.flatnonzero(layout.after == END)
        return total + float(np.take_along_axis(self.arcs.cost, to_end[states], axis=1).sum())

    def _choices(self, state: int, states: Ints, year: int) -> tuple[Ints, Ints, Floats]:
        """The bridges in a state, the arcs that leave it, and the cost of those that may start in this year."""
        bridges = np.flatnonzero(states[:, self.layout.chain[state]] == state)
        arcs = self.leaving[state]
        cells = np.ix_(bridges, arcs)
        return (
            bridges,
            arcs,
            np.where((self.starts[cells] == year) & self.layout.pays[arcs], self.arcs.cost[cells], np.inf),
        )

    def worst_first(self, trigger: float) -> float:
        """The lowest CI or SSI under the trigger goes first, and gets the cheapest work that restores it."""
        layout = self.layout

        def offers_in(year: int, states: Ints) -> list[Offer]:
            offers = []
            for state in np.unique(states[:, :EARTHQUAKE]):
                bridges, arcs, costs = self._choices(state, states, year)
                courses = self.courses[layout.chain[state]]
                levels = courses.at(courses.level, np.array([state]), year - 1 - layout.origin[[state]])[bridges, 0]
                restores = np.isfinite(costs) & (layout.treatment[arcs] != layout.number_of(DEFECTS))
                amounts = np.where(restores, self.arcs.amount[np.ix_(bridges, arcs)], np.inf)
                for row in np.flatnonzero(restores.any(axis=1) & (levels <= trigger)):
                    offers.append(Offer(-levels[row], bridges[row], arcs[np.argmin(amounts[row])]))
            return offers

        return self._total(offers_in)

    def benefit_cost(self, waiting_years: int) -> float:
        """The benefit of work now is what it saves against the best work after waiting. It is ranked by the dollar."""

        def offers_in(year: int, states: Ints) -> list[Offer]:
            offers = []
            for state in np.unique(states):
                bridges, arcs, costs = self._choices(state, states, year)
                cells = np.ix_(bridges, arcs)
                onward = self.to_go[np.ix_(bridges, self.layout.after[arcs])]
                is_later = (self.starts[cells] >= year + waiting_years) | (self.layout.after[arcs] == END)
                waiting = np.where(is_later, self.arcs.cost[cells] + onward, np.inf).min(axis=1, keepdims=True)
                ratios = (waiting - costs - onward) / np.maximum(self.arcs.amount[cells], 1)
                for row in np.flatnonzero(ratios.max(axis=1) > 0):
                    offers.append(Offer(ratios[row].max(), bridges[row], arcs[np.argmax(ratios[row])]))
            return offers

        return self._total(offers_in)

    def best_totals(self) -> tuple[float, float]:
        return min(map(self.worst_first, TRIGGER_LEVELS)), min(map(self.benefit_cost, WAITING_YEARS))
