"""Short names for numpy arrays of each element type, for annotations."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Float32s = NDArray[np.float32]
Flags = NDArray[np.bool_]
Codes = NDArray[np.uint8]  # encoded letters, or other numbers that fit a byte
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
