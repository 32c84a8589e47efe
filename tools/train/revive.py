"""Take up training from an exported model, whose checkpoint need not be kept."""

from pathlib import Path

import onnx
import torch
from torch import Tensor, nn

USUAL_WEIGHT = 0.06  # the root mean square in a trained layer, on which a step's effect depends
FOLDED, DEQUANTISED = "onnx::Conv", "_DequantizeLinear_Output"  # in the names of weights


def revive(network: nn.Module, model: Path, images: Tensor) -> None:
    """Export folds each normalisation into its convolution. Usual `images` part them again."""
    graph = onnx.load(model).graph
    stored = {
        each.name: torch.tensor(onnx.numpy_helper.to_array(each)) for each in graph.initializer
    }
    for node in graph.node:
        if node.op_type == "DequantizeLinear" and node.input[0] in stored:
            whole, scale = stored[node.input[0]], stored[node.input[1]]
            stored[node.output[0]] = whole * scale.reshape(-1, *[1] * (whole.ndim - 1))
    named = {name.removesuffix(DEQUANTISED).removeprefix("network."): name for name in stored}
    network.load_state_dict({own: stored[name] for own, name in named.items()}, strict=False)
    folded = [
        node.input[1:]
        for node in graph.node
        if node.op_type == "Conv" and node.input[1].startswith(FOLDED)
    ]
    pending = iter([stored[name] for name in names] for names in folded)

    def unfold(layer: nn.Sequential, inputs: tuple[Tensor]) -> None:
        (weight, bias), convolution, norm = next(pending), layer[0], layer[1]
        gain = weight.square().mean((1, 2, 3)).sqrt().clamp(min=1e-9) / USUAL_WEIGHT
        convolution.weight.copy_(weight / gain[:, None, None, None])
        variance, mean = torch.var_mean(convolution(*inputs), (0, 2, 3))
        norm.running_mean.copy_(mean)
        norm.running_var.copy_(variance)
        norm.weight.copy_(gain * (variance + norm.eps).sqrt())
        norm.bias.copy_(bias + gain * mean)

    hooks = [
        layer.register_forward_pre_hook(unfold)
        for layer in network.modules()
        if isinstance(layer, nn.Sequential)
        if any(isinstance(part, nn.BatchNorm2d) for part in layer)
    ]
    with torch.no_grad():
        network.eval()(images)
    network.train()
    for hook in hooks:
        hook.remove()
