"""Give the money to fixed and mandatory work before anything else is planned.

Each duty in turn gets its deadline, or else the earliest year that the money left allows. The arcs that would be
later than that are then barred, so the search can change how a duty is met but can never delay it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from analysis.arrays import Bools, Floats
from analysis.errors import InputError
from analysis.parameters import Parameters
from analysis.planning.graph import NO_ARC, Arcs, Indices, Problem
from analysis.planning.paths import Choice, affordable_path, set_market, workspace
from analysis.records import Pin
from analysis.treatments.duties import NEVER, Mandate
from analysis.treatments.layout import Layout
from analysis.treatments.pins import treatment_of

# Prices so high that a path takes the least money that meets its duties, and a little higher each year so that it
# takes it early: later years may be needed by duties that cannot be met sooner.
_THRIFT = 1e6
_THRIFT_RISE = 0.05


class _Reserve:
    """The cheapest paths, at some prices, that meet the duties granted so far."""

    def __init__(self, problem: Problem, layout: Layout, prices: Floats, p: Parameters) -> None:
        self.problem = problem
        self.layout = layout
        self.p = p
        self.prices = prices
        self.work = workspace(problem.network, len(problem.limits))
        self.paths = problem.empty_paths()
        self.draws = np.zeros((problem.bridges, len(problem.limits)))
        self.left = problem.limits.copy()
        self.barred: dict[int, Bools] = {}
        self.late_duties = 0

    def _cheapest(self, bridge: int, barred: Bools | None, left: Floats) -> Choice | None:
        arcs = Arcs(*(table[bridge : bridge + 1] for table in self.problem.arcs))  # type: ignore[arg-type]
        if barred is not None:
            arcs = arcs._replace(cost=np.where(barred, np.inf, arcs.cost))
        choice = Choice(np.empty_like(self.paths[0]), np.empty_like(left))
        set_market(self.work, self.prices, left)
        return choice if affordable_path(self.problem.network, arcs, 0, 0.0, self.work, choice) < np.inf else None

    def place(self, bridge: int, barred: Bools | None = None) -> bool:
        free = self.left + self.draws[bridge]
        if (choice := self._cheapest(bridge, barred, free)) is None:
            return False
        self.paths[bridge] = choice.path
        self.draws[bridge] = choice.draws
        self.left = free - choice.draws
        if barred is not None:
            self.barred[bridge] = barred
        return True

    def place_fixed(self, bridge: int, pin: Pin) -> None:
        if self.place(bridge):
            return
        if self._cheapest(bridge, None, np.full(len(self.left), np.inf)):
            raise InputError(
                "The budget cannot pay for the work fixed for bridge %(bridge)s from year %(year)s.",
                bridge=pin.bridge,
                year=pin.year,
            )
        raise InputError(
            "The work fixed for bridge %(bridge)s from year %(year)s cannot be done. The treatment %(treatment)s may "
            "not suit the bridge then, or may be too close to its other fixed or forbidden work.",
            bridge=pin.bridge,
            year=pin.year,
            treatment=treatment_of(pin),
        )

    def grant(self, mandate: Mandate) -> None:
        lateness = mandate.lateness(self.layout, self.problem.arcs, self.p)
        already = self.barred.get(mandate.bridge, False)
        for allowed in range(lateness[lateness < NEVER].max() + 1):
            if self.place(mandate.bridge, already | (lateness > allowed)):
                self.late_duties += allowed > 0
                return
        self.late_duties += 1

    def with_the_rest(self) -> Indices:
        for bridge in np.flatnonzero(self.paths[:, 0] == NO_ARC):
            self.place(int(bridge))
        return self.paths


def reserve_for_duties(
    problem: Problem, layout: Layout, fixed: Mapping[int, Pin], mandates: Sequence[Mandate], p: Parameters
) -> Indices:
    """Bars late arcs in the problem itself. Returns a plan that fits the budget, with no optional work in it."""

    def in_order(ordered: Sequence[Mandate]) -> _Reserve:
        reserve = _Reserve(problem, layout, _THRIFT * (1 + _THRIFT_RISE) ** np.arange(len(problem.limits)), p)
        for bridge, pin in fixed.items():
            reserve.place_fixed(bridge, pin)
        for mandate in ordered:
            reserve.grant(mandate)
        return reserve

    reserve = in_order(mandates)
    if reserve.late_duties:
        # The order of risk can leave scraps of money unused. Large jobs first may fit every deadline.
        sizes = reserve.draws.sum(axis=1)
        packed = in_order(sorted(mandates, key=lambda mandate: (mandate.year, -sizes[mandate.bridge])))
        reserve = reserve if packed.late_duties else packed
    for bridge, barred in reserve.barred.items():
        problem.arcs.cost[bridge, barred] = np.inf
    return reserve.with_the_rest()


def without_limit(problem: Problem, layout: Layout, mandates: Sequence[Mandate], p: Parameters) -> Indices:
    """Each bridge's cheapest path that meets its duties, if money were no limit."""
    unlimited = replace(problem, limits=np.full(len(problem.limits), np.inf))
    reserve = _Reserve(unlimited, layout, np.zeros(len(problem.limits)), p)
    for mandate in mandates:
        reserve.grant(mandate)
    return reserve.with_the_rest()
