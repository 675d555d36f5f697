"""What the study knows of the assets, and the rules under which it plans them."""

from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np

from analysis.arrays import Floats
from analysis.errors import InputError

QUARTERS = 4  # in a year; every interval is a whole number of them
LEAST_CHANCE = 0.01
Measure = Literal["cycle", "time"]  # availability as the mean over cycles (eq. 4), or as the share of all time
MEASURES: tuple[Measure, ...] = ("cycle", "time")
LIMITS = {
    "failure_loss": (1.0, 1e14),
    "mean_years_to_failure": (0.01, 1e9),
    "detectability": (LEAST_CHANCE, 1.0),
    "compliance": (LEAST_CHANCE, 1.0),
    "perfect_inspection_cost": (1e-6, 1e60),
    "cost_exponent": (0.0, 20.0),
    "repair_years": (0.0, 20.0),
    "least_detectability": (LEAST_CHANCE, 1.0),
}


@dataclass(frozen=True)
class Assets:
    """Each array has one entry for each asset."""

    failure_loss: Floats  # C, in NT$ for a year spent failed
    mean_years_to_failure: Floats  # μ
    detectability: Floats  # p, at present
    compliance: Floats  # q
    perfect_inspection_cost: Floats  # w, in NT$
    cost_exponent: Floats  # d
    repair_years: Floats  # τr
    least_detectability: Floats  # the floor on p when p is chosen

    def __post_init__(self) -> None:
        for name, (low, high) in LIMITS.items():
            values = getattr(self, name)
            if (outside := values[~((low <= values) & (values <= high))]).size:
                raise InputError(
                    "%(name)s must be from %(low)s to %(high)s, not %(value)s.",
                    name=name,
                    low=f"{low:g}",
                    high=f"{high:g}",
                    value=f"{outside[0]:g}",
                )

    @classmethod
    def of(cls, rows: list[dict[str, Any]]) -> "Assets":
        return cls(**{each.name: np.array([row[each.name] for row in rows], dtype=float) for each in fields(cls)})

    def __len__(self) -> int:
        return len(self.failure_loss)

    def __getitem__(self, which: Any) -> "Assets":
        return Assets(**{each.name: getattr(self, each.name)[which] for each in fields(self)})

    @property
    def importance(self) -> Floats:
        """The loss to expect in a year, C/μ: low for an asset that is safe or of little consequence."""
        return self.failure_loss / self.mean_years_to_failure

    def cost_per_inspection(self, detectability: Floats) -> Floats:
        """w·p^d, in NT$. The first axis of p is the asset."""
        return (self.perfect_inspection_cost * detectability.T**self.cost_exponent).T


@dataclass(frozen=True)
class Rules:
    measure: Measure = "cycle"
    longest_interval_years: float = 20.0
    shortest_interval_years: float = 1 / QUARTERS

    @property
    def intervals_years(self) -> Floats:
        return np.arange(self.shortest_interval_years * QUARTERS, self.longest_interval_years * QUARTERS + 1) / QUARTERS
