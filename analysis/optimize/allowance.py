"""A cap on the work of one search. Work is counted in steps, so every machine stops at the same plan.

A step is about the work of pricing one arc of one bridge. Each part of the search reports its own with `spend`,
which does nothing outside `Allowance.charged`. The benchmark `search_limit` shows what the steps come to in seconds.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf

# The steps that one unit of each kind of work counts for. Profiles of 6 to 1,000 bridges gave these ratios.
CALL_STEPS = 30_000  # the interpreter's work around one routing of the bridges
ASCENT_STEPS = 0.7  # for each path and pair of years
KNAPSACK_STEPS = 1000  # for each option
ANNEAL_STEPS = 6  # for each move and pair of years
CLIMB_STEPS = 25  # for each arc in each subgradient step
VISIT_STEPS = 25  # for each partial set of repairs that a sweep looks at


class UsedUp(Exception):
    """Abandons the part of the search that is under way."""


@dataclass
class Allowance:
    steps: float = inf
    spent: float = 0.0

    @property
    def share_spent(self) -> float:
        return 1.0 if self.spent >= self.steps else self.spent / self.steps

    def check(self) -> None:
        if self.spent >= self.steps:
            raise UsedUp

    @contextmanager
    def charged(self) -> Iterator[None]:
        """Counts this thread's work against the allowance. `UsedUp` ends the block quietly."""
        token = _current.set(self)
        try:
            with suppress(UsedUp):
                yield
        finally:
            _current.reset(token)


_current: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


def spend(steps: float) -> None:
    if allowance := _current.get():
        allowance.spent += steps
