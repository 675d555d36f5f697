"""The lower bound: no plan within the budget costs less."""

from functools import partial
from itertools import count

import numpy as np

from analysis.arrays import Floats
from analysis.compute import Tick, available_cores, no_tick, parallel_map
from analysis.planning.cutting_planes import Bound, Cuts, Master, raise_bound
from analysis.planning.draft import Draft, Graph
from analysis.planning.paths import priced_paths
from analysis.planning.settings import SearchSettings

_BRIDGES_A_THREAD = 150  # fewer are not worth handing over


def own_best(graph: Graph, prices: Floats, threads: int | None = None) -> Draft:
    """Every bridge's cheapest path at these prices, as if it had the budget to itself. It may overspend."""
    bridges = np.arange(len(graph.arcs.cost))
    find = partial(priced_paths, graph.network, graph.arcs, graph.at_least, prices, graph.limits)
    parts = min(threads or available_cores(), len(bridges) // _BRIDGES_A_THREAD)
    if parts <= 1:
        return Draft(*find(bridges))
    paths, costs, draws = zip(*parallel_map(find, np.array_split(bridges, parts), parts), strict=True)
    return Draft(np.concatenate(paths), np.concatenate(costs), np.concatenate(draws))


def lower_bound(graph: Graph, settings: SearchSettings, threads: int | None = None, tick: Tick = no_tick) -> Bound:
    order = graph.largest_first
    blocks = min(settings.blocks, len(order))
    # Dealt out like cards, so that every block holds large and small bridges.
    dealt = np.concatenate([order[block::blocks] for block in range(blocks)])
    starts = np.cumsum([0] + [len(order[block::blocks]) for block in range(blocks - 1)])
    rounds = count()

    def evaluate(prices: Floats) -> Cuts:
        tick(next(rounds) / settings.bound_rounds)
        chosen = own_best(graph, prices, threads)
        draws = np.add.reduceat(chosen.draws[dealt], starts)
        value = chosen.total + float(prices @ (draws.sum(axis=0) - graph.limits))
        return Cuts(Bound(value, prices), np.add.reduceat(chosen.costs[dealt], starts), draws)

    cuts = evaluate(np.zeros(len(graph.limits)))
    if (cuts.draws.sum(axis=0) <= graph.limits).all():
        return cuts.bound
    master = Master(graph.limits, blocks, scale=max(cuts.bound.value, cuts.draws.sum()) / 1e3)
    return raise_bound(
        master, evaluate, cuts, cuts.bound, tolerance=settings.bound_tolerance, rounds=settings.bound_rounds
    )
