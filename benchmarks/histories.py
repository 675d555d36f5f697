"""Generated inspection histories with a known rate of ageing. They share no code with the fit."""

import numpy as np

from analysis.records import BridgeRecord, Reading

KINDS = ("stepwise", "smooth", "noisy")
FIRST_YEAR = 2000
STEP_POINTS = 4.0
READING_ERROR = 3.0
REPAIR_CHANCE = 0.03  # between two inspections; no repair is recorded


def histories(kind: str, rate: float, seed: int, bridges: int = 650, inspections: int = 7) -> list[BridgeRecord]:
    """Inspected every second year. Each bridge has its own pace, and `rate` is the mean fall in points a year."""
    random = np.random.default_rng(seed)
    records = []
    for number in range(bridges):
        fall = 2 * rate * random.gamma(10, 0.1)
        ci = random.uniform(70, 95)
        readings = []
        for visit in range(inspections):
            error = random.normal(0, READING_ERROR) if kind == "noisy" else 0.0
            readings.append(Reading(FIRST_YEAR + number % 2 + 2 * visit + 0.5, float(np.clip(ci + error, 0, 100))))
            ci -= STEP_POINTS * random.poisson(fall / STEP_POINTS) if kind == "stepwise" else fall
            if ci < 75 and random.random() < REPAIR_CHANCE:
                ci = 97.0
        records.append(BridgeRecord(f"B{number}", readings=tuple(readings)))
    return records
