"""What a parameter may hold, with its unit and source. Forms and docs are built from these rules."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from analysis.errors import InputError

ASSUMED = "assumed"
Table = tuple[tuple[Any, ...], ...]


class ParameterError(InputError):
    def __init__(self, name: str, template: str, /, **details: object) -> None:
        super().__init__(template, **details)
        self.name = name

    def __str__(self) -> str:
        return f"{self.name}: {super().__str__()}"


@dataclass(frozen=True)
class Column:
    name: str
    low: float = 0.0
    high: float = math.inf
    kind: Literal["number", "integer", "text"] = "number"
    may_be_blank: bool = False  # for text


@dataclass(frozen=True)
class Rule:
    kind: Literal["number", "integer", "flag", "choice", "table"]
    source: str
    unit: str = ""
    low: float = 0.0
    high: float = math.inf
    choices: tuple[str, ...] = ()
    columns: tuple[Column, ...] = ()
    rows: tuple[int, int] = (1, 500)
    key_columns: int = 1  # leading columns that identify a row; rows are sorted by numeric keys

    def clean(self, name: str, value: object) -> Any:
        if self.kind == "table":
            return self._clean_table(name, value)
        if self.kind in ("number", "integer"):
            return _clean_cell(name, Column(name, self.low, self.high, self.kind), value)
        allowed = (True, False) if self.kind == "flag" else self.choices
        if not isinstance(value, bool | str) or value not in allowed:
            raise ParameterError(name, "%(value)s is not one of %(allowed)s.", value=value, allowed=_listed(allowed))
        return value

    def _clean_table(self, name: str, value: object) -> Table:
        least, most = self.rows
        if not isinstance(value, list | tuple) or not least <= len(value) <= most:
            raise ParameterError(name, "The table needs %(least)s to %(most)s rows.", least=least, most=most)
        rows = []
        for number, row in enumerate(value, start=1):
            if not isinstance(row, list | tuple) or len(row) != len(self.columns):
                raise ParameterError(name, "Row %(row)s needs %(count)s values.", row=number, count=len(self.columns))
            rows.append(tuple(_clean_cell(name, column, cell) for column, cell in zip(self.columns, row, strict=True)))
        if self.key_columns:
            keys = [row[: self.key_columns] for row in rows]
            if repeated := next((key for key in keys if keys.count(key) > 1), None):
                raise ParameterError(name, "%(value)s stands in two rows.", value=_listed(repeated))
            if self.columns[0].kind != "text":
                rows.sort()
        return tuple(rows)


def _listed(values: tuple[object, ...]) -> str:
    return ", ".join(map(str, values))


def _clean_cell(name: str, column: Column, value: object) -> float | int | str:
    if column.kind == "text":
        if not isinstance(value, str) or not (value.strip() or column.may_be_blank) or not value.isprintable():
            raise ParameterError(name, "Every row needs a name.")
        return value.strip()
    if isinstance(value, bool) or not isinstance(value, int | float) or not column.low <= value <= column.high:
        raise ParameterError(
            name,
            "%(value)s is not a number from %(low)s to %(high)s.",
            value=value,
            low=f"{column.low:,.10g}",
            high=f"{column.high:,.10g}",
        )
    if column.kind == "number":
        return float(value)
    if value != int(value):
        raise ParameterError(name, "%(value)s is not a whole number.", value=value)
    return int(value)
