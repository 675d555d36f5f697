"""Counter-based random numbers (SplitMix64's output function).

A draw is a pure function of its stream and its number. A bridge's result therefore cannot depend on
the threads, on the other bridges, or on how many years are simulated.
"""

import hashlib

import numpy as np
from scipy.special import ndtri

from analysis.compute import kernel

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_NORMAL_BITS = 14
# Equally likely slices of the normal law: 16,384 of them resolve all that 10,000 lives can see.
NORMAL_QUANTILES = ndtri((np.arange(2**_NORMAL_BITS) + 0.5) / 2**_NORMAL_BITS)


def stream(seed: int, *names: object) -> np.uint64:
    """The stream of one purpose, such as one hazard of one bridge."""
    digest = hashlib.blake2b(repr((int(seed), *map(str, names))).encode(), digest_size=8).digest()
    return np.uint64(int.from_bytes(digest, "little"))


@kernel
def bits(source: np.uint64, number: int) -> np.uint64:
    """64 random bits, which also serve as a stream of their own."""
    z = source + np.uint64(number + 1) * _GOLDEN
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def uniform(source: np.uint64, number: int) -> float:
    """Strictly between 0 and 1."""
    return (float(np.int64(bits(source, number) >> np.uint64(12))) + 0.5) * 2.0**-52


@kernel
def normal_slice(source: np.uint64, number: int) -> int:
    """A random index into NORMAL_QUANTILES."""
    return int(bits(source, number) >> np.uint64(64 - _NORMAL_BITS))
