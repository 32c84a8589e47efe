"""From a whole score to the parts, the key and the files that were asked for."""

import re
from collections.abc import Sequence
from pathlib import Path

from converter.conversion.request import Request
from exporters.model.score import Score
from exporters.model.score_parts import pick_parts, split
from exporters.model.score_transposing import transpose

MAX_NAME_LETTERS = 50


def arranged(
    score: Score, request: Request, outputs: Sequence[Path]
) -> list[tuple[Score, Sequence[Path]]]:
    """Each score with its files. Those of a split are numbered, and named after what they hold."""
    score = pick_parts(score, request.parts) if request.parts else score
    score = transpose(score, request.transpose) if request.transpose else score
    if not request.split:
        return [(score, outputs)]
    scores = split(score, request.split, backing=request.backing)
    digits = len(str(len(scores)))
    return [
        (each, [_named(output, f"{number:0{digits}}", name) for output in outputs])
        for number, (name, each) in enumerate(scores.items(), start=1)
    ]


def _named(output: Path, number: str, name: str) -> Path:
    words = (
        [] if name in (f"part {int(number)}", f"piece {int(number)}") else re.findall(r"\w+", name)
    )
    return output.with_stem(
        "-".join([output.stem, number, *words])[: len(output.stem) + MAX_NAME_LETTERS]
    )
