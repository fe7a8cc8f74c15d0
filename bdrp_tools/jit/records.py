"""The kernels' types: arrays of records, whose fields they read by name, and plain values of one width."""

from typing import Any

import numpy as np

Record = Any  # one element of such an array
unsigned: Any = np.uintp  # as an index, it spares the test for a negative one
whole: Any = np.int64  # for a literal or a narrow argument, for which numba would compile the callee again
flag: Any = np.bool_  # the same, for True or False


def record_of(*integers: str, real: tuple[str, ...] = ()) -> np.dtype:
    """With these 32-bit integers, and the `real` ones as 64-bit floats."""
    return np.dtype(
        [(field, np.float64) for field in real] + [(field, np.int32) for field in integers], align=True
    )
