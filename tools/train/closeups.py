"""Train the close-up network on a folder of FIGURES with their BOXES.tsv, and write MODEL."""

import warnings
from collections import defaultdict
from pathlib import Path
from statistics import fmean

import click
import cv2
import numpy as np
import onnx
import torch
from torch import Tensor, nn
from torch.nn import functional

from converter.drawing.circuit.closeups import QUESTIONS, SIDE
from tools.synth.diagrams.closeups import Closeups
from tools.train.detector.loss import UNKNOWN
from tools.train.muon import Muon
from tools.train.revive import revive

BATCH = 48
WARM_UP_STEPS = 100
REPORT_EVERY_STEPS = 500
# Width, kernel and stride.
LAYERS = ((16, 4, 2), (32, 3, 2), (32, 3, 1), (64, 3, 2), (64, 3, 1), (96, 3, 2))
LAST_CELLS = 9
HIDDEN = 192
REVIVING_SAMPLES = 256


class Network(nn.Module):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.body, inputs = nn.Sequential(), 1
        for width, kernel, stride in LAYERS:
            convolution = nn.Conv2d(inputs, width, kernel, stride, 1, bias=False)
            self.body.extend([convolution, nn.BatchNorm2d(width), nn.ReLU(inplace=True)])
            inputs = width
        gathered = nn.Linear(inputs * LAST_CELLS, HIDDEN)
        self.body.extend([nn.Flatten(), gathered, nn.BatchNorm1d(HIDDEN), nn.ReLU()])
        self.sizes = [len(values) for values in QUESTIONS.values()]
        self.answers = nn.Linear(HIDDEN, sum(self.sizes))

    def forward(self, gray: Tensor) -> tuple[Tensor, ...]:
        """The logits of each question."""
        dark = 1 - gray[:, None].float() / 255
        return tuple(self.answers(self.body(dark)).split(self.sizes, 1))


def revived(model: Path, source: Closeups) -> Network:
    """The network that an exported model was made from."""
    network, stored = Network(), onnx.load(model).graph.initializer
    weights = {each.name: torch.tensor(onnx.numpy_helper.to_array(each)) for each in stored}
    network.load_state_dict(weights, strict=False)
    stages = (nn.Sequential(*network.body[3 * n : 3 * n + 3]) for n in range(len(LAYERS)))
    images = np.stack([source.sample()[0] for _ in range(REVIVING_SAMPLES)])
    revive(nn.Sequential(*stages), model, 1 - torch.from_numpy(images)[:, None] / 255)
    return network


def train(network: Network, source: Closeups, steps: int, rate: float) -> Network:
    network.to(memory_format=torch.channels_last)
    hidden = [weight for weight in network.body[1:].parameters() if weight.ndim > 1]
    others = [each for each in network.parameters() if all(each is not h for h in hidden)]
    optimisers = Muon(hidden, weight_decay=0.05), torch.optim.AdamW(others, fused=True)
    errors: dict[str, list[bool]] = defaultdict(list)
    for step in range(1, steps + 1):
        images, known = zip(*(source.sample() for _ in range(BATCH)), strict=True)
        outputs, loss = network(torch.from_numpy(np.stack(images))), torch.zeros(())
        for (name, values), logits in zip(QUESTIONS.items(), outputs, strict=True):
            truth = torch.tensor([values.index(k[name]) if name in k else UNKNOWN for k in known])
            loss = loss + functional.cross_entropy(logits, truth, reduction="sum") / BATCH
            errors[name] += (logits.argmax(1) != truth)[truth != UNKNOWN].tolist()
        network.zero_grad()
        loss.backward()
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate * min(step / WARM_UP_STEPS, 1 - step / steps)
            optimiser.step()
        if step % REPORT_EVERY_STEPS == 0:
            print(step, *(f"{name} {fmean(each):.1%}" for name, each in errors.items()), flush=True)
            errors.clear()
    return network


def export(network: Network, target: Path) -> None:
    with warnings.catch_warnings(action="ignore"):  # about the tracing exporter's age
        torch.onnx.export(
            network.eval(),
            (torch.zeros((2, SIDE, SIDE), dtype=torch.uint8),),
            target,
            input_names=["gray"],
            output_names=list(QUESTIONS),
            dynamic_axes={name: {0: "views"} for name in ("gray", *QUESTIONS)},
            opset_version=17,
            dynamo=False,
        )


@click.command(help=__doc__)
@click.argument("figures", type=Path)
@click.argument("model", type=Path)
@click.option("--start", type=Path, help="An exported model to go on from.")
@click.option("--steps", default=24000)
@click.option("--rate", default=0.004)
@click.option("--seed", default=0)
def main(
    figures: Path, model: Path, start: Path | None, steps: int, rate: float, seed: int
) -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(seed)
    cv2.setNumThreads(0)
    source = Closeups(figures, seed)
    export(train(revived(start, source) if start else Network(), source, steps, rate), model)


if __name__ == "__main__":
    main()
