"""3 x 3 convolutions by Winograd's F(4 x 4, 3 x 3) (Lavin and Gray, 2016), for training on a CPU.

It takes a quarter of the multiplications of PyTorch's own, forwards and backwards.
"""

from typing import Any

import numba
import numpy as np
import torch
from torch import Tensor, nn

from converter.runtime.arrays import Floats32

_TILE, _PATCH = 4, 6
_INPUT = np.array(
    [
        [4, 0, -5, 0, 1, 0],
        [0, -4, -4, 1, 1, 0],
        [0, 4, -4, -1, 1, 0],
        [0, -2, -1, 2, 1, 0],
        [0, 2, -1, -2, 1, 0],
        [0, 4, 0, -5, 0, 1],
    ],
    np.float32,
)
# A tile of output is the middle of its patch, hence the blank first and last columns.
_OUTPUT = np.array(
    [[0, 1, x, x * x, x**3, 0] for x in (0, 1, -1, 2, -2)] + [[0, 0, 0, 0, 1, 0]], np.float32
)
_FILTER = torch.tensor([[6, 0, 0], [-4, -4, -4], [-4, 4, -4], [1, 2, 4], [1, -2, 4], [0, 0, 24]])
_FILTER_2D = torch.einsum("ia,jb->jiab", _FILTER / 24, _FILTER / 24).reshape(_PATCH**2, 9)


class WinogradConv2d(nn.Conv2d):  # type: ignore[misc]
    """An ordinary convolution outside training, so that it exports as one.

    Also under autocast: bfloat16 is too coarse for these transforms, and faster without them.
    """

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__(inputs, outputs, 3, padding=1, bias=False)

    def forward(self, features: Tensor) -> Tensor:
        if not self.training or torch.is_autocast_enabled("cpu"):
            return super().forward(features)
        filters = _FILTER_2D @ self.weight.reshape(-1, 9).T
        return _Convolve.apply(features, filters.view(-1, self.out_channels, self.in_channels))


class _Convolve(torch.autograd.Function):  # type: ignore[misc]
    @staticmethod
    def forward(context: Any, features: Tensor, filters: Tensor) -> Tensor:
        patches = _to_patches(features, _INPUT)
        context.save_for_backward(patches, filters)
        return _from_patches(patches @ filters.mT, _OUTPUT, features.shape)

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, Tensor]:
        patches, filters = context.saved_tensors
        tiles = _to_patches(gradient, _OUTPUT)
        return _from_patches(tiles @ filters, _INPUT, gradient.shape), tiles.mT @ patches


def _to_patches(features: Tensor, matrix: Floats32) -> Tensor:
    """From (image, channel, row, column) to (place in the patch, patch, channel)."""
    images, channels, rows, columns = features.shape
    down, across = -(-rows // _TILE), -(-columns // _TILE)
    padded = torch.zeros(_TILE * down + 2, _TILE * across + 2, images, channels)
    padded[1 : rows + 1, 1 : columns + 1] = features.detach().permute(2, 3, 0, 1)
    bands = _spread(padded.numpy().reshape(1, len(padded), -1), matrix)
    patches = _spread(bands.reshape(_PATCH * down, -1, images * channels), matrix)
    return torch.from_numpy(patches).view(_PATCH**2, -1, channels)


def _from_patches(patches: Tensor, matrix: Floats32, shape: tuple[int, ...]) -> Tensor:
    """The adjoint of `_to_patches`."""
    images, _, rows, columns = shape
    down, across = -(-rows // _TILE), -(-columns // _TILE)
    bands = _collect(patches.numpy().reshape(_PATCH, _PATCH * down, across, -1), matrix)
    padded = torch.from_numpy(_collect(bands.reshape(_PATCH, 1, down, -1), matrix))
    features = padded.view(_TILE * down + 2, _TILE * across + 2, images, -1)
    features = features[1 : rows + 1, 1 : columns + 1].permute(2, 3, 0, 1)
    return features.contiguous(memory_format=torch.channels_last)


@numba.njit(cache=True, fastmath=True)  # type: ignore[untyped-decorator]
def _spread(source: Floats32, matrix: Floats32) -> Floats32:
    """Multiply each window of six along the middle axis by the matrix."""
    lines, tiles, length = source.shape[0], source.shape[1] // _TILE, source.shape[2]
    result = np.empty((_PATCH, lines, tiles, length), np.float32)
    for line in range(lines):
        for tile in range(tiles):
            v = source[line, _TILE * tile : _TILE * tile + _PATCH]
            for row in range(_PATCH):
                a, b, c, d, e, f = matrix[row]
                for n in range(length):
                    result[row, line, tile, n] = (
                        a * v[0, n]
                        + b * v[1, n]
                        + c * v[2, n]
                        + d * v[3, n]
                        + e * v[4, n]
                        + f * v[5, n]
                    )
    return result


@numba.njit(cache=True, fastmath=True)  # type: ignore[untyped-decorator]
def _collect(source: Floats32, matrix: Floats32) -> Floats32:
    """The adjoint of `_spread`."""
    _, lines, tiles, length = source.shape
    result = np.zeros((lines, _TILE * tiles + 2, length), np.float32)
    for line in range(lines):
        for tile in range(tiles):
            v0, v1, v2 = source[0, line, tile], source[1, line, tile], source[2, line, tile]
            v3, v4, v5 = source[3, line, tile], source[4, line, tile], source[5, line, tile]
            for column in range(_PATCH):
                a, b, c, d, e, f = matrix[:, column]
                if a or b or f:
                    out = result[line, _TILE * tile + column]
                    for n in range(length):
                        out[n] += (
                            a * v0[n] + b * v1[n] + c * v2[n] + d * v3[n] + e * v4[n] + f * v5[n]
                        )
    return result
