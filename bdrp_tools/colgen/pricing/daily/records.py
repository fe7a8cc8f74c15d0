"""Arrays of records, whose fields the kernels read by name."""

from typing import Any

import numpy as np

Record = Any  # one element of such an array


def record_of(*whole: str, real: str = "") -> np.dtype:
    """With these 32-bit integers, and perhaps one 64-bit float."""
    return np.dtype([(real, np.float64)] * bool(real) + [(field, np.int32) for field in whole], align=True)
