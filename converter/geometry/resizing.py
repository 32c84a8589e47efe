"""A grey picture at another size, on all cores."""

import numpy as np
from PIL import Image

from converter.runtime.arrays import Gray
from converter.runtime.parallel import in_spans

BAND_COLUMNS = 1024


def resized(gray: Gray, zoom: float, roughly: bool = False) -> Gray:
    """`roughly` first takes the means of whole blocks, which is quicker for a large reduction."""
    rows, columns = gray.shape
    height, width = (max(round(zoom * side), 1) for side in gray.shape)
    blocks = max(columns // width * roughly, 1), max(rows // height * roughly, 1)
    image = Image.fromarray(gray)
    image = image.reduce(blocks) if max(blocks) > 1 else image
    method = Image.Resampling.BICUBIC if zoom > 1 else Image.Resampling.HAMMING

    # Each pass is cut across its own direction, so that the bands leave no trace.
    def narrowed(top: int, bottom: int) -> Gray:
        box = 0, top, columns / blocks[0], bottom
        return np.asarray(image.resize((width, bottom - top), method, box))

    def lowered(left: int, right: int) -> Gray:
        box = left, 0, right, rows / blocks[1]
        return np.asarray(narrow.resize((right - left, height), method, box))

    narrow = Image.fromarray(np.concatenate(in_spans(narrowed, image.height)))
    return np.hstack(in_spans(lowered, width, BAND_COLUMNS))
