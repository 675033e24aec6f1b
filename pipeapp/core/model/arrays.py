"""Names for the array types that the core passes around."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


def edges_of(sizes: Ints) -> Ints:
    """Gives where each of some consecutive stretches begins, and lastly where they end."""
    return np.concatenate(([0], np.cumsum(sizes))).astype(np.int64)
