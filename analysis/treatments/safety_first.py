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
from analysis.treatments.lives import longest_wait
from analysis.treatments.pins import treatment_of

_NOTHING = np.zeros(1, dtype=np.bool_)
_THRIFT = 1e6  # a price so high that a path takes the least money that meets its duties
_STEEP = 10.0  # how much dearer year 1 is for a job that must start then, so that others can start too
_GENTLE = 1.05  # how much dearer each later year is for other jobs, which leaves those years to later duties


class _Reserve:
    """The cheapest paths that meet the duties granted so far. With `thrift`, those that take the least money."""

    def __init__(self, problem: Problem, layout: Layout, p: Parameters, thrift: float = _THRIFT) -> None:
        self.problem = problem
        self.layout = layout
        self.p = p
        rows = np.arange(len(problem.limits))
        self.early = thrift * _GENTLE**rows
        self.slowly = thrift * np.where(rows == 1, _STEEP, 1)
        self.work = workspace(problem.network, len(rows))
        self.no_bounds = np.zeros(len(problem.network.junctions))
        self.paths = problem.empty_paths()
        self.draws = np.zeros((problem.bridges, len(rows)))
        self.left = problem.limits.copy()
        self.barred: dict[int, Bools] = {}
        self.late: set[Mandate] = set()

    def _cheapest(self, bridge: int, barred: Bools, prices: Floats, left: Floats) -> Choice | None:
        row = slice(bridge, bridge + 1)
        cost, amount, duration = self.problem.arcs
        arcs = Arcs(np.where(barred, np.inf, cost[row]), amount[row], duration[row])
        choice = Choice(np.empty_like(self.paths[0]), np.empty_like(left))
        set_market(self.work, prices, left)
        least_cost = affordable_path(self.problem.network, arcs, 0, self.no_bounds, self.work, choice)
        return choice if least_cost < np.inf else None

    def place(self, bridge: int, prices: Floats, barred: Bools = _NOTHING) -> bool:
        """Bar these arcs too, if the bridge then still has a path that the money left can pay for."""
        free = self.left + self.draws[bridge]
        barred = barred | self.barred.get(bridge, _NOTHING)
        if (choice := self._cheapest(bridge, barred, prices, free)) is None:
            return False
        self.paths[bridge] = choice.path
        self.draws[bridge] = choice.draws
        self.left = free - choice.draws
        self.barred[bridge] = barred
        return True

    def place_fixed(self, bridge: int, pin: Pin) -> None:
        if self.place(bridge, self.slowly):
            return
        if self._cheapest(bridge, _NOTHING, self.early, np.full(len(self.left), np.inf)):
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
        """Give the duty its deadline, or else the earliest start that the money left allows."""
        lateness = mandate.lateness(self.layout, self.problem.arcs, self.p)
        if self.place(mandate.bridge, self.slowly if mandate.year == 1 else self.early, lateness > 0):
            self.late.discard(mandate)
            return
        self.late.add(mandate)
        for allowed in range(1, lateness[lateness < NEVER].max() + 1):
            if self.place(mandate.bridge, self.early, lateness > allowed):
                return

    def hasten(self, mandate: Mandate) -> None:
        """Start a late job as soon, and finish any job as soon, as the money still left allows."""
        if mandate in self.late:
            self.grant(mandate)
        exposed = mandate.years_exposed(self.layout)
        path = self.paths[mandate.bridge]
        now = exposed[path[path != NO_ARC]].max(initial=0)
        for allowed in range((now if mandate.is_for_defects else min(now, longest_wait(self.p))) + 1):
            if self.place(mandate.bridge, self.early, exposed > allowed):
                return

    def with_the_rest(self) -> Indices:
        for bridge in np.flatnonzero(self.paths[:, 0] == NO_ARC):
            self.place(int(bridge), self.early)
        return self.paths


def reserve_for_duties(
    problem: Problem, layout: Layout, fixed: Mapping[int, Pin], mandates: Sequence[Mandate], p: Parameters
) -> Indices:
    """Bars late arcs in the problem itself. Returns a plan that fits the budget, with no optional work in it."""

    def in_order(ordered: Sequence[Mandate]) -> _Reserve:
        reserve = _Reserve(problem, layout, p)
        for bridge, pin in fixed.items():
            reserve.place_fixed(bridge, pin)
        for mandate in ordered:
            reserve.grant(mandate)
        return reserve

    reserve = in_order(mandates)
    if reserve.late:
        # The order of risk can leave scraps of money. Large jobs first may meet every deadline.
        sizes = reserve.draws.sum(axis=1)
        packed = in_order(sorted(mandates, key=lambda mandate: (mandate.year, -sizes[mandate.bridge])))
        reserve = reserve if packed.late else packed
    for mandate in mandates:
        reserve.hasten(mandate)
    for bridge, barred in reserve.barred.items():
        np.copyto(problem.arcs.cost[bridge], np.inf, where=barred)
    return reserve.with_the_rest()


def without_limit(problem: Problem, layout: Layout, mandates: Sequence[Mandate], p: Parameters) -> Indices:
    """Each bridge's cheapest path that meets its duties, if money were no limit."""
    reserve = _Reserve(replace(problem, limits=np.full(len(problem.limits), np.inf)), layout, p, thrift=0.0)
    for mandate in mandates:
        reserve.grant(mandate)
        reserve.hasten(mandate)
    return reserve.with_the_rest()
