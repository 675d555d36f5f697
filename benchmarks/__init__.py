"""Measurements against baselines. `python -m benchmarks` runs them all."""
