from operator import itemgetter

import pytest

from bridgeplan.listing import WHOLE, Column, Listing

ROWS = [("b", 10), ("a", None), (None, 9), ("c", "> 100"), ("d", 10)]


@pytest.mark.parametrize(
    ("sort", "order"),
    [("size", [2, 0, 4, 1, 3]), ("-size", [0, 4, 2, 1, 3]), ("-name", [4, 3, 0, 1, 2]), ("other", [0, 1, 2, 3, 4])],
)
def test_a_list_sorts_by_value_with_the_unknown_last(sort, order):
    columns = [Column("Name", itemgetter(0), sort="name"), Column("Size", itemgetter(1), WHOLE, "size")]
    listing = Listing("Things", columns, ROWS)
    listing.order_by(sort)
    assert listing.rows == [ROWS[n] for n in order]
