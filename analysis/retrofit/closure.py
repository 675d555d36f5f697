"""How bridges close a section, and sections a journey.

With each part's chance of closing p and its days T when closed, the whole has `p̂ = 1 − Π(1 − p)`,
`T̂ = Σ pT / Σ p`, and an expected closure of `max(p̂·T̂, max pT)`. A journey's floor is the longest expected
closure among its sections, so that it is never closed for less than one of them.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.compute import kernel, parallel_map
from analysis.retrofit.revenue import Routes

_TINY = 1e-300
_SURE = 1 - 1e-12  # a chance of 1 could not be divided out of a product again
_EVENTS_A_TASK = 250
_OPEN, _CHANCES, _DAYS, _FLOOR = range(4)


class Closure(NamedTuple):
    """Each is by section, then by event."""

    chance: Floats  # p̂
    mean_days: Floats  # p̂·T̂
    expected_days: Floats


class Sums(NamedTuple):
    """What the rule needs of a section's bridges."""

    open: Floats  # Π(1 − p)
    chances: Floats  # Σ p
    days: Floats  # Σ pT
    longest: Floats  # max pT

    @classmethod
    def of(cls, chance: Floats, days: Floats) -> "Sums":
        """From p and pT, by bridge and then by event."""
        stays_open = np.prod(1 - np.minimum(chance, _SURE), axis=0)
        return cls(stays_open, chance.sum(axis=0), days.sum(axis=0), days.max(axis=0, initial=0))

    def closure(self) -> Closure:
        mean_days = (1 - self.open) * self.days / np.maximum(self.chances, _TINY)
        return Closure(1 - self.open, mean_days, np.maximum(mean_days, self.longest))


def if_each_changed(chance: Floats, days: Floats, new_chance: Floats, new_days: Floats) -> Closure:
    """One section's closure, for each of its bridges in turn taking its new values alone."""
    now = Sums.of(chance, days)
    runner_up = np.partition(days, -2, axis=0)[-2] if len(days) > 1 else 0.0
    return Sums(
        np.minimum(now.open / (1 - np.minimum(chance, _SURE)), 1) * (1 - np.minimum(new_chance, _SURE)),
        now.chances - chance + new_chance,
        now.days - days + new_days,
        np.maximum(np.where(days == now.longest, runner_up, now.longest), new_days),
    ).closure()


@kernel
def _walk(parent: Ints, section: Ints, parts: Floats, sums: Floats, worst: Ints, expected: Floats) -> None:
    """Fills in every route of one event. `parts` holds each section's Closure, and `worst` the floor's section."""
    sums[0], sums[0, _OPEN], worst[0], expected[0] = 0.0, 1.0, 0, 0.0
    for route in range(1, len(parent)):
        up, last = parent[route], section[route]
        stays_open = sums[up, _OPEN] * (1 - parts[last, 0])
        chances, days = sums[up, _CHANCES] + parts[last, 0], sums[up, _DAYS] + parts[last, 1]
        floor = max(sums[up, _FLOOR], parts[last, 2])
        worst[route] = last if parts[last, 2] >= sums[up, _FLOOR] else worst[up]
        sums[route, _OPEN], sums[route, _CHANCES] = stays_open, chances
        sums[route, _DAYS], sums[route, _FLOOR] = days, floor
        expected[route] = max((1 - stays_open) * days / (chances + _TINY), floor)


@kernel
def _losses(parent: Ints, section: Ints, revenue: Floats, parts: Floats, slopes: Floats) -> Floats:
    """The revenue lost in each event. Unless `slopes` is empty, it gets that loss's derivatives by `parts`."""
    count = len(parent)
    sums, worst, expected = np.empty((count, 4)), np.empty(count, np.int64), np.empty(count)
    losses, onward = np.zeros(len(parts)), np.empty((count, 3))
    for event in range(len(parts)):
        _walk(parent, section, parts[event], sums, worst, expected)
        total = 0.0
        for route in range(1, count):
            total += revenue[route] * expected[route]
        losses[event] = total
        if len(slopes) == 0:
            continue
        onward[:] = 0.0
        for route in range(count - 1, 0, -1):  # children first: each hands its sums up to its parent
            last, up = section[route], parent[route]
            if expected[route] > sums[route, _FLOOR]:
                share = revenue[route] / sums[route, _CHANCES]
                onward[route, _OPEN] += share * sums[route, _OPEN] * sums[route, _DAYS]
                onward[route, _CHANCES] += share * expected[route]
                onward[route, _DAYS] += share * (1 - sums[route, _OPEN])
            else:
                slopes[event, worst[route], 2] += revenue[route]
            by_opening = onward[route, _OPEN] / max(1 - parts[event, last, 0], _TINY)
            slopes[event, last, 0] += by_opening - onward[route, _CHANCES]
            slopes[event, last, 1] += onward[route, _DAYS]
            for term in range(3):
                onward[up, term] += onward[route, term]
    return losses


def _parts(sections: Closure) -> Floats:
    return np.ascontiguousarray(np.array(sections).T)


@dataclass(frozen=True)
class Traffic:
    """The routes, and the bridges in each section."""

    routes: Routes
    members: tuple[Ints, ...]

    def sections(self, chance: Floats, days: Floats) -> Closure:
        """From every bridge's p and pT in each event."""
        each = [
            Sums.of(chance[bridges].astype(np.float64), days[bridges].astype(np.float64)).closure()
            for bridges in self.members
        ]
        return Closure(*np.array(each).reshape(-1, 3, chance.shape[1]).swapaxes(0, 1))

    def lost_revenue(self, sections: Closure, with_slopes: bool = False) -> tuple[Floats, Floats]:
        """`Σ daily revenue × expected closure` by event; and, if asked for, its derivatives by `sections`."""
        parts, routes = _parts(sections), self.routes
        slopes = np.zeros(parts.shape if with_slopes else (0, 0, 3))

        def work(start: int) -> Floats:
            some = slice(start, start + _EVENTS_A_TASK)
            return _losses(routes.parent, routes.section, routes.daily_revenue, parts[some], slopes[some])

        return np.concatenate(parallel_map(work, range(0, len(parts), _EVENTS_A_TASK))), slopes.T

    def between_stations(self, sections: Closure) -> tuple[Floats, Floats]:
        """For a single event: each pair's chance of being cut and its expected days; NaN where no line joins it."""
        routes = self.routes
        count = len(routes.parent)
        sums, expected = np.empty((count, 4)), np.empty(count)
        _walk(routes.parent, routes.section, _parts(sections)[0], sums, np.empty(count, np.int64), expected)
        apart = np.where(routes.between < 0, np.nan, 0)
        return 1 - sums[routes.between, _OPEN] + apart, expected[routes.between] + apart
