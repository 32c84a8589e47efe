"""What each recogniser is taught."""

from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

from converter.text.technical import WEIGHTS
from tools.synth.lettering import alphabet, rows
from tools.synth.score_words import alphabet as score_alphabet
from tools.synth.score_words import rows as score_rows


class Course(NamedTuple):
    characters: Sequence[str]  # the last is the space
    make_row: Callable[[Random], rows.Row]
    steps: int
    start: Path | None = None  # a recogniser of drawings, whose weights it goes on from


COURSES = {
    "drawings": Course(alphabet.CHARACTERS, rows.make_row, 52_000),
    "scores": Course(score_alphabet.CHARACTERS, score_rows.make_row, 7000, WEIGHTS),
}
