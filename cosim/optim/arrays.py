"""Short names for array types, and their broadcasting and joining."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
_Scalar = TypeVar("_Scalar", bound=np.generic)
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


def spread_to(values: NDArray[_Scalar], shape: tuple[int, ...]) -> NDArray[_Scalar]:
    """Like `np.broadcast_to`, which takes several times as long on small arrays."""
    if values.shape == shape:
        return values
    spread = np.empty(shape, values.dtype)
    spread[...] = values
    return spread


def joined(parts: Sequence[Floats | Ints]) -> Floats:
    """Also of no parts."""
    return np.concatenate([np.zeros(0), *parts])
