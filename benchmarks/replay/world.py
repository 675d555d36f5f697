"""The simulator: it carries out a policy's orders, ages the bridges and keeps the accounts."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from benchmarks.replay.history import KINDS, PARTS, REPLACE, Floats, History, Ints, Project
from benchmarks.replay.laws import CRITICAL, Ageing, Work
from benchmarks.replay.valuation import CHOICES, DISCOUNT_RATE, EMERGENCY, POOR, LeastCost, poor_condition_share


class Order(NamedTuple):
    bridge: int
    kind: str


@dataclass(frozen=True)
class View:
    """All that a policy is shown at the start of a year."""

    history: History  # the district's own inspections and works
    works: dict[str, Work]  # mean prices and past effects, from the ledger of the whole state
    budget: float  # the yearly appropriation
    balance: float  # this year's, with what earlier years left or overdrew


Policy = Callable[[View], Iterable[Order]]  # the most urgent order first


@dataclass
class Score:
    """Money is in present value."""

    least: float  # the least expected cost with no limit on money
    works: float = 0.0
    poor_condition: float = 0.0
    emergency: float = 0.0
    end: float = 0.0
    poor_area: list[float] = field(default_factory=list)  # each year's share of the deck area, after its works
    done: list[Project] = field(default_factory=list)  # the planned works
    # What each of `CHOICES` added to the expected cost, in the years when it was not the best one.
    regret: Floats = field(default_factory=lambda: np.zeros(len(CHOICES)))

    @property
    def total(self) -> float:
        return self.works + self.poor_condition + self.emergency + self.end

    @property
    def without_luck(self) -> float:
        """An estimate with the same mean as `total` and far less scatter: it costs the choices, not the draws."""
        return self.least + float(self.regret.sum())


class World:
    def __init__(self, state: History) -> None:
        self.state = state
        self.ageing = Ageing.fit(state)
        self.works = {kind: Work.fit(state.projects, kind) for kind in KINDS}
        self.least_cost = LeastCost(self.ageing, self.works)

    def district(self, bridges: int, seed: int) -> History:
        """A random draw from the bridges that were open and rated in the last year, with their real records."""
        state = self.state
        known = np.flatnonzero((state.latest.min(axis=1) > CRITICAL) & (state.area > 0) & (state.year_built > 0))
        return state.only(np.sort(np.random.default_rng([seed, 0]).choice(known, bridges, replace=False)))

    def replacement_value(self, district: History) -> float:
        return float(self.works[REPLACE].price(district.area).sum())

    def replay(self, history: History, policy: Policy, budget: float, years: int, seed: int) -> Score:
        """Every policy meets the same draws for the same seed, bridge and year."""
        random = np.random.default_rng([seed, 1])
        replacing = self.works[REPLACE].price(history.area)
        score = Score(self.least_cost.of(history.latest, history.area))
        balance = 0.0
        for year in range(years):
            discount = (1 + DISCOUNT_RATE) ** -year
            ageing_draws = random.random((len(history.codes), len(PARTS) + 1))
            effect_draws = random.random(len(history.codes))
            balance += budget
            ratings = history.latest.copy()
            done: dict[int, Project] = {}
            for order in policy(View(history, self.works, budget, balance)):
                # A work may start while any money is left. Later years pay the rest, so no bridge is too large.
                if balance <= 0:
                    break
                if order.bridge not in done:
                    done[order.bridge] = self._carry_out(history, ratings, order, effect_draws[order.bridge])
                    balance -= done[order.bridge].price
            score.done += done.values()
            score.regret += discount * self._regret(history, done)
            score.works += discount * sum(project.price for project in done.values())
            score.poor_condition += discount * float(poor_condition_share(ratings) @ replacing)
            score.poor_area.append(float(history.area[ratings.min(axis=1) <= POOR].sum() / history.area.sum()))
            ratings = self.ageing.step(ratings, ageing_draws)
            for bridge in np.flatnonzero(ratings.min(axis=1) <= CRITICAL):
                project = self._carry_out(history, ratings, Order(bridge, REPLACE), effect_draws[bridge])
                done[bridge] = replace(project, price=EMERGENCY * project.price)
                score.emergency += discount / (1 + DISCOUNT_RATE) * done[bridge].price
            history = _a_year_on(history, ratings, done)
        score.end = (1 + DISCOUNT_RATE) ** -years * self.least_cost.of(history.latest, history.area)
        return score

    def _regret(self, history: History, done: dict[int, Project]) -> Floats:
        costs = self.least_cost.by_choice(history.latest, history.area)
        chosen = np.zeros(len(history.codes), int)
        chosen[list(done)] = [CHOICES.index(project.kind) for project in done.values()]
        return np.bincount(chosen, np.choose(chosen, costs) - costs.min(axis=0), minlength=len(CHOICES))

    def _carry_out(self, history: History, ratings: Ints, order: Order, draw: float) -> Project:
        """Change the bridge's row of `ratings`, and return the entry for the ledger."""
        bridge, kind = order
        before = tuple(ratings[bridge].tolist())
        ratings[bridge] = self.works[kind].result(ratings[bridge], draw)
        after = tuple(ratings[bridge].tolist())
        area = history.area[bridge]
        price = float(self.works[kind].price(area))
        return Project(history.codes[bridge], history.year + 1, kind, float(area), before, after, price)


def _a_year_on(history: History, ratings: Ints, done: dict[int, Project]) -> History:
    year_built = history.year_built.copy()
    year_built[[bridge for bridge, project in done.items() if project.kind == REPLACE]] = history.year + 1
    return replace(
        history,
        year_built=year_built,
        ratings=np.concatenate([history.ratings, ratings[:, None]], axis=1),
        disturbed=np.column_stack([history.disturbed, np.isin(np.arange(len(ratings)), list(done))]),
        projects=(*history.projects, *done.values()),
    )
