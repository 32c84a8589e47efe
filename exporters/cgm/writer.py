"""The frame of a metafile: one picture at true size, with a segment for each layer and symbol."""

from collections.abc import Iterator

from exporters.cgm.encoding import Element, coordinates, floating_point, name, string, words
from exporters.cgm.primitives import Plotter
from exporters.model.drawing import Drawing, Entity
from exporters.model.outline import bounds
from exporters.model.shapes import Text

VERSION = 3
VERSION_3_ELEMENTS = 1, -1, 5  # a list of one item, which stands for the whole set
METRIC, DIRECT, ABSOLUTE, STROKE, EIGHT_BIT = 1, 1, 0, 2, 1
BLACK, WHITE = bytes(3), b"\xff" * 3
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
    yield Element.BACKGROUND_COLOUR(WHITE)


def _picture_body(drawing: Drawing, plotter: Plotter, encoding: str) -> Iterator[bytes]:
    yield Element.BEGIN_PICTURE_BODY()
    colours = Element.LINE_COLOUR, Element.EDGE_COLOUR, Element.FILL_COLOUR, Element.TEXT_COLOUR
    yield from (colour(BLACK) for colour in colours)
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
    for entities in (*drawing.layers.values(), *(entities for _, entities in drawing.groups)):
        yield [entity for entity in entities if not _turned_label(entity)], None
        yield from (([each], label) for each in entities if (label := _turned_label(each)))


def _turned_label(entity: Entity) -> Text | None:
    shape = entity.shape
    return shape if isinstance(shape, Text) and abs(shape.angle) > LEVEL_RADIANS else None
