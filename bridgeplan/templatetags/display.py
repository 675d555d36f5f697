"""Filters and tags that every template has."""

from typing import Any

from django import template
from django.apps import apps
from django.template.context import Context
from django.utils.safestring import mark_safe

from bridgeplan import formats

register = template.Library()
for _format in (
    formats.year,
    formats.day,
    formats.moment,
    formats.number,
    formats.plain,
    formats.money,
    formats.percent,
):
    register.filter(_format.__name__, _format)


@register.simple_tag(takes_context=True)
def navigation(context: Context) -> dict[str, Any]:
    """The districts of the switcher, and the one that the menu leads into: the page's, else the last one seen."""
    request = context["request"]
    everywhere: Any = apps.get_model("bridges", "District")._default_manager
    districts = list(everywhere.visible_to(request.user).planned().only("name", "is_sample"))
    shown = context.get("district") if context.get("district") in districts else None
    wanted = shown.pk if shown else request.session.get("district")
    current = next((district for district in districts if district.pk == wanted), districts[0] if districts else None)
    if shown and request.session.get("district") != wanted:
        request.session["district"] = wanted
    return {"districts": districts, "district": current}


@register.simple_tag(takes_context=True)
def here(context: Context, name: str) -> str:
    return mark_safe('aria-current="page"') if context.get("menu") == name else ""


@register.filter
def pairs(values: dict[str, Any]) -> list[tuple[str, Any]]:
    """`values.items` in a template would find a user's column named "items" first."""
    return list(values.items())
