"""Make converter/drawing/ink/ink.onnx: python -m tools.train.ink FOLDER"""

import copy
import time
from pathlib import Path

import click
import torch

from converter.drawing.ink.channels import STRIDE, Coarse, Fine, Pose
from tools.train.ink.loss import losses
from tools.train.ink.network import InkNetwork
from tools.train.ink.samples import Samples
from tools.train.muon import Muon
from tools.train.precision import quickest_precision
from tools.train.revive import revive

WEIGHT_DECAY = 0.03
WARM_UP_STEPS, DECAY_SHARE = 80, 0.6
AVERAGED_STEPS = 100
STEPS_PER_CHECKPOINT = 500
REVIVING_STEPS = 8


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--steps", default=53_000, show_default=True)
@click.option("--seed", default=1, show_default=True)
@click.option("--rate", default=0.004, show_default=True, help="The highest learning rate.")
@click.option("--model", type=Path, help="An exported ink network to go on from.")
def main(folder: Path, steps: int, seed: int, rate: float, model: Path | None) -> None:
    """Train the ink network into FOLDER/ink.onnx, going on from the checkpoint there if any."""
    torch.manual_seed(seed)
    torch.set_flush_denormal(True)
    network = InkNetwork().to(memory_format=torch.channels_last)
    samples, recent = Samples(seed), []
    if model:
        revive(
            network, model, torch.cat([samples.batch(n).darkness for n in range(REVIVING_STEPS)])
        )
    average = copy.deepcopy(network).eval()
    optimisers = _optimisers(network)
    parts = (network, average, *optimisers)
    checkpoint, done = folder / "checkpoint.pt", 0
    folder.mkdir(parents=True, exist_ok=True)
    if checkpoint.exists():
        done, states = torch.load(checkpoint)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)
    for step in range(done + 1, steps + 1):
        batch = samples.batch(step)
        with quickest_precision():
            outputs = network(batch.darkness)
        loss = losses(outputs, batch)
        network.zero_grad()
        loss.sum().backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        share = min(step / WARM_UP_STEPS, 1, (1.01 - step / steps) / DECAY_SHARE)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate * share
            optimiser.step()
        _blend(average, network, max(1 / AVERAGED_STEPS, 10 / (step + 9)))
        recent.append(loss.detach())
        if step % STEPS_PER_CHECKPOINT == 0 or step == steps:
            torch.save((step, [part.state_dict() for part in parts]), folder / "unfinished")
            (folder / "unfinished").replace(checkpoint)
            _export(average, folder / "unfinished")
            (folder / "unfinished").replace(folder / "ink.onnx")
            _report(step, torch.stack(recent).mean(0))
            recent.clear()


def _optimisers(network: InkNetwork) -> tuple[torch.optim.Optimizer, ...]:
    heads = ("fine", "coarse", "pose", "context")
    hidden: list[torch.Tensor] = []
    rest: list[torch.Tensor] = []
    for name, weight in network.named_parameters():
        (hidden if weight.ndim == 4 and not name.startswith(heads) else rest).append(weight)
    return Muon(hidden, WEIGHT_DECAY), torch.optim.AdamW(rest, weight_decay=0, fused=True)


def _blend(average: InkNetwork, network: InkNetwork, share: float) -> None:
    for old, new in zip(average.state_dict().values(), network.state_dict().values(), strict=True):
        if old.is_floating_point():
            old.lerp_(new, share)


def _export(network: InkNetwork, file: Path) -> None:
    outputs = ["fine", "coarse", "pose"]
    axes = {name: {2: f"{name}_rows", 3: f"{name}_columns"} for name in ("darkness", *outputs)}
    torch.onnx.export(
        network,
        (torch.zeros(1, 1, 2 * STRIDE, 2 * STRIDE),),
        str(file),
        input_names=["darkness"],
        output_names=outputs,
        dynamic_axes=axes,
        opset_version=17,
        dynamo=False,
    )


def _report(step: int, loss: torch.Tensor) -> None:
    names = [channel.name.lower() for channel in (*Fine, *Coarse, *Pose)]
    each = " ".join(f"{name} {1000 * value:.1f}" for name, value in zip(names, loss, strict=True))
    click.echo(f"step {step}, {time.process_time():.0f} s: {1000 * loss.sum():.0f} ({each})")


if __name__ == "__main__":
    main()
