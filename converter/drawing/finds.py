"""What the stages have found on a page so far, in the scan's pixels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from exporters.model.circuit import Circuit
from exporters.model.drawing import Doubt, Entity


@dataclass(frozen=True)
class Finds:
    """A stage numbers its own entities from 1, so that its doubts can name them."""

    strokes: Sequence[Entity] = ()
    texts: Sequence[Entity] = ()
    doubts: Sequence[Doubt] = ()
    circuit: Circuit | None = None

    def __add__(self, other: "Finds") -> "Finds":
        """The other's ids move up, past these."""
        shift = max((entity.id for entity in (*self.strokes, *self.texts)), default=0)

        def shifted(entities: Sequence[Entity]) -> list[Entity]:
            return [replace(each, id=each.id and each.id + shift) for each in entities]

        doubts = (
            replace(doubt, entities=tuple(each + shift for each in doubt.entities))
            for doubt in other.doubts
        )
        return Finds(
            [*self.strokes, *shifted(other.strokes)],
            [*self.texts, *shifted(other.texts)],
            [*self.doubts, *doubts],
            self.circuit or other.circuit,
        )
