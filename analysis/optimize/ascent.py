"""The best prices for a list of paths, by a dual simplex method with long steps.

Each bridge takes its cheapest path, its key, so the bound is concave and piecewise linear in the prices. A corner is
held by one condition a year: a price at zero, or a second path that ties with its key. A step lets one condition go,
and climbs past every change of key that still pays. A general solver needs a row and a step for each of those, and
HiGHS takes several times as long over the thousands of programs in a search (benchmark `simplex`).
"""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.compute import kernel

_AT_ZERO, _LOOSE = -1, -2  # a loose edge is held by nothing, and may be taken either way
_TIE, _PIVOT, _FIRST_PIVOT, _FLAT = 1e-11, 1e-7, 1e-4, 1e-8
_STEPS_PER_YEAR = 40  # only a cycle takes this many


class Pool(NamedTuple):
    """Paths, in arrays with room for more. A path that is not allowed costs infinity."""

    filled: Ints  # one number: how many paths there are
    owner: Ints
    repairs: Ints  # a bit for each year
    cost: Floats
    share: Floats  # [year, path]
    weight: Floats  # in the best mixture
    latest: Ints  # each bridge's last path, or −1
    earlier: Ints  # the bridge's path before this one, or −1


class _Corner(NamedTuple):
    value: Floats  # of each path, at the prices
    key: Ints
    ties: Ints  # how many conditions each bridge holds
    slope: Floats  # what the keys overspend in each year
    edges: Floats  # [year, edge]: the change of prices that breaks one condition and keeps the others
    held: Ints  # by each edge: a tied path, _AT_ZERO or _LOOSE


@kernel
def _combine(parts: Floats, rows: Floats, count: int) -> Floats:
    """`parts @ rows[:, :count]`. Most parts are zero."""
    totals = np.zeros(count)
    for row in range(len(parts)):
        part = parts[row]
        if part != 0:
            for column in range(count):
                totals[column] += part * rows[row, column]
    return totals


@kernel
def _difference(share: Floats, path: int, key: int) -> Floats:
    change = np.empty(len(share))
    for year in range(len(share)):
        change[year] = share[year, path] - share[year, key]
    return change


@kernel
def _exchange(edges: Floats, breaks: Floats, leaving: int) -> None:
    """Give an edge a new condition, which each edge breaks at these rates."""
    for year in range(len(breaks)):
        part = edges[year, leaving] / breaks[leaving]
        if part != 0:
            for edge in range(len(breaks)):
                edges[year, edge] -= part * breaks[edge]
            edges[year, leaving] = part


@kernel
def _corner_at(pool: Pool, room: Floats, prices: Floats) -> tuple[_Corner, float]:
    years, paths, bridges = len(prices), pool.filled[0], len(pool.latest)
    value, key, ties = _combine(prices, pool.share, paths), np.full(bridges, -1), np.full(bridges, 0)
    for path in range(paths):
        value[path] += pool.cost[path]
        if key[pool.owner[path]] < 0 or value[path] < value[key[pool.owner[path]]]:
            key[pool.owner[path]] = path
    slope, edges, held, total = np.empty(years), np.zeros((years, years)), np.full(years, _LOOSE), 0.0
    for year in range(years):
        edges[year, year], slope[year], total = 1.0, -room[year], total - prices[year] * room[year]
        if prices[year] == 0:
            held[year] = _AT_ZERO
        for path in key:
            slope[year] += pool.share[year, path]
    for path in range(paths):
        own = key[pool.owner[path]]
        if path == own:
            total += value[path]
        elif value[path] - value[own] < _TIE:
            breaks, leaving, largest = _combine(_difference(pool.share, path, own), edges, years), -1, _FIRST_PIVOT
            for edge in range(years):
                if held[edge] == _LOOSE and abs(breaks[edge]) > largest:
                    leaving, largest = edge, abs(breaks[edge])
            if leaving >= 0:
                _exchange(edges, breaks, leaving)
                held[leaving] = path
                ties[pool.owner[path]] += 1
    return _Corner(value, key, ties, slope, edges, held), total


