"""The data quality page says what became of each costed repair."""

from datetime import date

from django.urls import reverse


def test_each_costed_repair_is_listed_with_what_became_of_it(district, sign_in):
    first, second = district.bridges.all()[:2]
    first.repairs.create(date=date(2020, 3, 1), amount=410_000, index_before=81, description="伸縮縫更換")
    first.repairs.create(date=date(2021, 3, 1), amount=9000, description="排水孔清理")
    first.repairs.create(date=date(2021, 4, 1), description="支承更換")
    for bridge in (first, second):
        bridge.repairs.create(date=date(2022, 3, 1), amount=3_560_679, index_before=84)
    district.bridges.create(code="NOSIZE").repairs.create(date=date(2022, 3, 1), amount=5000)

    page = sign_in("engineer").get(reverse("quality", args=[district.pk]), {"field": "repair_amount"})
    found = page.context["listing"]["page"].paginator.object_list
    assert sorted(each.kind for each in found) == ["cost_case", *["no_cost_case"] * 4]
    assert "NT$410,000 in 2020 is a case for the cost of repairs, at CI 81" in page.text
    assert "NT$9,000 in 2021 is left out of the cost models: it is routine upkeep." in page.text
    assert page.text.count("looks like one contract") == 2
