"""What a bridge's works are paid, year by year."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from strategies.stored_rows import WorkRow


class Payment(NamedTuple):
    year: int
    amount: float
    work: WorkRow

    @property
    def continues(self) -> bool:
        return self.year > self.work["year"]


def payments_of(works: Iterable[WorkRow], last_year: int) -> Iterator[Payment]:
    for work in works:
        for year, amount in zip(range(work["year"], last_year + 1), work["payments"], strict=False):
            yield Payment(year, amount, work)


def last_year_of(work: WorkRow) -> int:
    return work["year"] + len(work["payments"]) - 1