@kernel
def _release(pool: Pool, corner: _Corner) -> tuple[int, float]:
    """Let go of the edge that rises most steeply. Returns it and its rise, or −1 at the top.

    A tied path's weight in the mixture is minus its edge's rise, and its key has the rest of the bridge's weight.
    """
    edges, held, years = corner.edges, corner.held, len(corner.held)
    rises, lengths, key_weight = _combine(corner.slope, edges, years), np.zeros(years), np.full(len(corner.key), 1.0)
    for year in range(years):
        if held[year] >= 0:
            key_weight[pool.owner[held[year]]] += rises[year]
        for edge in range(years):
            lengths[edge] += edges[year, edge] ** 2
    leaving, steepest, key_leaves = -1, 0.0, False
    for edge in range(years):
        rise = abs(rises[edge]) if held[edge] == _LOOSE else rises[edge]
        if rise > _FLAT and rise**2 > steepest * lengths[edge]:
            leaving, steepest, key_leaves = edge, rise**2 / lengths[edge], False
        if held[edge] >= 0:
            bridge = pool.owner[held[edge]]
            rise, length = -key_weight[bridge], lengths[edge] * corner.ties[bridge]
            if rise > _FLAT and rise**2 > steepest * length:
                leaving, steepest, key_leaves = edge, rise**2 / length, True
    if leaving < 0:
        return -1, 0.0
    path, rise = held[leaving], rises[leaving]
    held[leaving] = _LOOSE
    if path >= 0:
        bridge = pool.owner[path]
        corner.ties[bridge] -= 1
        if key_leaves:
            for year in range(years):
                corner.slope[year] += pool.share[year, path] - pool.share[year, corner.key[bridge]]
                for edge in range(years):
                    if held[edge] >= 0 and pool.owner[held[edge]] == bridge:
                        edges[year, leaving] += edges[year, edge]
            corner.key[bridge], rise = path, key_weight[bridge]
    return leaving, rise


@kernel
def _walk(pool: Pool, corner: _Corner, prices: Floats, edge: int, rise: float, most: float) -> float:
    """Follow a loose edge to its highest point, or until it has gained `most`. Returns the gain."""
    value, key, years = corner.value, corner.key, len(prices)
    length = 0.0
    for year in range(years):
        length += corner.edges[year, edge] ** 2
    scale, direction, wall, zeroed = np.sign(rise) / np.sqrt(length), np.empty(years), np.inf, 0
    for year in range(years):
        direction[year] = scale * corner.edges[year, edge]
        if direction[year] < -_PIVOT and prices[year] < -wall * direction[year]:
            wall, zeroed = -prices[year] / direction[year], year
    # How far along the edge each bridge meets a rival to its key.
    rate, meets, rival = _combine(direction, pool.share, len(value)), np.full(len(key), wall), np.full(len(key), -1)
    for path in range(len(value)):
        bridge = pool.owner[path]
        closing, behind = rate[key[bridge]] - rate[path], value[path] - value[key[bridge]]
        if closing > _PIVOT and behind < closing * meets[bridge]:
            meets[bridge], rival[bridge] = behind / closing, path
    rise, gone, gained, normal = rise * scale, 0.0, 0.0, np.zeros(years)
    while corner.held[edge] == _LOOSE:
        bridge, nearest = -1, wall
        for other in range(len(key)):
            if meets[other] < nearest:
                bridge, nearest = other, meets[other]
        step = max(nearest - gone, 0.0)
        if gained + rise * step >= most:
            gone, gained = gone + (most - gained) / rise, most
            break
        gone, gained = gone + step, gained + rise * step
        if bridge < 0:
            corner.held[edge], normal = _AT_ZERO, np.zeros(years)
            normal[zeroed] = 1.0
            break
        path = rival[bridge]
        rise, normal = rise - (rate[key[bridge]] - rate[path]), _difference(pool.share, path, key[bridge])
        if corner.ties[bridge] or rise <= _FLAT:
            corner.held[edge] = path
            corner.ties[bridge] += 1
            break
        for year in range(years):
            corner.slope[year] += normal[year]
        key[bridge], meets[bridge], other = path, wall, pool.latest[bridge]
        while other >= 0:
            closing, behind = rate[path] - rate[other], value[other] - value[path]
            if closing > _PIVOT and behind < closing * meets[bridge]:
                meets[bridge], rival[bridge] = behind / closing, other
            other = pool.earlier[other]
    if corner.held[edge] != _LOOSE:
        _exchange(corner.edges, _combine(normal, corner.edges, years), edge)
    for year in range(years):
        moved = prices[year] + gone * direction[year]
        prices[year] = moved if moved > 1e-14 else 0.0
    for path in range(len(value)):
        value[path] += gone * rate[path]
    return gained


@kernel
def ascend(pool: Pool, room: Floats, prices: Floats, ceiling: float) -> float:
    """Moves the prices to the top, or until the bound over these paths reaches `ceiling`, and returns that bound.

    Every bridge needs a path of finite cost.
    """
    corner, total = _corner_at(pool, room, prices)
    for _ in range(_STEPS_PER_YEAR * len(prices)):
        if total >= ceiling - _TIE:
            break
        edge, rise = _release(pool, corner)
        if edge < 0:
            break
        total += _walk(pool, corner, prices, edge, rise, ceiling - total)
    for path in range(pool.filled[0]):
        pool.weight[path] = path == corner.key[pool.owner[path]]
    rises = _combine(corner.slope, corner.edges, len(prices))
    for edge, path in enumerate(corner.held):
        if path >= 0:
            pool.weight[path] -= rises[edge]
            pool.weight[corner.key[pool.owner[path]]] += rises[edge]
    return total
