"""Start a network from an exported recogniser of drawings. Its own alphabet may be another."""

from collections.abc import Sequence
from pathlib import Path

import onnx
import torch
from torch import Tensor, nn

from tools.synth.lettering.alphabet import CHARACTERS
from tools.train.recogniser.network import Network

KERNEL_SPREAD = 0.08  # a normalised layer learns at the right rate with weights of this size
NEW_CHARACTER_BIAS = -4.0  # or those that it has never seen would be read everywhere


@torch.no_grad()  # type: ignore[untyped-decorator]
def inherit(network: Network, characters: Sequence[str], model: Path, strip: Tensor) -> None:
    """Exporting folded each normalisation into its convolution. `strip` shows how to part them."""
    stored = {
        each.name.removesuffix(" stored").removeprefix("0."): torch.tensor(
            onnx.numpy_helper.to_array(each)
        ).float()
        for each in onnx.load(model).graph.initializer
    }
    folded = [weights for name, weights in stored.items() if "Conv_" in name]
    for layer, kernel, bias in zip(network.pixels, folded[::2], folded[1::2], strict=True):
        convolution, norm, _ = layer
        sums = nn.functional.conv2d(strip, kernel, bias, convolution.stride, convolution.padding)
        spread = kernel.std((1, 2, 3), keepdim=True).clamp(min=1e-6)
        convolution.weight.copy_(kernel * KERNEL_SPREAD / spread)
        norm.weight.copy_(sums.std((0, 2, 3)))
        norm.bias.copy_(sums.mean((0, 2, 3)))
        strip = sums.relu()
    matrices = (weights for name, weights in stored.items() if "MatMul_" in name)
    linears = (each for each in network.modules() if isinstance(each, nn.Linear))
    for linear, matrix in zip(linears, matrices, strict=True):
        linear.weight.copy_(matrix.T)
    parts, biases = stored.pop("parts"), stored.pop("bias")
    network.load_state_dict(stored, strict=False)
    _copy_shared(network.parts, network.part_names, parts, Network(CHARACTERS).part_names)
    network.bias.fill_(NEW_CHARACTER_BIAS)
    _copy_shared(network.bias, ["", *characters], biases, ["", *CHARACTERS])


def _copy_shared(new: Tensor, new_names: list[str], old: Tensor, old_names: list[str]) -> None:
    for name in set(new_names) & set(old_names):
        new[new_names.index(name)] = old[old_names.index(name)]
