"""Names for the arrays that stages hand to one another.

Kernels take their signatures from these: `Gray` and `Mask` have two axes, and the others one
unless they are annotated with more.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Gray = NDArray[np.uint8]  # (rows, columns); 0 is black
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]
Floats32 = NDArray[np.float32]
Indices = NDArray[np.int64]
SmallIndices = NDArray[np.int32]  # where there is one for each sample of a page
Points = NDArray[np.complex128]  # x + iy

Bytes = Annotated[Gray, 1]
Flags = Annotated[Mask, 1]
Table = Annotated[Floats, 2]
Image32 = Annotated[Floats32, 2]
