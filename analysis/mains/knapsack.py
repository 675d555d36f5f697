"""The integer program of equation 3.2, with any number of limits.

The linear relaxation prices the limits and bounds the gain. A greedy pass at those prices is often within the
tolerance already. If not, an item whose reduced gain exceeds the gap cannot change, and HiGHS searches the others.
"""

from dataclasses import dataclass

import highspy
import numpy as np

from analysis.arrays import Bools, Floats
from analysis.optimize.bound import quiet_highs

TOLERANCE = 1e-4
MAX_NODES = 2000
MAX_SEARCHED = 400  # items, those nearest to the margin


@dataclass(frozen=True)
class Packing:
    taken: Bools
    bound: float  # no choice gains more


def _program(gain: Floats, use: Floats, room: Floats) -> highspy.Highs:
    solver, (limits, count) = quiet_highs(), use.shape
    solver.setOptionValue("presolve", "off")  # quadratic on dense rows
    columns = np.arange(count, dtype=np.int32)
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsCost(count, columns, -gain)
    for limit in range(limits):
        solver.addRow(-highspy.kHighsInf, room[limit], count, columns, use[limit])
    return solver


def _prices(gain: Floats, use: Floats, room: Floats) -> Floats:
    if len(room) == 1:  # the gain per unit of the first item that no longer fits
        ratio = gain / np.maximum(use[0], 1e-100)
        order = np.argsort(-ratio)
        return ratio[order[np.cumsum(use[0, order]) > room[0]][:1]].sum(keepdims=True)
    solver = _program(gain, use, room)
    solver.run()
    return np.maximum(-np.array(solver.getSolution().row_dual), 0)


def _greedy(order: np.ndarray, use: Floats, room: Floats) -> Bools:
    """Takes in order whatever still fits."""
    taken = np.zeros(use.shape[1], bool)
    while len(order := order[(use[:, order] <= room[:, None]).all(axis=0)]):
        fits = (np.cumsum(use[:, order], axis=1) <= room[:, None]).all(axis=0)
        taken[order[fits]] = True
        room, order = room - use[:, order[fits]].sum(axis=1), order[~fits]
    return taken


def _search(gain: Floats, use: Floats, room: Floats, gap: float) -> tuple[Bools, float]:
    solver, count = _program(gain, use, room), len(gain)
    solver.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    options = {"mip_rel_gap": 0.0, "mip_abs_gap": gap, "mip_max_nodes": MAX_NODES, "mip_feasibility_tolerance": 1e-9}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.run()
    return np.array(solver.getSolution().col_value) > 0.5, -solver.getInfo().mip_dual_bound


def _pack(gain: Floats, use: Floats, room: Floats) -> tuple[Bools, float]:
    prices = _prices(gain, use, room)
    charge = prices @ use
    reduced = gain - charge
    bound = float(prices @ room + np.maximum(reduced, 0).sum())
    # Of equally good items the large go first, so that a plan is not made of scraps.
    order = np.lexsort((-gain, np.round(charge / gain, 9)))
    taken = _greedy(order, use, room)
    found = float(gain[taken].sum())
    if bound - found <= TOLERANCE * found:
        return taken, bound
    nearest = np.argsort(np.abs(reduced), kind="stable")
    open_items = nearest[np.abs(reduced[nearest]) <= bound - found]
    # If they are too many, those whose gain per unit is nearest to the price are searched, and the bound stays.
    searched = open_items[np.argsort(np.abs(reduced / gain)[open_items], kind="stable")[:MAX_SEARCHED]]
    trial = reduced > 0 if len(searched) == len(open_items) else taken.copy()
    trial[searched] = False
    left, settled = room - use[:, trial].sum(axis=1), float(gain[trial].sum())
    if (left < 0).any() or not len(searched):
        return taken, bound
    trial[searched], best_possible = _search(gain[searched], use[:, searched], left, TOLERANCE * found)
    if len(searched) == len(open_items):
        bound = min(bound, max(found, settled + best_possible))
    is_better = gain[trial].sum() > found and (use[:, trial].sum(axis=1) <= room * (1 + 1e-12)).all()
    return trial if is_better else taken, bound


def pack(gain: Floats, use: Floats, room: Floats) -> Packing:
    """The items with the most gain whose summed `use` (a row for each limit) stays within `room`."""
    taken = (gain > 0) & (use <= room[:, None]).all(axis=0)
    binding = use[:, taken].sum(axis=1) > room
    if not binding.any():
        return Packing(taken, float(gain[taken].sum()))
    items, unit = np.flatnonzero(taken), gain[taken].max()
    taken[items], bound = _pack(
        gain[items] / unit, use[binding][:, items] / room[binding, None], np.ones(binding.sum())
    )
    return Packing(taken, float(bound * unit))
