"""Give the music detector 8-bit convolutions: python -m tools.train.quantise EXPORTED SHIPPED

They take about half the time. The first layer, the heads and the reader stay in floats.
"""

import logging
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

import click
import numpy as np
import onnx
from onnxruntime import quantization
from scipy import ndimage

from converter.music.layout import flatten
from converter.page.load import load_page
from converter.runtime.arrays import Gray
from converter.symbols.detector import GRID_PIXELS

SAMPLE = Path(__file__).parents[2] / "samples" / "minuet.jpg"
QUANTISED = "Conv", "Add", "Relu", "Resize"
FIRST_HEAD = "/maps/"
FIRST_LAYER_NODES = 2


def quantise(exported: Path, shipped: Path) -> None:
    body = takewhile(lambda node: FIRST_HEAD not in node.name, onnx.load(exported).graph.node)
    names = [node.name for node in body if node.op_type in QUANTISED]
    logging.disable(logging.WARNING)  # advice to fold constants, which exporting has done
    quantization.quantize_static(
        exported,
        shipped,
        _Pages(),
        per_channel=True,
        reduce_range=True,  # or sums overflow on processors without VNNI
        activation_type=quantization.QuantType.QUInt8,
        nodes_to_quantize=names[FIRST_LAYER_NODES:],
    )


class _Pages:
    """What sets the range of each layer."""

    def __init__(self) -> None:
        self._pages = _prints_of_the_sample()

    def get_next(self) -> dict[str, Gray] | None:
        page = next(self._pages, None)
        return None if page is None else {"gray": np.ascontiguousarray(page)}


def _prints_of_the_sample() -> Iterator[Gray]:
    """As it is, in black and white, and heavily inked."""
    (flat,) = flatten(load_page(SAMPLE))
    rows, columns = (side - side % GRID_PIXELS for side in flat.gray.shape)
    gray = flat.gray[:rows, :columns]
    yield gray
    yield np.where(gray < 160, 0, 255).astype(np.uint8)
    yield ndimage.minimum_filter(gray, 2)


@click.command(help=__doc__)
@click.argument("exported", type=click.Path(exists=True, path_type=Path))
@click.argument("shipped", type=Path)
def main(exported: Path, shipped: Path) -> None:
    quantise(exported, shipped)


if __name__ == "__main__":
    main()
