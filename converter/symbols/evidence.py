"""What a symbol detector says about an image, before any reasoning."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from converter.geometry.boxes import Box
from converter.runtime.arrays import Gray


@dataclass(frozen=True)
class Candidate:
    """One place where a symbol may be, with every reading of it that is worth keeping.

    Attributes:
        kind: The likeliest class.
        x, y: The anchor, which the vocabulary defines for each class.
        weight: How sure it is that any symbol stands here, 0 to 1. Above 0.5 it usually does.
        kinds: The probability of `kind` and of its runners-up, likeliest first.
        attributes: For each attribute of `kind`, the probability of each value, likeliest first.
        turn, mirrored: How a copy of a taught symbol stands beside the first example of its name:
            mirrored top to bottom, if at all, and then multiplied by `turn`, with y down.
    """

    kind: str
    x: float
    y: float
    box: Box
    weight: float
    kinds: Mapping[str, float] = field(default_factory=dict)
    attributes: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    turn: complex = 1
    mirrored: bool = False

    def best(self, attribute: str) -> str:
        """The likeliest value of an attribute."""
        return next(iter(self.attributes[attribute]))

    def chance(self, attribute: str, value: str) -> float:
        """The probability of one value. Values too unlikely to be listed get 0."""
        return self.attributes.get(attribute, {}).get(value, 0.0)


@dataclass(frozen=True)
class Evidence:
    """Candidates from left to right, and for each kind of stroke a mask of the image's shape.

    A mask holds 255 times the probability that the pixel is on such a stroke. Masks are found
    at half resolution, so thin strokes come out two or three pixels wide.
    """

    candidates: tuple[Candidate, ...]
    masks: Mapping[str, Gray]

    def of(self, *kinds: str) -> list[Candidate]:
        """The candidates whose likeliest class is one of `kinds`."""
        return [candidate for candidate in self.candidates if candidate.kind in kinds]
