"""Timing, and output as Markdown that can be pasted into the docs."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Result = TypeVar("Result")
missed: list[str] = []


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[Result, float]:
    """The result, and the least wall-clock seconds of the repeats."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return result, min(seconds)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("\n| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def target(name: str, figure: str, met: bool) -> None:
    print(f"- {'met' if met else 'MISSED'}: {name}: {figure}", flush=True)
    if not met:
        missed.append(f"{name}: {figure}")
