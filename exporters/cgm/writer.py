"""The frame of a metafile: one picture at true size, with a segment for each layer and symbol."""

from collections.abc import Iterator

from exporters.cgm.encoding import Element, coordinates, floating_point, name, string, words
from exporters.cgm.primitives import Plotter
from exporters.errors import warn_of_losses
from exporters.model.drawing import Drawing, Entity
from exporters.model.outline import bounds
from exporters.model.shapes import Text
from exporters.stacking import WHITE, Annotated, grouped_layers, is_tint

VERSION = 3
VERSION_3_ELEMENTS = 1, -1, 5  # a list of one item, which stands for the whole set
METRIC, DIRECT, ABSOLUTE, STROKE, EIGHT_BIT = 1, 1, 0, 2, 1
LEVEL_RADIANS = 1e-4

PAPER_MM_A_UNIT = 0.001
MAX_UNITS = 2**24  # of 32 bits; the rest is room for the centres of flat arcs

CHARACTER_SETS = {  # each is its type, and the end of its ISO 2022 escape sequence
    "latin-1": words(0) + string(b"B") + words(1) + string(b"A"),
    "utf-8": words(4) + string(b"/I"),
}


def cgm_bytes(drawing: Drawing) -> bytes:
    shapes = [entity.shape for entity in drawing.entities]
    lettering = "".join(shape.text for shape in shapes if isinstance(shape, Text))
    # Older readers know no UTF-8, so it is used only where it is needed.
    encoding = "latin-1" if max(lettering, default="") <= "\xff" else "utf-8"
    farthest = max(map(abs, [*drawing.size, *(bounds(shapes, 1) if shapes else ())]))
    mm_a_unit = max(PAPER_MM_A_UNIT * drawing.scale, farthest / MAX_UNITS)
    hidden = (name for name in drawing.layers if name in drawing.hidden_layers)
    warn_of_losses("CGM", (f"the hidden layer {name}" for name in hidden))
    plotter = Plotter(mm_a_unit, drawing.scale, encoding)
    return b"".join(
        [
            *_metafile_descriptor(encoding),
            *_picture_descriptor(drawing, mm_a_unit),
            *_picture_body(drawing, plotter, encoding),
            Element.END_PICTURE(),
            Element.END_METAFILE(),
        ]
    )


def _metafile_descriptor(encoding: str) -> Iterator[bytes]:
    yield Element.BEGIN_METAFILE(string(b"drawing"))
    yield Element.METAFILE_VERSION(words(VERSION))
    yield Element.METAFILE_DESCRIPTION(string(b'"Source:unscan"'))
    yield Element.METAFILE_ELEMENT_LIST(words(*VERSION_3_ELEMENTS))
    yield Element.NAME_PRECISION(words(32))
    yield Element.FONT_LIST(string(b"Helvetica"))
    yield Element.CHARACTER_SET_LIST(CHARACTER_SETS[encoding])
    yield Element.CHARACTER_CODING_ANNOUNCER(words(EIGHT_BIT))
    # As a default, because the picture's extent comes before any control element may.
    yield Element.METAFILE_DEFAULTS_REPLACEMENT(Element.VDC_INTEGER_PRECISION(words(32)))


def _picture_descriptor(drawing: Drawing, mm_a_unit: float) -> Iterator[bytes]:
    yield Element.BEGIN_PICTURE(string(b"sheet"))
    yield Element.SCALING_MODE(words(METRIC), floating_point(mm_a_unit))
    yield Element.COLOUR_SELECTION_MODE(words(DIRECT))
    yield Element.LINE_WIDTH_SPECIFICATION_MODE(words(ABSOLUTE))
    yield Element.EDGE_WIDTH_SPECIFICATION_MODE(words(ABSOLUTE))
    yield Element.VDC_EXTENT(coordinates(0, 0, *(max(s / mm_a_unit, 1) for s in drawing.size)))
    yield Element.BACKGROUND_COLOUR(bytes(WHITE))


def _picture_body(drawing: Drawing, plotter: Plotter, encoding: str) -> Iterator[bytes]:
    yield Element.BEGIN_PICTURE_BODY()
    yield from plotter.ink("")
    yield Element.TEXT_PRECISION(words(STROKE))
    if encoding == "latin-1":
        yield Element.ALTERNATE_CHARACTER_SET_INDEX(words(2))
    for number, (entities, turned) in enumerate(_segments(drawing), start=1):
        yield Element.BEGIN_SEGMENT(name(number))
        if turned:
            yield Element.SEGMENT_TRANSFORMATION(name(number), plotter.turn(turned))
        for entity in entities:
            yield from plotter.draw(entity)
        yield Element.END_SEGMENT()


def _segments(drawing: Drawing) -> Iterator[tuple[list[Entity], Text | None]]:
    """A turned label is a segment of its own, which is turned as a whole.

    LibreOffice refuses a file that turns text by CHARACTER ORIENTATION. It shows these level.
    """
    for entities in _groups(drawing):
        if level := [entity for entity in entities if not _turned_label(entity)]:
            yield level, None
        yield from (([each], label) for each in entities if (label := _turned_label(each)))


def _groups(drawing: Drawing) -> Iterator[list[Entity]]:
    """Tints, and then each layer, annotation and symbol. A segment cannot be switched off."""
    layers = grouped_layers(drawing)
    shown = [items for name, items in layers.items() if name not in drawing.hidden_layers]
    plain = [[item for item in items if isinstance(item, Entity)] for items in shown]
    yield [entity for entities in plain for entity in entities if is_tint(entity)]
    yield from ([entity for entity in entities if not is_tint(entity)] for entities in plain)
    yield from (item.members for items in shown for item in items if isinstance(item, Annotated))
    yield from (entities for _, entities in drawing.groups)


def _turned_label(entity: Entity) -> Text | None:
    shape = entity.shape
    return shape if isinstance(shape, Text) and abs(shape.angle) > LEVEL_RADIANS else None
