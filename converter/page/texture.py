"""Tell noise and screened pictures from line work, before minutes are spent on tracing them."""

import numpy as np

from converter.page.components import find_components
from converter.runtime.arrays import Mask

SAMPLE_STEP = 7  # rows or columns; prime, so that it falls in step with no screen
# Edges to a pixel, along the usual row and column. Noise has 0.5; a crowded, coarse plan 0.06.
TEXTURE_EDGES = 0.2
# Fine graph paper has as many edges, but is all of one piece.
FEWEST_SPECKS, PIXELS_A_SPECK = 100, 2000


def is_texture(ink: Mask) -> bool:
    if any(_usual_edges(each) < TEXTURE_EDGES for each in (ink, ink.T)):
        return False
    return len(find_components(ink).areas) >= max(FEWEST_SPECKS, ink.size / PIXELS_A_SPECK)


def _usual_edges(ink: Mask) -> float:
    rows = ink[::SAMPLE_STEP]
    return float(np.median(np.count_nonzero(np.diff(rows), axis=1)) / ink.shape[1])
