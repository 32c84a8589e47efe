"""Give a network 8-bit convolutions: python -m tools.train.quantise music|ink EXPORTED SHIPPED

They take about half the time. The first layer and the heads stay in floats.
"""

import logging
from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

import click
import numpy as np
import onnx
from numpy.typing import NDArray
from onnxruntime import quantization
from scipy import ndimage

from converter.music.layout import flatten
from converter.page.load import load_page
from converter.symbols.detector import GRID_PIXELS

SAMPLE = Path(__file__).parents[2] / "samples" / "minuet.jpg"
QUANTISED = "Conv", "Add", "Relu", "Resize"
FIRST_LAYER_NODES = 2
GENERATED_PAGES = 24

Feed = dict[str, NDArray[Any]]


class Recipe(NamedTuple):
    body: Callable[[list[str]], Iterable[str]]  # of the names of all nodes
    pages: Callable[[], Iterator[Feed]]  # which set the range of each layer


class _Pages:
    def __init__(self, pages: Iterator[Feed]) -> None:
        self._pages = pages

    def get_next(self) -> Feed | None:
        return next(self._pages, None)


def quantise(recipe: Recipe, exported: Path, shipped: Path) -> None:
    nodes = [node.name for node in onnx.load(exported).graph.node if node.op_type in QUANTISED]
    logging.disable(logging.WARNING)  # advice to fold constants, which exporting has done
    quantization.quantize_static(
        exported,
        shipped,
        _Pages(recipe.pages()),
        per_channel=True,
        reduce_range=True,  # or sums overflow on processors without VNNI
        activation_type=quantization.QuantType.QUInt8,
        nodes_to_quantize=list(recipe.body(nodes))[FIRST_LAYER_NODES:],
    )


def _before_the_maps(nodes: list[str]) -> Iterable[str]:
    return takewhile(lambda name: "/maps/" not in name, nodes)


def _between_the_heads(nodes: list[str]) -> Iterable[str]:
    last = max(index for index, name in enumerate(nodes) if name.startswith("/decoders"))
    return (name for name in nodes[: last + 1] if not name.startswith(("/pose", "/context")))


def _generated_drawings() -> Iterator[Feed]:
    from tools.synth.drawings.page import generate_page

    for seed in range(GENERATED_PAGES):
        yield {"darkness": generate_page(seed).darkness[None, None]}


def _prints_of_the_sample() -> Iterator[Feed]:
    """As it is, in black and white, and heavily inked."""
    (flat,) = flatten(load_page(SAMPLE))
    rows, columns = (side - side % GRID_PIXELS for side in flat.gray.shape)
    gray = flat.gray[:rows, :columns]
    for page in (
        gray,
        np.where(gray < 160, 0, 255).astype(np.uint8),
        ndimage.minimum_filter(gray, 2),
    ):
        yield {"gray": np.ascontiguousarray(page)}


RECIPES = {
    "music": Recipe(_before_the_maps, _prints_of_the_sample),
    "ink": Recipe(_between_the_heads, _generated_drawings),
}


@click.command(help=__doc__)
@click.argument("network", type=click.Choice(list(RECIPES)))
@click.argument("exported", type=click.Path(exists=True, path_type=Path))
@click.argument("shipped", type=Path)
def main(network: str, exported: Path, shipped: Path) -> None:
    quantise(RECIPES[network], exported, shipped)


if __name__ == "__main__":
    main()
