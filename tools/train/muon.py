"""Muon (Jordan and others, 2024): momentum, orthogonalised, for the hidden weight matrices.

PyTorch's own takes no convolutions and works in bfloat16, which many processors only emulate.
"""

from collections.abc import Iterable

import torch
from torch import Tensor

MOMENTUM = 0.93
STEP_RMS = 0.18
REWHITEN_EVERY_STEPS = 4  # the momentum turns slowly, and its whitening is dear
_QUINTIC = (3.4445, -4.7750, 2.0315)


class Muon(torch.optim.Optimizer):  # type: ignore[misc]
    """Steps are scaled to the size of AdamW's, so that the two can share a learning rate."""

    def __init__(self, weights: Iterable[Tensor], weight_decay: float) -> None:
        super().__init__(weights, {"lr": 0.0, "weight_decay": weight_decay})
        self._steps = 0

    def step(self) -> None:
        is_due = self._steps % REWHITEN_EVERY_STEPS == 0
        self._steps += 1
        for group in self.param_groups:
            for weight in group["params"]:
                state = self.state[weight]
                if not state:
                    state["velocity"] = torch.zeros_like(weight)
                velocity = state["velocity"].mul_(MOMENTUM).add_(weight.grad)
                push = weight.grad.add(velocity, alpha=MOMENTUM).flatten(1)
                is_tall = push.shape[0] > push.shape[1]
                if is_due:
                    state["whitening"] = _whitening(push.T if is_tall else push)
                update = push @ state["whitening"] if is_tall else state["whitening"] @ push
                size = STEP_RMS * update.numel() ** 0.5 / (update.norm().item() + 1e-20)
                weight.data.mul_(1 - group["lr"] * group["weight_decay"])
                weight.data.add_(update.reshape(weight.shape), alpha=-group["lr"] * size)


def _whitening(matrix: Tensor) -> Tensor:
    """What makes a wide matrix's rows orthonormal: Newton-Schulz steps on its Gram matrix."""
    a, b, c = _QUINTIC
    gram = matrix @ matrix.T
    norm = gram.norm() + 1e-20  # bounds the largest squared singular value
    gram /= norm
    identity = torch.eye(len(gram))
    product = identity / norm.sqrt()
    for _ in range(4):
        factor = torch.addmm(a * identity + b * gram, gram, gram, alpha=c)
        product = factor @ product
        gram = factor @ gram @ factor
    return product
