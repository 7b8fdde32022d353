"""Checking the arrays of stored units."""

import numpy as np


def expect(
    name: str,
    array: np.ndarray,
    shape: tuple[int, ...],
    dtype: str,
    within: tuple[float, float] | None = None,
) -> None:
    """Raises ValueError unless the array is of this shape and type, and within these limits."""
    if array.shape != shape or array.dtype != dtype:
        raise ValueError(f"its {name} data has the wrong shape or type")
    if within and array.size:
        # numpy compares half-precision numbers slowly; a block at a time keeps the copy small.
        for block in np.array_split(array.ravel(), array.size // 2**18 + 1):
            values = block.astype(np.float64)
            if not within[0] <= values.min() <= values.max() <= within[1]:
                raise ValueError(f"its {name} data is out of range")
