"""Names for the arrays that stages hand to one another."""

import numpy as np
from numpy.typing import NDArray

Gray = NDArray[np.uint8]  # (rows, columns); 0 is black
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]
Floats32 = NDArray[np.float32]
Indices = NDArray[np.int64]
SmallIndices = NDArray[np.int32]  # where there is one for each sample of a page
Points = NDArray[np.complex128]  # x + iy
