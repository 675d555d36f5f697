"""Forecasts of cost, rounded to what they can claim. Budgets and recorded amounts never come through here."""

from dataclasses import dataclass, replace
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context

from django.utils.translation import gettext as _

from bridgeplan import formats
from bridgeplan.listing import Column
from strategies.models import Run

FIGURES = 3
RANGE_FIGURES = 2
SPREADSHEETS = ("csv", "xlsx")


def _rounded(amount: float, figures: int, direction: str) -> float:
    """Whole dollars come first, or 999,999.9999 would be cut to 999,000."""
    return float(Context(figures, direction).create_decimal(round(amount)))


def nearest(amount: float, figures: int = FIGURES) -> float:
    return _rounded(amount, figures, ROUND_HALF_UP)


def down(amount: float, figures: int = FIGURES) -> float:
    return _rounded(amount, figures, ROUND_DOWN)


def up(amount: float, figures: int = FIGURES) -> float:
    return _rounded(amount, figures, ROUND_UP)


def money(amount: float | None) -> str:
    return formats.MISSING if amount is None else formats.money(nearest(amount), trimmed=True)


def money_range(low: float, high: float) -> str:
    """Rounded outwards, so that it still holds the estimate."""
    ends = (down(low, RANGE_FIGURES), up(high, RANGE_FIGURES))
    return " – ".join(formats.money(end, trimmed=True) for end in ends)


def note() -> str:
    return _(
        "Forecasts of cost have three significant figures, so a total may differ a little from its rows. "
        "Payments and needs are rounded down. XLSX and CSV files hold the unrounded amounts."
    )


@dataclass(frozen=True)
class Rounding:
    """For one page or file."""

    is_on: bool

    @classmethod
    def of(cls, *runs: Run, ending: str | None = None) -> "Rounding":
        """Spreadsheets keep every digit, and so do single-repair runs, as they always have."""
        return cls(any(run.has_treatments for run in runs) and ending not in SPREADSHEETS)

    def estimate(self, amount: float) -> float:
        return nearest(amount) if self.is_on else amount

    def payment(self, amount: float, unit: int = 1) -> float:
        """In whole units, and rounded down: however many rows are added up, they stay within the budget."""
        return down(amount) // unit if self.is_on else amount / unit

    def low(self, amount: float) -> float:
        return down(amount, RANGE_FIGURES) if self.is_on else amount

    def high(self, amount: float) -> float:
        return up(amount, RANGE_FIGURES) if self.is_on else amount

    def money(self, amount: float | None) -> str:
        return money(amount) if self.is_on else formats.money(amount)

    def column(self, exact: Column) -> Column:
        """A list's column of estimates, some of which may be None."""
        return replace(exact, value=lambda row: (amount := exact.read(row)) and self.estimate(amount))

    @property
    def notes(self) -> list[str]:
        return [note()] if self.is_on else []


ROUNDED = Rounding(is_on=True)
EXACT = Rounding(is_on=False)
