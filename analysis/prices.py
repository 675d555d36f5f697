"""The construction price index, which brings an amount from one year's prices to another's."""

import numpy as np

from analysis.parameter_rules import Table
from analysis.parameters import Parameters


def price_level(year: float, p: Parameters) -> float:
    """The price index. Outside its table it follows the assumed rise; in the single-repair model, the report's."""
    years, levels = zip(*p.price_index, strict=True)
    outside = year - min(max(year, years[0]), years[-1])
    rise = p.assumed_cost_rise if p.plan_model == "treatments" else p.price_rise
    return float(np.interp(year, years, levels) * (1 + rise) ** outside)


def at_prices_of(year: int, amount: float, paid_in: float, p: Parameters) -> float:
    return amount * (price_level(year, p) / price_level(int(paid_in), p))


def spliced(table: Table, imported: Table) -> Table:
    """The index with a district's own rows, which may have another base year.

    A series takes the place of the years that it spans, and the table's other years are scaled to join its ends.
    One row, or a series that lies outside the table, tells nothing of its base and is taken to share the table's.
    """
    years, levels = zip(*table, strict=True)
    own = sorted(imported)
    if len(own) < 2 or own[0][0] > years[-1] or own[-1][0] < years[0]:
        return tuple(sorted({row[0]: row for row in (*table, *own)}.values()))
    scale_before, scale_after = (level / float(np.interp(year, years, levels)) for year, level in (own[0], own[-1]))
    before = [(year, round(level * scale_before, 4)) for year, level in table if year < own[0][0]]
    after = [(year, round(level * scale_after, 4)) for year, level in table if year > own[-1][0]]
    return (*before, *own, *after)
