"""The change log in words."""

from typing import Any

from django.apps import apps
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeplan import formats
from bridgeplan.listing import Column
from bridgeplan.models import Change

LONGEST_VALUE = 200
# For what a change can hold besides its model's own fields. Apps add theirs.
VALUE_LABELS: dict[str, Any] = {
    "section": _("section"),
    "districts": _("districts"),
    "extra": _("Other columns"),
    "created": _("Created"),
    "updated": _("Changed"),
    "username": _("User name"),
}


def described(change: Change) -> str:
    fields = {field.name: field for field in apps.get_model(change.model)._meta.fields}

    def shown(name: str, value: Any) -> str:
        if name in fields and fields[name].choices and value:
            value = dict(fields[name].flatchoices).get(value, value)
        text = formats.plain(value)
        return text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}…"

    def line(name: str) -> str:
        label = VALUE_LABELS.get(name) or (fields[name].verbose_name if name in fields else name)
        sides = [shown(name, values.get(name)) for values in (change.before, change.after) if values]
        return f"{label}: {' → '.join(sides)}"

    return "; ".join(map(line, {**change.before, **change.after}))


def _record(change: Change) -> str:
    return f"{capfirst(apps.get_model(change.model)._meta.verbose_name)}: {change.label}"


def history_columns() -> list[Column]:
    return [
        Column(gettext("Time"), lambda change: formats.moment(change.at)),
        Column(gettext("User"), "author"),
        Column(gettext("Action"), lambda change: change.get_action_display()),
        Column(gettext("Record"), _record, css="wrap"),
        Column(gettext("Change"), described, css="wrap"),
    ]
