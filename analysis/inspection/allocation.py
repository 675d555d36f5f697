"""The plan of least total cost within a budget, with its proof.

Put a price λ on each dollar of inspection and the assets no longer interact: each takes its option of least
total + λ·spend. The sum of those, less λ·budget, is a lower bound for any λ ≥ 0. At the best λ one asset is torn
between two options. Branching on it raises the bound until it meets the best plan found.
"""

import heapq
from dataclasses import dataclass
from itertools import count

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.inspection.options import Options

TOLERANCE = 1e-7  # a gap this small ends the search
EFFORT = 3_000_000  # options that the branches may hold in all; unlike a time limit, it gives the same plan anywhere
LEAST_BRANCH_EFFORT = 2000
TOP_UPS = 8


@dataclass(frozen=True)
class Allocation:
    chosen: Options  # one for each asset
    lower_bound: float  # no plan within the budget costs less
    price_bound: float  # the same from the price alone
    price: float  # what one more dollar of budget takes off the total


@dataclass(frozen=True)
class _Priced:
    """The two choices that tie at the best price."""

    price: float
    bound: float
    within: Ints
    beyond: Ints


def _best_price(options: Options, budget: float) -> _Priced:
    """Each choice is a line over λ. Try where the lines of one choice on each side of the budget cross."""
    within, beyond = options.first, options.lowest(options.total)
    if options.spend[beyond].sum() <= budget:
        return _Priced(0.0, options.total[beyond].sum(), beyond, beyond)
    seen = set()
    while True:
        saved = (options.total[within] - options.total[beyond]).sum()
        price = max(saved / (options.spend[beyond] - options.spend[within]).sum(), 0.0)
        choice = options.lowest(options.total + price * options.spend)
        excess = options.spend[choice].sum() - budget
        if price in seen:
            return _Priced(price, options.total[choice].sum() + price * excess, within, beyond)
        seen.add(price)
        within, beyond = (within, choice) if excess > 0 else (choice, beyond)


def _rounded(options: Options, priced: _Priced, budget: float) -> Options:
    """The choice within the budget, with the money left over spent where it saves most."""
    extra = np.cumsum(options.spend[priced.beyond] - options.spend[priced.within])
    choice = np.where(extra <= budget - options.spend[priced.within].sum(), priced.beyond, priced.within)
    for _ in range(TOP_UPS):
        held = np.repeat(choice, options.counts)
        fits = options.spend - options.spend[held] <= budget - options.spend[choice].sum()
        saving = np.where(fits, options.total[held] - options.total, 0)
        if saving[best := saving.argmax()] <= 0:
            break
        choice[options.asset[best]] = best
    return options[choice if options.spend[choice].sum() <= budget else priced.within]


def _branches(options: Options, priced: _Priced, room: float) -> list[Options]:
    """The torn asset's cheaper options, and its dearer ones. Options that add over `room` to the bound are gone."""
    values = options.total + priced.price * options.spend
    useful = values - np.repeat(values[options.lowest(values)], options.counts) <= room
    useful[priced.within] = useful[priced.beyond] = True
    torn = (options.spend[priced.beyond] - options.spend[priced.within]).argmax()
    dearer = np.arange(len(options)) > (priced.within[torn] + priced.beyond[torn]) // 2
    return [options[useful & ((options.asset != torn) | side)] for side in (~dearer, dearer)]


def allocate(options: Options, budget: float) -> Allocation:
    """The budget must cover every asset's least spend."""
    budget = max(budget, options.spend[options.first].sum())  # the caller's sum may round the other way
    root = _best_price(options, budget)
    best = _rounded(options, root, budget)
    order = count()
    unexplored, effort = [(root.bound, next(order), options, root)], 0
    while unexplored and effort < EFFORT and unexplored[0][0] < best.total.sum() * (1 - TOLERANCE):
        bound, _, parent, priced = heapq.heappop(unexplored)
        for branch in _branches(parent, priced, best.total.sum() - bound):
            effort += max(len(branch), LEAST_BRANCH_EFFORT)
            if branch.spend[branch.first].sum() <= budget:
                found = _best_price(branch, budget)
                if found.bound < best.total.sum():
                    best = min(best, _rounded(branch, found, budget), key=lambda plan: plan.total.sum())
                    if found.price > 0:
                        heapq.heappush(unexplored, (found.bound, next(order), branch, found))
    lower_bound = min([best.total.sum(), *(node[0] for node in unexplored[:1])])
    return Allocation(best, float(lower_bound), float(min(root.bound, lower_bound)), float(root.price))


def budget_curve(options: Options) -> Floats:
    """[point, 2]: spend and least total cost, from the least that covers all assets to the most that is of use."""
    choices = [options.lowest(options.total + price * options.spend) for price in np.geomspace(1, 1000, 40) - 1]
    return np.unique([(options.spend[c].sum(), options.total[c].sum()) for c in [options.first, *choices]], axis=0)
