"""Insert a run's many rows a column at a time. `bulk_create` would spend most of its time making model instances."""

import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any

from django.db import connection, models

_as_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def _stored_values(field: models.Field, columns: Mapping[str, Sequence[Any]], count: int) -> Iterable[Any]:
    prepare = _as_json if isinstance(field, models.JSONField) else field.get_prep_value
    if field.attname in columns:
        return map(prepare, columns[field.attname])
    return repeat(prepare(field.get_default()), count)


def insert_columns(model: type[models.Model], count: int, /, **columns: Sequence[Any]) -> None:
    """Inserts `count` rows, in order, of numbers, text, bytes and JSON. A field that is left out has its default."""
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    if unknown := set(columns) - {field.attname for field in fields}:
        raise TypeError(f"{model.__name__} has no field {min(unknown)}.")
    quoted = connection.ops.quote_name
    names = ", ".join(quoted(str(field.column)) for field in fields)
    places = ", ".join(["%s"] * len(fields))
    rows = list(zip(*(_stored_values(field, columns, count) for field in fields), strict=True))
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {quoted(model._meta.db_table)} ({names}) VALUES ({places})", rows)
