from datetime import date

import pytest
from django.urls import reverse

from bridges.models import Inspection
from tests import factories
from tests.web.conftest import bridges_of, table


@pytest.fixture
def district():
    """Twenty bridges that lose a point a year until 2018, and then no more."""
    district = factories.make_district(bridges=20)
    Inspection.objects.all().delete()
    Inspection.objects.bulk_create(
        Inspection(bridge=bridge, date=date(year, 1, 1), ci=2110 - min(year, 2018))
        for bridge in district.bridges.all()
        for year in range(2014, 2021, 2)
    )
    return district


@pytest.fixture
def address(district):
    return reverse("backtest", args=[district.pk])


def test_the_menu_leads_to_it(staff, district, address):
    assert f'href="{address}"' in staff.get(reverse("runs", args=[district.pk])).text


def test_it_opens_at_a_year_of_its_own_and_says_that_the_forecast_lost(staff, address):
    response = staff.get(address)
    assert response.context["result"].until_year == 2018
    assert "did worse than assuming no change" in response.text
    forecast, actual = response.context["figures"][0]["data"]
    assert (*forecast["y"], *actual["y"]) == pytest.approx((2, 0), abs=0.1)


def test_another_year_can_be_chosen_and_exported(staff, address):
    rows = bridges_of(table(staff, address, until=2016))
    assert [(float(row["Last known CI"]), float(row["Actual CI"])) for row in rows[:20]] == [(94, 92)] * 20


def test_a_bridge_s_name_stays_text(staff, district, address):
    district.bridges.update(name="<b>橋</b>")
    assert "&lt;b&gt;橋" in staff.get(address).text


@pytest.mark.parametrize("until", ["1990", "soon"])
def test_a_year_that_cannot_be_tested_is_refused(staff, address, until):
    response = staff.get(address, {"until": until})
    assert "result" not in response.context
    assert f"{until} is not one of the available choices" in response.text


def test_too_little_history_is_explained(staff, address):
    Inspection.objects.filter(date__year__gt=2016).delete()
    assert "too little history" in staff.get(address).text


def test_an_empty_district_is_explained(staff, district, address):
    district.bridges.all().delete()
    assert "has no bridges" in staff.get(address).text
