"""The arrays that the engine passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Streams = NDArray[np.uint64]

# The second axis of every curve: from the bridge's present state, or from just after a repair.
PRESENT, REPAIRED = 0, 1


def sampling_error(share: Floats, lives: int) -> Floats:
    """The standard error of a share of simulated lives. Half a life each way keeps it above 0 at 0 and at 1."""
    centred = (np.clip(share, 0, 1) * lives + 0.5) / (lives + 1)
    return np.sqrt(centred * (1 - centred) / lives)
