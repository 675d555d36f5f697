"""What neglect costs. The file cannot say, so all of this is assumed; docs/replay.md gives the reasons."""

import numpy as np

from benchmarks.replay.history import KINDS, REPLACE, Floats, Ints
from benchmarks.replay.laws import STATES, Ageing, Work, state_of

DISCOUNT_RATE = 0.04
POOR = 4  # the federal definition: any part at this rating or under it
# As shares of the price of replacing the bridge:
YEAR_IN_POOR_CONDITION = {4: 0.04, 3: 0.08}  # by the lowest rating
EMERGENCY = 1.5

WAIT = "wait"
CHOICES = (WAIT, *KINDS)
AREA_GRID = np.geomspace(10, 100_000, 25)
TOLERANCE = 1e-6


def poor_condition_share(ratings: Ints) -> Floats:
    """A year's load limits, detours and patching, as a share of the price of replacement."""
    lowest = ratings.min(axis=-1)
    return np.select([lowest == rating for rating in YEAR_IN_POOR_CONDITION], list(YEAR_IN_POOR_CONDITION.values()))


def cost_of_waiting(ageing: Ageing, replacement: Work, later: Floats) -> Floats:
    """The cost from now on of a year without work, given that from next year on. Both are shares, as [state, any]."""
    renewed = EMERGENCY + replacement.table[0] @ later
    next_year = ageing.table @ np.vstack([later, renewed])
    return poor_condition_share(STATES)[:, None] + next_year / (1 + DISCOUNT_RATE)


class LeastCost:
    """The least expected cost of keeping a bridge for ever, with no limit on money, by value iteration."""

    def __init__(self, ageing: Ageing, works: dict[str, Work]) -> None:
        self.replacement = works[REPLACE]
        prices = {kind: work.price(AREA_GRID) / self.replacement.price(AREA_GRID) for kind, work in works.items()}
        least = np.zeros((len(STATES), len(AREA_GRID)))
        change = np.inf
        while change > TOLERANCE:
            waiting = cost_of_waiting(ageing, self.replacement, least)
            self.shares = np.array([waiting, *(prices[kind] + works[kind].table @ waiting for kind in KINDS)])
            change = np.abs(self.shares.min(axis=0) - least).max()
            least = self.shares.min(axis=0)

    def by_choice(self, ratings: Ints, area: Floats) -> Floats:
        """In US$, as [choice, bridge]: each of `CHOICES` is made this year, and the best ones after it."""
        position = np.interp(np.log(area), np.log(AREA_GRID), np.arange(len(AREA_GRID)))
        below = np.minimum(position.astype(int), len(AREA_GRID) - 2)
        weight = position - below
        states = state_of(ratings)
        shares = (1 - weight) * self.shares[:, states, below] + weight * self.shares[:, states, below + 1]
        return shares * self.replacement.price(area)

    def of(self, ratings: Ints, area: Floats) -> float:
        return float(self.by_choice(ratings, area).min(axis=0).sum())
