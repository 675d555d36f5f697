"""The lower bound: no plan within the budget costs less."""

import numpy as np

from analysis.arrays import Floats
from analysis.compute import Tick, no_tick
from analysis.planning.cutting_planes import Bound, Cuts, Master, raise_bound
from analysis.planning.draft import Draft, Graph
from analysis.planning.paths import priced_paths
from analysis.planning.settings import SearchSettings


def own_best(graph: Graph, prices: Floats | None = None) -> Draft:
    """Every bridge's cheapest path at these prices, as if it had the budget to itself. It may overspend."""
    prices = np.zeros(len(graph.limits)) if prices is None else prices
    bridges = np.arange(len(graph.arcs.cost))
    return Draft(*priced_paths(graph.network, graph.arcs, graph.replaced_at_least, prices, graph.limits, bridges))


def lower_bound(graph: Graph, settings: SearchSettings, tick: Tick = no_tick) -> Bound:
    largest_first = np.argsort(-graph.arcs.amount.max(axis=1), kind="stable")
    blocks = min(settings.blocks, len(largest_first))
    # Dealt out like cards, so that every block holds large and small bridges.
    block_of = np.argsort(largest_first) % blocks
    rounds = iter(range(settings.bound_rounds + 1))

    def evaluate(prices: Floats) -> Cuts:
        tick(next(rounds) / settings.bound_rounds)
        chosen = own_best(graph, prices)
        draws = np.zeros((blocks, len(prices)))
        np.add.at(draws, block_of, chosen.draws)
        value = chosen.total + float(prices @ (draws.sum(axis=0) - graph.limits))
        return Cuts(Bound(value, prices), np.bincount(block_of, chosen.costs), draws)

    cuts = evaluate(np.zeros(len(graph.limits)))
    if (cuts.draws.sum(axis=0) <= graph.limits).all():
        return cuts.bound
    master = Master(graph.limits, blocks, scale=max(cuts.bound.value, cuts.draws.sum()) / 1e3)
    return raise_bound(
        master, evaluate, cuts, cuts.bound, tolerance=settings.bound_tolerance, rounds=settings.bound_rounds
    )
