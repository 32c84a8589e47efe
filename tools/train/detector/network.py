"""The detector: a small U-Net that finds peaks, and a reader that is run at the peaks alone.

Nearly all the work is done at a quarter of the image's resolution and below, where convolutions
are wide enough to be efficient; heat maps and masks are unfolded from there to half resolution.
"""

import torch
from torch import Tensor, nn
from torch.nn import functional

from converter.symbols.vocabulary import Vocabulary
from tools.train.winograd import WinogradConv2d

STRIDE = 2  # of heat maps and masks
GEOMETRY = 6  # the anchor's offset in its cell, and its distances to the box's four edges
BOX_UNIT = 8.0  # distances are learnt as asinh(pixels / BOX_UNIT)
WEAKEST_PEAK_LOGIT = -2.5  # weaker peaks are not read
_TOP, _FINE, _MIDDLE, _COARSE = 48, 40, 64, 96
_SURROUND = 16
# The reader also looks at these (row, column) offsets from the peak, in cells of 4 pixels: along
# its row and up and down its column, where the things that qualify a symbol are found.
_GLANCES = [(row, 0) for row in range(-18, 19, 2) if row] + [(0, c) for c in (-6, -4, -2, 2, 4, 6)]


def reading_sizes(vocabulary: Vocabulary) -> list[int]:
    """The parts of a reading: geometry, classes with "nothing" last, then each attribute."""
    attributes = [len(attribute.values) for attribute in vocabulary.attributes.values()]
    return [GEOMETRY, len(vocabulary.kinds) + 1, *attributes]


def _convolution(inputs: int, outputs: int, kernel: int = 3, stride: int = 1) -> nn.Sequential:
    if (kernel, stride) == (3, 1):
        return nn.Sequential(WinogradConv2d(inputs, outputs), nn.BatchNorm2d(outputs))
    layer = nn.Conv2d(inputs, outputs, kernel, stride, (kernel - 1) // 2, bias=False)
    return nn.Sequential(layer, nn.BatchNorm2d(outputs))


def _stage(inputs: int, outputs: int, kernel: int = 3, stride: int = 1) -> nn.Sequential:
    return nn.Sequential(*_convolution(inputs, outputs, kernel, stride), nn.ReLU(inplace=True))


class _Residual(nn.Module):  # type: ignore[misc]
    def __init__(self, width: int) -> None:
        super().__init__()
        self.body = nn.Sequential(_stage(width, width), _convolution(width, width))
        nn.init.constant_(self.body[1][1].weight, 0.3)

    def forward(self, features: Tensor) -> Tensor:
        return functional.relu(features + self.body(features), inplace=True)


class Network(nn.Module):  # type: ignore[misc]
    def __init__(self, vocabulary: Vocabulary) -> None:
        super().__init__()
        self.families = len(vocabulary.families)
        self.fine = nn.Sequential(_stage(1, 16, 4, 2), _stage(16, _FINE, 4, 2), _Residual(_FINE))
        self.middle = nn.Sequential(_stage(_FINE, _MIDDLE, 3, 2), _Residual(_MIDDLE))
        self.coarse = nn.Sequential(
            _stage(_MIDDLE, _COARSE, 3, 2), _Residual(_COARSE), _Residual(_COARSE)
        )
        self.coarse_up = _convolution(_COARSE, _MIDDLE, 1)
        self.middle_out = _stage(_MIDDLE, _MIDDLE)
        self.middle_up = _convolution(_MIDDLE, _FINE, 1)
        self.fine_out = _stage(_FINE, _TOP)
        self.maps = nn.Conv2d(_TOP, 4 * (self.families + len(vocabulary.masks)), 1)
        nn.init.constant_(self.maps.bias, -4.0)
        self.surround = nn.Conv2d(_TOP, _SURROUND, 1)
        self.register_buffer("glances", torch.tensor(_GLANCES), persistent=False)
        self.place = nn.Embedding(self.families * 64, 256)
        nn.init.normal_(self.place.weight, std=0.1)
        self.gathered = nn.Linear(_TOP + _FINE + _MIDDLE + _COARSE + _SURROUND * len(_GLANCES), 256)
        self.hidden = nn.Sequential(nn.LayerNorm(256), nn.ReLU(), nn.Linear(256, 256), nn.ReLU())
        self.reading = nn.Linear(256, sum(reading_sizes(vocabulary)))

    def forward(self, gray: Tensor) -> tuple[Tensor, list[Tensor]]:
        """Logits of heat maps and then masks, and the features that `read` needs."""
        fine = self.fine(1 - gray / 255)
        middle = self.middle(fine)
        coarse = self.coarse(middle)
        middle = self.middle_out(middle + _doubled(self.coarse_up(coarse)))
        top = self.fine_out(fine + _doubled(self.middle_up(middle)))
        maps = functional.pixel_shuffle(self.maps(top), 2)
        return maps, [top, fine, middle, coarse, self.surround(top)]

    def read(self, features: list[Tensor], peaks: Tensor) -> Tensor:
        """A reading for each row of (image, family, row, column) in the heat maps."""
        image, family, row, column = peaks.unbind(1)
        *levels, surround = features
        parts = [
            _at(level, image, row // cell, column // cell)
            for level, cell in zip(levels, (2, 2, 4, 8), strict=True)
        ]
        margin = max(max(glance) for glance in _GLANCES)
        rows = (row // 2 + margin)[:, None] + self.glances[:, 0]
        columns = (column // 2 + margin)[:, None] + self.glances[:, 1]
        parts.append(
            _at(functional.pad(surround, [margin] * 4), image[:, None], rows, columns).flatten(1)
        )
        place = self.place(family * 64 + row % 8 * 8 + column % 8)
        return self.reading(self.hidden(self.gathered(torch.cat(parts, 1)) + place))


def _doubled(features: Tensor) -> Tensor:
    return functional.interpolate(features, scale_factor=2.0)


def _at(features: Tensor, image: Tensor, row: Tensor, column: Tensor) -> Tensor:
    _, width, rows, columns = features.shape
    table = features.permute(0, 2, 3, 1).reshape(-1, width)
    return functional.embedding((image * rows + row) * columns + column, table)
