"""Running a trained symbol detector over an image of any size."""

import threading
from collections.abc import Iterator
from itertools import pairwise, product
from pathlib import Path

import numpy as np

from converter.runtime.arrays import Gray
from converter.runtime.compiled import compiled
from converter.runtime.networks import open_network
from converter.runtime.parallel import thread_count
from converter.symbols.evidence import Evidence
from converter.symbols.peaks import Peaks, to_candidates
from converter.symbols.vocabulary import Vocabulary

VOCABULARY_KEY = "vocabulary"  # in the model's metadata
TILE_PIXELS = 1024  # the longest side; twice this saves 4% of the time and takes 250 MB more
HALO_PIXELS = 112  # seen around a tile: as far as the network looks
GRID_PIXELS = 16  # the network's coarsest cell; tiles that keep to it agree with one another


class Detector:
    """A model from `tools.train.detector.export`. One instance may serve many threads at once."""

    def __init__(self, model: Path) -> None:
        self._session = open_network(model, thread_count(), pools_memory=False)
        facts = self._session.get_modelmeta().custom_metadata_map
        self.vocabulary = Vocabulary.from_json(facts[VOCABULARY_KEY])
        self._turn = threading.Lock()  # one tile keeps every core busy; two only double the memory

    def detect(self, gray: Gray, tile: int = TILE_PIXELS) -> Evidence:
        """Read an image, dark on light, at the scale that the model was trained for."""
        if gray.ndim != 2 or gray.dtype != np.uint8 or not gray.size:
            raise ValueError(f"expected rows of 8-bit grey, not {gray.dtype} of shape {gray.shape}")
        rows, columns = gray.shape
        padded = np.pad(
            gray, [(0, -side % GRID_PIXELS) for side in gray.shape], constant_values=255
        )
        masks = {name: np.zeros(padded.shape, np.uint8) for name in self.vocabulary.masks}
        found = []
        for down, across in product(*(_spans(side, tile) for side in padded.shape)):
            top, left = max(0, down.start - HALO_PIXELS), max(0, across.start - HALO_PIXELS)
            seen = padded[top : down.stop + HALO_PIXELS, left : across.stop + HALO_PIXELS]
            with self._turn:
                *readings, shades = self._session.run(None, {"gray": np.ascontiguousarray(seen)})
            peaks = Peaks(*readings).moved(left, top)
            found.append(peaks.within(_clipped(down, rows), _clipped(across, columns)))
            own = np.s_[
                down.start - top : down.stop - top, across.start - left : across.stop - left
            ]
            for mask, shade in zip(masks.values(), shades, strict=True):
                mask[down, across] = _doubled(shade)[own]
        return Evidence(
            to_candidates(Peaks.joined(found), self.vocabulary),
            {name: np.ascontiguousarray(mask[:rows, :columns]) for name, mask in masks.items()},
        )


def _spans(length: int, longest: int) -> Iterator[slice]:
    """As few spans as will do, of about one size, on the grid."""
    count, cells = -(-length // longest), length // GRID_PIXELS
    edges = (GRID_PIXELS * (cells * index // count) for index in range(count + 1))
    return (slice(*pair) for pair in pairwise(edges))


def _clipped(span: slice, length: int) -> slice:
    return slice(span.start, min(span.stop, length))


@compiled
def _doubled(shade: Gray) -> Gray:
    """Bilinear enlargement, in a tenth of Pillow's time."""
    rows, columns = shade.shape
    large = np.empty((2 * rows, 2 * columns), np.uint8)
    line = np.empty(columns + 2, np.int32)
    for y in range(2 * rows):
        neighbour = min(max(y // 2 + 2 * (y % 2) - 1, 0), rows - 1)
        for x in range(columns):
            line[x + 1] = 3 * shade[y // 2, x] + shade[neighbour, x]
        line[0], line[columns + 1] = line[1], line[columns]
        for x in range(columns):
            large[y, 2 * x] = (3 * line[x + 1] + line[x] + 8) >> 4
            large[y, 2 * x + 1] = (3 * line[x + 1] + line[x + 2] + 8) >> 4
    return large
