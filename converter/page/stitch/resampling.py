"""Turn and shift a scan without moving or blurring its lines.

Pillow's bicubic filter makes a slanting line wobble by a tenth of a pixel, which is enough to
break it in two.
"""

import numpy as np

from converter.page.stitch.poses import Pose
from converter.runtime.arrays import Floats32, Gray
from converter.runtime.compiled import compiled

LOBES, PHASES = 3, 64
_DISTANCES = np.arange(1 - LOBES, LOBES + 1) - np.arange(PHASES + 1)[:, None] / PHASES
_LANCZOS = np.sinc(_DISTANCES) * np.sinc(_DISTANCES / LOBES)
TAPS = (_LANCZOS / _LANCZOS.sum(axis=1, keepdims=True)).astype(np.float32)


@compiled
def resampled(gray: Gray, to_part: Pose, rows: int, columns: int) -> tuple[Floats32, Floats32]:
    """A patch of the sheet as one part shows it, and how deep in the part each pixel lies."""
    patch, depths = np.zeros((rows, columns), np.float32), np.zeros((rows, columns), np.float32)
    last_row, last_column = gray.shape[0] - 1, gray.shape[1] - 1
    for row in range(rows):
        for column in range(columns):
            x = to_part[0, 0] * column + to_part[0, 1] * row + to_part[0, 2]
            y = to_part[1, 0] * column + to_part[1, 1] * row + to_part[1, 2]
            depth = min(x, y, last_column - x, last_row - y) - LOBES
            if depth <= 0:
                continue
            left, top = int(x) + 1 - LOBES, int(y) + 1 - LOBES
            across, down = int((x - int(x)) * PHASES + 0.5), int((y - int(y)) * PHASES + 0.5)
            total = np.float32(0)
            for v in range(2 * LOBES):
                line = np.float32(0)
                for u in range(2 * LOBES):
                    line += TAPS[across, u] * gray[np.uint64(top + v), np.uint64(left + u)]
                total += TAPS[down, v] * line
            patch[row, column], depths[row, column] = min(max(float(total), 0.0), 255.0), depth
    return patch, depths
