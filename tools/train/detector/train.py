"""Train a detector for a count of steps.

SOURCE is a class of samples, as module:Class, and DATA the folder that it reads. CHECKPOINT is
written as training goes, and resumed if it is there.
"""

import pkgutil
import signal
import time
from collections import defaultdict
from pathlib import Path
from statistics import fmean

import click
import cv2
import numpy as np
import torch
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from tools.train.detector.growth import go_on
from tools.train.detector.loss import Objective
from tools.train.detector.network import Network
from tools.train.detector.samples import Source
from tools.train.muon import Muon

BATCH = 4
WARM_UP_STEPS = 60
AVERAGE_EVERY_STEPS = 4
AVERAGE_DECAY = 0.97
SAVE_EVERY_SECONDS = 60
REVIVING_SAMPLES = 64


class Trainer:
    batch_size = BATCH

    def __init__(self, source: Source, checkpoint: Path, seed: int) -> None:
        self.source, self.checkpoint = source, checkpoint
        self.objective = Objective(source.vocabulary, seed)
        self.network = Network(source.vocabulary).to(memory_format=torch.channels_last)
        self.average = AveragedModel(
            self.network, multi_avg_fn=get_ema_multi_avg_fn(AVERAGE_DECAY), use_buffers=True
        )
        hidden: list[torch.Tensor] = []
        others: list[torch.Tensor] = []
        for name, weight in self.network.named_parameters():
            is_edge = name.startswith(("fine.0", "maps", "reading", "place"))
            (others if is_edge or weight.ndim < 2 else hidden).append(weight)
        self.optimisers = [
            Muon(hidden, weight_decay=0.05),
            torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0.0, fused=True),
        ]
        self.steps = 0
        self.is_stopping = False
        if checkpoint.exists():
            self._load()

    def go_on_from(self, model: Path) -> None:
        """Start from an exported model's weights, unless there is a checkpoint."""
        if not self.steps:
            images = np.stack([self.source.sample().image for _ in range(REVIVING_SAMPLES)])
            go_on(self.network, self.source.vocabulary, model, torch.from_numpy(images)[:, None])

    def run(self, steps: int, rate: float) -> None:
        """The learning rate falls in a straight line to nothing."""
        saved = time.monotonic()
        log: dict[str, list[float]] = defaultdict(list)
        while self.steps < steps and not self.is_stopping:
            share = min((self.steps + 1) / WARM_UP_STEPS, 1 - self.steps / steps)
            for name, figure in self._step(rate * share).items():
                log[name].append(figure)
            if time.monotonic() - saved > SAVE_EVERY_SECONDS:
                figures = " ".join(f"{name} {fmean(values):.3f}" for name, values in log.items())
                print(f"step {self.steps} {figures}", flush=True)
                log.clear()
                self._save()
                self.source.refresh()
                saved = time.monotonic()
        self._save()

    def stop(self, *_: object) -> None:
        """Make `run` save and return after this step."""
        self.is_stopping = True

    def _step(self, rate: float) -> dict[str, float]:
        batch = self.objective.batch([self.source.sample() for _ in range(self.batch_size)])
        loss, figures = self.objective.losses(self.network, batch)
        self.network.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 5.0, foreach=True)
        for optimiser in self.optimisers:
            optimiser.param_groups[0]["lr"] = rate
            optimiser.step()
        self.steps += 1
        if self.steps % AVERAGE_EVERY_STEPS == 0:
            self.average.update_parameters(self.network)
        return figures

    def _save(self) -> None:
        state = {
            "vocabulary": self.source.vocabulary.to_json(),
            "steps": self.steps,
            "network": self.network.state_dict(),
            "average": self.average.module.state_dict(),
            "optimisers": [optimiser.state_dict() for optimiser in self.optimisers],
        }
        torch.save(state, self.checkpoint.with_suffix(".part"))
        self.checkpoint.with_suffix(".part").replace(self.checkpoint)

    def _load(self) -> None:
        state = torch.load(self.checkpoint)
        self.steps = state["steps"]
        self.network.load_state_dict(state["network"])
        self.average.module.load_state_dict(state["average"])
        self.average.n_averaged += 1
        for optimiser, stored in zip(self.optimisers, state["optimisers"], strict=True):
            optimiser.load_state_dict(stored)


@click.command(help=__doc__)
@click.argument("source")
@click.argument("data", type=Path)
@click.argument("checkpoint", type=Path)
@click.option("--model", type=Path, help="An exported detector to go on from.")
@click.option("--steps", default=80_000, show_default=True)
@click.option("--rate", default=0.004, show_default=True, help="The first learning rate.")
@click.option("--seed", default=0, help="Give another when resuming.")
@click.option("--threads", default=1)
def main(
    source: str,
    data: Path,
    checkpoint: Path,
    model: Path | None,
    steps: int,
    rate: float,
    seed: int,
    threads: int,
) -> None:
    torch.set_num_threads(threads)
    torch.set_flush_denormal(True)
    torch.manual_seed(seed)
    cv2.setNumThreads(0)
    samples = pkgutil.resolve_name(source)(data, seed)
    trainer = Trainer(samples, checkpoint, seed)
    if model:
        trainer.go_on_from(model)
    for interruption in (signal.SIGINT, signal.SIGTERM):
        signal.signal(interruption, trainer.stop)
    trainer.run(steps, rate)


if __name__ == "__main__":
    main()
