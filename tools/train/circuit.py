"""Train the electrical detector on a folder of FIGURES with their BOXES.tsv.

CHECKPOINT is written as training goes, and resumed if it is there.
"""

from pathlib import Path

import click
import cv2
import torch

from tools.synth.diagrams.crops import DiagramCrops
from tools.train.detector.train import Trainer

TRUNK = ("fine", "middle", "coarse")


class DiagramTrainer(Trainer):
    batch_size = 6

    def __init__(self, figures: Path, checkpoint: Path, seed: int) -> None:
        super().__init__(DiagramCrops(figures, seed), checkpoint, seed)
        # Diagrams have far fewer symbols than music, and their one mask matters little.
        objective = self.objective
        objective.usual_count, objective.false_peaks, objective.mask_weight = 30, 8, 3.0

    def start_from_trunk(self, checkpoint: Path) -> None:
        weights = torch.load(checkpoint)["average"]
        trunk = {name: weight for name, weight in weights.items() if name.startswith(TRUNK)}
        self.network.load_state_dict(trunk, strict=False)


@click.command(help=__doc__)
@click.argument("figures", type=Path)
@click.argument("checkpoint", type=Path)
@click.option("--trunk", type=Path, help="Another detector's checkpoint to start from.")
@click.option("--model", type=Path, help="An exported detector to go on from.")
@click.option("--steps", default=15000)
@click.option("--rate", default=0.003)
@click.option("--seed", default=0, help="Give another when resuming.")
def main(
    figures: Path,
    checkpoint: Path,
    trunk: Path | None,
    model: Path | None,
    steps: int,
    rate: float,
    seed: int,
) -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(seed)
    cv2.setNumThreads(0)
    trainer = DiagramTrainer(figures, checkpoint, seed)
    if trunk and not trainer.steps:
        trainer.start_from_trunk(trunk)
    if model:
        trainer.go_on_from(model)
    trainer.run(steps, rate)


if __name__ == "__main__":
    main()
