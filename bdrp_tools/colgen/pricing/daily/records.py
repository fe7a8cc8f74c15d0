"""Arrays of records, whose fields the kernels read by name."""

from typing import Any

import numpy as np

Record = Any  # one element of such an array


def record_of(*whole: str, real: tuple[str, ...] = ()) -> np.dtype:
    """With these 32-bit integers, and the `real` ones as 64-bit floats."""
    return np.dtype(
        [(field, np.float64) for field in real] + [(field, np.int32) for field in whole], align=True
    )
