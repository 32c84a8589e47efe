"""From a PDF page's artwork to finds."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from converter.drawing.colours.naming import is_black, name_of
from converter.drawing.colours.sorting import with_colours
from converter.drawing.finds import Finds
from converter.drawing.layer_names import CHAIN_LAYER, DASHED_LAYER, FILL_LAYER, SOLID_LAYER
from converter.drawing.options import DrawingOptions
from converter.drawing.vector.fills import filled_regions, list_fills
from converter.drawing.vector.labels import list_labels
from converter.drawing.vector.pieces import ROUNDING_MM, xy
from converter.drawing.vector.recognition import read_outlined_text, read_picture
from converter.drawing.vector.regions import WHITE, Visibility
from converter.drawing.vector.strokes import list_strokes
from converter.geometry.boxes import Box, centre_of, grown, window
from converter.page.artwork import Artwork, Picture, Word
from converter.page.scan import Page
from exporters.model.drawing import Entity
from exporters.model.placement import placed
from exporters.model.shapes import Dot, Fill, Text

TEXT_LAYER = "TEXT"
OUTLINED_LAYER = "TEXT_AS_DRAWN"  # the paths of lettering that was read; switched off


def read_artwork(artwork: Artwork, page: Page, options: DrawingOptions) -> Finds:
    rounding, hidden = ROUNDING_MM * page.pixels_per_mm, artwork.hidden_layers
    corner, (rows, columns) = artwork.origin - 0.5 - 0.5j, page.gray.shape
    sheet = Box(corner.real, corner.imag, corner.real + columns, corner.imag + rows)
    regions = filled_regions(artwork.paths, rounding)
    visible = Visibility(sheet, [each for each in regions if each[0].layer not in hidden], rounding)
    drawn = [
        *list_fills(regions, visible, rounding),
        *list_strokes(artwork.paths, visible, rounding),
    ]
    words = [word for word in artwork.words if _shows(word, visible)]
    if artwork.origin:
        drawn = [replace(each, shape=placed(each.shape, 1, -artwork.origin)) for each in drawn]

    finds = Finds(drawn)
    if options.text:
        shown = [index for index, each in enumerate(drawn) if each.layer not in hidden]
        outlined, spelling = read_outlined_text([drawn[index] for index in shown], page, options)
        for index in spelling:
            drawn[shown[index]] = replace(drawn[shown[index]], layer=OUTLINED_LAYER)
        finds = Finds(drawn, list(list_labels(words, artwork.origin))) + outlined
    finds = replace(
        finds, strokes=[*map(_layered, finds.strokes)], texts=[*map(_layered, finds.texts)]
    )
    pictures = [_within(picture, artwork.origin, page) for picture in artwork.pictures]
    if words and not options.text:
        pictures.append(_picture_of(words, artwork.origin, page))
    for picture in pictures:
        if picture.gray.size:
            found = read_picture(picture, page, options)
            strokes, texts = (with_colours(each, page) for each in (found.strokes, found.texts))
            finds += replace(found, strokes=strokes, texts=texts)
    return finds


def _shows(word: Word, visible: Visibility) -> bool:
    middle = xy(centre_of(word.box))
    stands_out = word.colour != WHITE or visible.has_ground(Dot(middle))
    return stands_out and visible.shows(middle, (), word.order, word.colour)


def _layered(entity: Entity) -> Entity:
    """On the PDF's own layer, or else on its colour's, or else on that of its kind."""
    if not is_black(entity.colour):
        return replace(entity, layer=entity.layer or name_of(entity.colour))
    by_dashes = (SOLID_LAYER, DASHED_LAYER, CHAIN_LAYER)[min(len(entity.dashes) // 2, 2)]
    by_kind = {Fill: FILL_LAYER, Text: TEXT_LAYER}.get(type(entity.shape), by_dashes)
    return replace(entity, layer=entity.layer or by_kind, colour="")


def _within(picture: Picture, origin: complex, page: Page) -> Picture:
    """The part of it that a cropped page holds, in that page's pixels."""
    corner, (rows, columns) = picture.corner - origin, page.gray.shape
    left, top = -corner.real, -corner.imag
    part = picture.gray[window(Box(left, top, left + columns - 1, top + rows - 1))]
    return Picture(complex(max(corner.real, 0), max(corner.imag, 0)), part.copy())


def _picture_of(words: Sequence[Word], origin: complex, page: Page) -> Picture:
    """For --no-text, which asks for lettering as strokes."""
    gray = np.full_like(page.gray, 255)
    for word in words:
        place = window(grown(Box(*np.subtract(word.box, xy(origin) * 2)), 1))
        gray[place] = page.gray[place]
    return Picture(0j, gray)
