"""A grey picture at another size, on all cores."""

import numpy as np
from PIL import Image

from converter.runtime.arrays import Gray
from converter.runtime.parallel import in_spans


def resized(gray: Gray, zoom: float, roughly: bool = False) -> Gray:
    """`roughly` first takes the means of whole blocks, which is quicker for a large reduction."""
    rows, columns = gray.shape
    height, width = (max(round(zoom * side), 1) for side in gray.shape)
    blocks = max(columns // width * roughly, 1), max(rows // height * roughly, 1)
    image = Image.fromarray(gray)
    image = image.reduce(blocks) if max(blocks) > 1 else image
    right, step = columns / blocks[0], rows / blocks[1] / height
    method = Image.Resampling.BICUBIC if zoom > 1 else Image.Resampling.HAMMING

    def band(top: int, bottom: int) -> Gray:
        box = 0, top * step, right, min(bottom * step, image.height)
        return np.asarray(image.resize((width, bottom - top), method, box))

    return np.concatenate(in_spans(band, height))
