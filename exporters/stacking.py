"""What is drawn together, and what is drawn first."""

from typing import NamedTuple

from exporters.model.annotations import Annotation
from exporters.model.drawing import Drawing, Entity
from exporters.model.shapes import Fill

RGB = tuple[int, int, int]

UNDERLAY_LAYER = "UNDERLAY"
LUMA_WEIGHTS = 0.299, 0.587, 0.114
DARKEST_TINT = 128  # of 255
WHITE = 255, 255, 255


class Annotated(NamedTuple):
    annotation: Annotation
    members: list[Entity]


def rgb(colour: str) -> RGB:
    """Of #rrggbb. Ink that states no colour is black."""
    red, green, blue = bytes.fromhex(colour[1:] or "000000")
    return red, green, blue


def is_tint(entity: Entity) -> bool:
    """A pale area that lines show through. A white one is there to hide what lies under it."""
    if not entity.colour or not isinstance(entity.shape, Fill):
        return False
    channels = rgb(entity.colour)
    luma = sum(weight * value for weight, value in zip(LUMA_WEIGHTS, channels, strict=True))
    return luma >= DARKEST_TINT and channels != WHITE


def grouped_layers(drawing: Drawing) -> dict[str, list[Entity | Annotated]]:
    """`Drawing.layers`, with each annotation in the place of its first member."""
    groups = {each.id: Annotated(each, members) for each, members in drawing.annotated}
    layers: dict[str, list[Entity | Annotated]] = {}
    for name, entities in drawing.layers.items():
        items = layers[name] = []
        for entity in entities:
            if entity.annotation not in groups:
                items.append(entity)
            elif entity is groups[entity.annotation].members[0]:
                items.append(groups[entity.annotation])
    return layers
