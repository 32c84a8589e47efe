"""Train the electrical detector: python -m tools.train.circuit FIGURES CHECKPOINT"""

import argparse
from pathlib import Path

import cv2
import torch

from tools.synth.diagrams.crops import DiagramCrops
from tools.train.detector.train import Trainer

TRUNK = ("fine", "middle", "coarse")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figures", type=Path, help="a folder of figures with their BOXES.tsv")
    parser.add_argument("checkpoint", type=Path, help="written as training goes; resumed if there")
    parser.add_argument("--trunk", type=Path, help="another detector's checkpoint to start from")
    parser.add_argument("--model", type=Path, help="an exported detector to go on from")
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--rate", type=float, default=0.003)
    parser.add_argument("--seed", type=int, default=0, help="give another when resuming")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(arguments.seed)
    cv2.setNumThreads(0)
    source = DiagramCrops(arguments.figures, arguments.seed)
    trainer = Trainer(source, arguments.checkpoint, arguments.seed)
    # Diagrams have far fewer symbols than music, and their one mask matters little.
    trainer.batch_size, objective = 6, trainer.objective
    objective.usual_count, objective.false_peaks, objective.mask_weight = 30, 8, 3.0
    if arguments.trunk and not trainer.steps:
        weights = torch.load(arguments.trunk)["average"]
        trunk = {name: weight for name, weight in weights.items() if name.startswith(TRUNK)}
        trainer.network.load_state_dict(trunk, strict=False)
    if arguments.model:
        trainer.go_on_from(arguments.model)
    trainer.run(arguments.minutes, arguments.rate, 0.0)


if __name__ == "__main__":
    main()
