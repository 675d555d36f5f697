import json
from datetime import date

import pytest
from django.core.management import CommandError, call_command

from bridges.models import Bridge, District, Inspection

pytestmark = pytest.mark.django_db


@pytest.fixture
def district():
    """Twenty bridges that each lose one point a year."""
    district = District.objects.create(name="East")
    bridges = Bridge.objects.bulk_create(Bridge(district=district, code=f"B{n}", name=f"B{n}") for n in range(20))
    Inspection.objects.bulk_create(
        Inspection(bridge=bridge, date=date(year, 1, 1), ci=2110 - year)
        for bridge in bridges
        for year in range(2014, 2023, 2)
    )
    return district


def test_it_scores_the_district_s_own_history(district, capsys):
    call_command("backtest", "--district", "East", "--until", "2018", "--json")
    result = json.loads(capsys.readouterr().out)
    assert (result["bridges"], result["no_change_error"], result["coverage"]) == (20, 4, 1)
    assert result["error"] < 0.1
    assert (result["forecasts"][0]["last_known"], result["forecasts"][0]["actual"]) == (92, 88)
    assert result["forecasts"][0]["mean"] == pytest.approx(88, abs=0.2)


def test_it_reports_in_words(district, capsys):
    call_command("backtest", "--district", "East", "--until", "2018")
    text = capsys.readouterr().out
    assert "20 bridges, forecast 4.0 years ahead" in text
    assert "no change 4.00" in text


@pytest.mark.parametrize(
    ("name", "year", "message"),
    [("West", "2018", "no district named West"), ("East", "2022", "up to 2022"), ("Empty", "2018", "has no bridges")],
)
def test_refusals(district, name, year, message):
    District.objects.create(name="Empty")
    with pytest.raises(CommandError, match=message):
        call_command("backtest", "--district", name, "--until", year)
