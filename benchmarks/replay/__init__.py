"""Replay maintenance policies in a world built from Massachusetts' bridge records (docs/replay.md)."""

from pathlib import Path


def run(shared: Path) -> None:
    # Imported here, so that the simulator can be loaded without the product.
    from benchmarks.replay.comparison import compare

    compare(shared)
