"""Fields of a dataclass of parameters. Each carries its rule: the range, the unit and the source."""

from dataclasses import field
from typing import Any

from analysis.parameter_rules import ASSUMED, Column, Rule, Table


def number(default: float, low: float, high: float, unit: str = "", source: str = ASSUMED) -> Any:
    return field(default=default, metadata={"rule": Rule("number", source, unit, low, high)})


def integer(default: int, low: int, high: int, unit: str = "", source: str = ASSUMED) -> Any:
    return field(default=default, metadata={"rule": Rule("integer", source, unit, low, high)})


def flag(default: bool, source: str = ASSUMED) -> Any:
    return field(default=default, metadata={"rule": Rule("flag", source)})


def choice(*choices: str, source: str = ASSUMED) -> Any:
    return field(default=choices[0], metadata={"rule": Rule("choice", source, choices=choices)})


def table(default: Table, source: str, *columns: Column, rows: tuple[int, int] = (1, 500), keys: int = 1) -> Any:
    return field(
        default=default, metadata={"rule": Rule("table", source, columns=columns, rows=rows, key_columns=keys)}
    )
