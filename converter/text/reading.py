"""What one line of lettering says. Positions are columns of the crop that was read."""

from dataclasses import dataclass
from itertools import groupby


@dataclass(frozen=True, slots=True)
class Letter:
    character: str  # or a stacked fraction, as in 3/4
    confidence: float
    x: float  # near its middle, to about a sixth of the crop's height
    runners_up: tuple[tuple[str, float], ...] = ()  # with their confidences, likeliest first


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    confidence: float  # of its least certain letter
    left: float  # the middle of its first letter
    right: float  # the middle of its last


@dataclass(frozen=True, slots=True)
class Reading:
    letters: tuple[Letter, ...] = ()  # with single spaces between words, and none at the ends
    omitted: tuple[Letter, ...] = ()  # those that were nearly read

    @property
    def text(self) -> str:
        return "".join(letter.character for letter in self.letters)

    @property
    def words(self) -> list[Word]:
        runs = groupby(self.letters, lambda letter: letter.character == " ")
        return [_word(list(run)) for is_space, run in runs if not is_space]

    @property
    def confidence(self) -> float:
        """That of the least certain letter, since one wrong digit spoils a label. 0 if empty."""
        return min((word.confidence for word in self.words), default=0.0)


def _word(letters: list[Letter]) -> Word:
    text = "".join(letter.character for letter in letters)
    return Word(text, min(letter.confidence for letter in letters), letters[0].x, letters[-1].x)
