"""Names for the array types that the engine passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Streams = NDArray[np.uint64]

# The second axis of every curve: from the bridge's present state, or from just after a repair.
PRESENT, REPAIRED = 0, 1
