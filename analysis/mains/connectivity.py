"""Repeat breaks on one main and on its neighbours: the thesis's n-pipe connectivity (sections 3.3 and 4.3)."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from analysis.arrays import Bools, Ints

MAX_STEPS = 4  # as in figure A.1.1
MAX_MAINS_AT_NODE = 12  # a "node" with more is a placeholder, such as 0


@dataclass(frozen=True)
class Repeats:
    is_single: Bools  # broken often enough by itself
    pair: Ints  # the number of its pair, or −1

    @property
    def is_priority(self) -> Bools:
        return self.is_single | (self.pair >= 0)


def neighbours(ends: Ints) -> sparse.csr_array:
    """Which mains share a node. Each is its own neighbour."""
    main, side = np.nonzero(ends >= 0)
    node = ends[main, side]
    real = np.bincount(node)[node] <= MAX_MAINS_AT_NODE
    meets = sparse.csr_array((np.ones(real.sum(), bool), (main[real], node[real])), (len(ends), ends.max() + 2))
    return (meets @ meets.T + sparse.eye_array(len(ends), dtype=bool)).tocsr()


def _groups(touching: sparse.csr_array, breaks: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The broken mains, the connected group of each, and each group's mains and breaks."""
    broken = np.flatnonzero(breaks)
    group = connected_components(touching[broken][:, broken], directed=False)[1]
    return broken, group, np.bincount(group), np.bincount(group, breaks[broken]).astype(np.int64)


def repeats(touching: sparse.csr_array, breaks: Ints, single_breaks: int, pair_breaks: int) -> Repeats:
    broken, group, sizes, totals = _groups(touching, breaks)
    is_pair = (sizes == 2) & (totals >= pair_breaks)
    pair = np.full(len(breaks), -1)
    pair[broken] = np.where(is_pair, np.cumsum(is_pair) - 1, -1)[group]
    return Repeats(breaks >= single_breaks, pair)


def _tally(steps: Ints, totals: Ints) -> Ints:
    kinds, counts = np.unique(np.column_stack([steps, totals]), axis=0, return_counts=True)
    return np.column_stack([kinds, counts])


def overlapping_counts(touching: sparse.csr_array, breaks: Ints, steps: int = MAX_STEPS) -> Ints:
    """Rows of n, a number of breaks, and how many broken mains have that many within n mains of them."""
    reach = sparse.eye_array(len(breaks), dtype=bool, format="csr")[np.flatnonzero(breaks)]
    totals = [reach @ breaks]
    for _ in range(steps):
        reach = reach @ touching
        totals.append(reach @ breaks)
    return _tally(np.repeat(np.arange(steps + 1), reach.shape[0]), np.concatenate(totals))


def separate_counts(touching: sparse.csr_array, breaks: Ints) -> Ints:
    """Rows of n, a number of breaks, and how many connected groups of n + 1 broken mains have that many."""
    _broken, _group, sizes, totals = _groups(touching, breaks)
    return _tally(sizes - 1, totals)
