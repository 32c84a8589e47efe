"""What a PDF holds only as a look: its pictures, and lettering that was printed as paths."""

import cmath
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from PIL import Image, ImageDraw

from converter.drawing.finds import Finds
from converter.drawing.options import DrawingOptions
from converter.drawing.vector.pieces import xy
from converter.page.artwork import Picture
from converter.page.scan import Page
from converter.runtime.arrays import Floats
from exporters.errors import NothingRecognisedError
from exporters.model.drawing import Doubt, Entity
from exporters.model.outline import bounds, flatten, reach
from exporters.model.placement import placed
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Circle, Dot, Fill, Line, Text

UNREAD_PICTURE = "a picture that holds no lines was left out"
LARGEST_GLYPH_MM = 15.0
# Plotted lettering is often in hairlines, so it is drawn again as a drafter would have.
THINNEST_PEN_MM, PEN_SHARE = 0.2, 0.11  # of a glyph's usual size
OVERSAMPLING_PIXELS = 30_000_000  # smaller pictures are drawn at twice their size, for soft edges
LEAST_CONFIDENCE = 0.8
# Around a label's capitals, in their height: the room for descenders, accents and slanted letters.
BELOW, ABOVE, BESIDE = 0.45, 0.45, 0.35
LEAST_SPANNED_SHARE = 0.7  # of a label's length and height, by the paths that it replaces
# Plain geometry reads as these, so a label of nothing else is left as it is drawn.
SHAPELIKE = frozenset("0OoQD1IilJLTtCcUuVvXxHE7Z+-_=|/\\<>^()[].,:;'\"*° ")
LEAST_SHAPELIKE_LETTERS = 3


def read_picture(picture: Picture, page: Page, options: DrawingOptions) -> Finds:
    """In the pixels that the picture's corner is given in."""
    from converter.drawing.pipeline import read_page

    plain = DrawingOptions(
        tolerance_mm=options.tolerance_mm,
        straighten=False,
        text=options.text,
        text_models=options.text_models,
        thinning=options.thinning,
    )
    try:
        drawing = read_page(Page(picture.gray, page.dpi, source=page.source), plain)
    except NothingRecognisedError:
        middle = xy(picture.corner + complex(*picture.gray.shape[::-1]) / 2)
        return Finds(doubts=[Doubt(UNREAD_PICTURE, middle)] * bool(picture.gray.min() < 255))
    frame = ScanFrame.of(drawing)
    frame = replace(frame, offset=frame.offset + picture.corner)
    entities = [
        replace(
            frame.entity(each),
            box=None,
            annotation=0,
            paragraph=0,
        )
        for each in drawing.entities
    ]
    return Finds(
        [each for each in entities if not isinstance(each.shape, Text)],
        [each for each in entities if isinstance(each.shape, Text)],
        [replace(doubt, at=frame.point(doubt.at)) for doubt in drawing.doubts],
    )


def read_outlined_text(
    entities: Sequence[Entity], page: Page, options: DrawingOptions
) -> tuple[Finds, set[int]]:
    """The labels that small paths spell, and the indices of those paths."""
    largest = LARGEST_GLYPH_MM * page.pixels_per_mm
    boxes = np.array([bounds([each.shape], 0.5) for each in entities]).reshape(-1, 4)
    solid = np.array([not each.dashes for each in entities], bool)
    sizes = (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    small = np.flatnonzero((sizes < largest) & solid).tolist()
    shaped = [n for n in small if not isinstance(entities[n].shape, Line | Circle | Dot)]
    if not shaped:
        return Finds(), set()
    pen = max(THINNEST_PEN_MM * page.pixels_per_mm, PEN_SHARE * np.percentile(sizes[shaped], 40))
    corner, far = boxes[small, :2].min(axis=0) - largest, boxes[small, 2:].max(axis=0) + largest
    picture = _drawn([entities[index] for index in small], corner, far, float(pen))
    found = _lettering_in(picture, page, options)
    tree = shapely.STRtree([shapely.MultiPoint(reach(entities[i].shape, 0.5)) for i in small])
    labels, spelling = [], set[int]()
    for label in found.texts:
        assert isinstance(label.shape, Text)
        members = [small[n] for n in tree.query(_room_of(label.shape), "contains").tolist()]
        members = sorted(set(members) - spelling)
        if members and _explains(label, label.shape, [entities[index] for index in members]):
            first = entities[members[0]]
            labels.append(replace(label, layer=first.layer, colour=first.colour))
            spelling.update(members)
    kept = {label.id for label in labels}
    doubts = [each for each in found.doubts if each.entities and kept.issuperset(each.entities)]
    return Finds((), labels, doubts), spelling


def _lettering_in(picture: Picture, page: Page, options: DrawingOptions) -> Finds:
    from converter.drawing.ink.classify import classify_ink
    from converter.drawing.lettering.glyphs import with_whole_rows
    from converter.drawing.lettering.stage import read_lettering

    try:
        layers = with_whole_rows(classify_ink(Page(picture.gray, page.dpi)), is_bare=True)
    except NothingRecognisedError:
        return Finds()
    found, shift = read_lettering(layers, options).finds, picture.corner
    return Finds(
        texts=[
            replace(e, shape=placed(e.shape, 1, shift), box=None, paragraph=0) for e in found.texts
        ],
        doubts=[replace(doubt, at=xy(complex(*doubt.at) + shift)) for doubt in found.doubts],
    )


def _explains(label: Entity, text: Text, members: list[Entity]) -> bool:
    upright = (placed(each.shape, cmath.rect(1, -text.angle)) for each in members)
    left, top, right, bottom = bounds(upright, 0.5)
    spans = right - left + text.height / 2 > LEAST_SPANNED_SHARE * text.width
    spans &= bottom - top > LEAST_SPANNED_SHARE * text.height
    spelled = not SHAPELIKE.issuperset(text.text) or len(set(text.text)) >= LEAST_SHAPELIKE_LETTERS
    is_typeset = len(text.text) > 1 and all(isinstance(each.shape, Fill) for each in members)
    return label.confidence >= LEAST_CONFIDENCE and spans and (spelled or is_typeset)


def _room_of(text: Text) -> object:
    along, way = text.width / text.height, cmath.rect(text.height, text.angle)
    low, high = 1j * BELOW, -1j * (1 + ABOVE)  # y runs down
    corners = low - BESIDE, low + along + BESIDE, high + along + BESIDE, high - BESIDE
    return shapely.Polygon([xy(complex(*text.at) + way * corner) for corner in corners])


def _drawn(entities: list[Entity], near: Floats, far: Floats, thick: float) -> Picture:
    """In black, with one pen, and with no line through them."""
    corner, (width, height) = complex(*near), np.ceil(far - near).astype(int).tolist()
    zoom = 2 if width * height < OVERSAMPLING_PIXELS else 1
    canvas = Image.new("L", (width * zoom, height * zoom), 255)
    pen = ImageDraw.Draw(canvas)
    for entity in entities:
        shape = placed(entity.shape, zoom, (zoom - 1) * (0.5 + 0.5j) + 0.5 + 0.5j - zoom * corner)
        if isinstance(shape, Fill):
            for index, outline in enumerate(shape.outlines):
                pen.polygon(flatten(outline, 0.2), 255 if index else 0)
            continue
        points, radius = reach(shape, 0.2), int(thick * zoom / 2)
        pen.line(points, 0, 2 * radius + 1)
        for point in points:
            pen.circle(point, radius, 0)
    return Picture(corner, np.array(canvas.reduce(zoom)))
