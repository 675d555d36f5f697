"""The policies that agencies use without an optimizer, and the settings from which each is tuned."""

from dataclasses import dataclass, field
from itertools import product

import numpy as np

from benchmarks.replay.history import KINDS, RECONSTRUCT, REPAIR, REPLACE, Floats
from benchmarks.replay.laws import STATES, Ageing, state_of
from benchmarks.replay.valuation import POOR, cost_of_waiting
from benchmarks.replay.world import Order, View


def do_nothing(view: View) -> list[Order]:
    return []


@dataclass(frozen=True)
class WorstFirst:
    """Treat the bridges in order of their lowest rating, and then of their mean."""

    serious: str  # the work for a lowest rating of 3
    poor: str | None  # of 4
    fair: str | None  # of 5

    def __call__(self, view: View) -> list[Order]:
        ratings = view.history.latest
        lowest = ratings.min(axis=1)
        kinds = {POOR - 1: self.serious, POOR: self.poor, POOR + 1: self.fair}
        queue = np.lexsort((ratings.sum(axis=1), lowest))
        return [Order(int(bridge), kind) for bridge in queue if (kind := kinds.get(lowest[bridge]))]

    def __str__(self) -> str:
        return f"at 3 {self.serious}, at 4 {self.poor or 'nothing'}, at 5 {self.fair or 'nothing'}"


@dataclass(frozen=True)
class BenefitCost:
    """Rank works by the loss that they avert for each dollar, if nothing else is done for `horizon` years.

    It knows what the world charges for neglect, and counts the ageing from the district's own inspections.
    """

    horizon: int
    least_ratio: float
    losses: dict[tuple[str, ...], Floats] = field(default_factory=dict, compare=False)  # worked out once a district

    def __call__(self, view: View) -> list[Order]:
        history = view.history
        if history.codes not in self.losses:
            self.losses[history.codes] = self._loss(view)
        loss = self.losses[history.codes]
        states = state_of(history.latest)
        averted = np.array([(loss - view.works[kind].table @ loss)[states] for kind in KINDS])
        benefit = averted * view.works[REPLACE].price(history.area)
        price = np.array([view.works[kind].price(history.area) for kind in KINDS])
        # The incremental rule: a dearer work is chosen only if its extra cost earns the least ratio too.
        surplus = benefit - self.least_ratio * price
        best = surplus.argmax(axis=0)
        ratio = (benefit / price)[best, np.arange(len(best))]
        queue = np.argsort(-ratio, kind="stable")
        return [Order(int(bridge), KINDS[best[bridge]]) for bridge in queue if ratio[bridge] > self.least_ratio]

    def _loss(self, view: View) -> Floats:
        ageing = Ageing.fit(view.history)
        loss = np.zeros((len(STATES), 1))
        for _ in range(self.horizon):
            loss = cost_of_waiting(ageing, view.works[REPLACE], loss)
        return loss[:, 0]

    def __str__(self) -> str:
        return f"{self.horizon} years ahead, ratio over {self.least_ratio:g}"


WORST_FIRST = [
    WorstFirst(serious, poor, fair)
    for serious, poor, fair in product(KINDS, (None, *KINDS), (None, REPAIR, RECONSTRUCT))
    if poor or not fair
]
BENEFIT_COST = [
    BenefitCost(*settings) for settings in product((5, 10, 15, 20, 30, 50), (0.5, 0.75, 1, 1.25, 1.5, 2, 3))
]
