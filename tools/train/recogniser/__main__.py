"""Train the recogniser: python -m tools.train.recogniser CHECKPOINT MODEL"""

import time
from pathlib import Path

import click
import cv2
import torch

from tools.train.recogniser.courses import COURSES
from tools.train.recogniser.training import Training

FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.argument("checkpoint", type=FILE)
@click.argument("model", type=FILE)
@click.option("--course", type=click.Choice(list(COURSES)), default="drawings", show_default=True)
@click.option("--steps", type=int, help="As many as the shipped model took, if not given.")
@click.option("--start", type=FILE, help="An exported recogniser of drawings to go on from.")
@click.option("--seed", default=0, show_default=True)
@click.option("--threads", default=1, show_default=True)
def main(
    checkpoint: Path,
    model: Path,
    course: str,
    steps: int | None,
    start: Path | None,
    seed: int,
    threads: int,
) -> None:
    """Train on generated rows, going on from CHECKPOINT if it is there, and write MODEL as ONNX."""
    torch.set_num_threads(threads)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(0)
    taught = COURSES[course]
    training = Training(taught._replace(start=start or taught.start), checkpoint, seed)
    for loss in training.run(steps or taught.steps):
        click.echo(f"step {training.step}  loss {loss:.3f}  {time.process_time():.0f} CPU seconds")
    training.export(model)


if __name__ == "__main__":
    main()
