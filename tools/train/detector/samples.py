"""What the trainer needs from a source of labelled images."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from converter.geometry.boxes import Box
from converter.runtime.arrays import Gray
from converter.symbols.vocabulary import Vocabulary


@dataclass(frozen=True)
class Label:
    kind: str
    x: float
    y: float
    box: Box
    attributes: Mapping[str, str]  # those left out are not trained on


@dataclass(frozen=True)
class Sample:
    image: Gray
    labels: list[Label]
    masks: Mapping[str, Gray]  # 255 on the stroke; those left out are blank


class Source(Protocol):
    """Built from a folder and a seed. All samples have one shape, in multiples of 16 pixels."""

    vocabulary: Vocabulary

    def sample(self) -> Sample: ...

    def refresh(self) -> None:
        """Take in whatever has been added to the folder."""
