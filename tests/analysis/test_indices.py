import pytest

from analysis.indices import Defect, element_index, indices
from analysis.parameters import preset

P = preset()


@pytest.mark.parametrize(
    ("formula", "exponent", "ratings", "expected"),
    [
        ("sum", 1, (3, 2, 2), 68.75),
        ("sum", 2, (3, 2, 2), 84.375),
        ("product", 1, (3, 2, 2), 81.25),
        ("product", 2, (3, 2, 2), 90.625),
        ("sum", 2, (4, 4, 4), 0),
        ("product", 1, (4, 4, 4), 0),
        ("sum", 1, (1, None, None), 100),
        ("sum", 1, (0, 2, 2), None),
        ("sum", 1, (3, 0, 2), None),
        ("sum", 1, (3, 2, None), None),
    ],
)
def test_an_element_s_index(formula, exponent, ratings, expected):
    assert (
        element_index(*ratings, preset(changes={"index_formula": formula, "relevancy_exponent": exponent})) == expected
    )


def test_ci_and_ssi_are_weighted_means_of_the_items_present():
    girders = [
        Defect(18, "S1", 2, 2, 2),
        Defect(18, "S1", 4, 4, 2),
        Defect(18, "S2", 1, 1, 1),
        Defect(18, "S3", 2, 0, 1),
    ]
    result = indices([*girders, Defect(13, "P1", 3, 3, 4), Defect(3, "", 1, 1, 1), Defect(20, "", 0, 0, 0)], P)
    assert result.ci == pytest.approx((75 * 8 + 25 * 8 + 100 * 4) / 20)
    assert result.ssi == pytest.approx((25 * 8 + 100 * 4) / 12)


def test_no_ratings_give_no_index():
    assert (indices([], P).ci, indices([Defect(18, "", 2, 2, 2)], P).ssi) == (None, None)


def test_a_list_of_defects_takes_the_rest_as_sound_and_says_so():
    result = indices([Defect(18, "S1", 4, 4, 4)], P, defects_only=True, spans=4, over_water=True)
    girders = next(item for item in result.items if item.item == 18)
    assert (girders.rated, girders.taken_as_sound, girders.index) == (1, 3, 75)
    assert (result.ci, result.ssi) == pytest.approx((100 - 25 * 8 / 98, 100))


def test_one_dry_span_has_no_piers_and_no_channel():
    items = {item.item for item in indices([], P, defects_only=True, spans=1, over_water=False).items}
    assert set(range(1, 21)) - items == {3, 12, 13, 14}
