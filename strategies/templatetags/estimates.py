"""Forecasts of cost in templates. See `strategies.rounding`."""

from django import template

from bridgeplan import formats
from strategies import rounding
from strategies.models import Run

register = template.Library()
register.simple_tag(rounding.note, name="rounding_note")


@register.filter
def estimate(amount: float | None, run: Run) -> str:
    return rounding.Rounding.of(run).money(amount)


@register.filter
def payment(amount: float) -> str:
    return formats.number(rounding.down(amount))


@register.filter
def short_payment(amount: float, run: Run) -> str:
    shown = rounding.Rounding.of(run)
    return shown.money(shown.payment(amount))
