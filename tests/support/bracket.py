"""A small sheet, as its scan shows it and as it might have been misread."""

from dataclasses import replace

from PIL import Image, ImageDraw, ImageFont

import exporters
from exporters.model.drawing import Doubt, Drawing, Entity, Source
from exporters.model.ids import numbered
from exporters.model.outline import flatten
from exporters.model.shapes import Circle, Line, Polyline, Text

SIZE, PIXELS_PER_MM = (160, 110), 8
DPI = 25.4 * PIXELS_PER_MM
VALVES = (20, 15), (50, 15), (80, 15)
OUTLINE = Polyline.through((20, 40), (100, 40), (100, 90), (20, 90), (20, 40))
HOLE, LOST_HOLE = Circle((120, 60), 3), Circle((135, 25), 9)
LETTERS = (  # HIT
    *(Line((x, 95), (x, 102)) for x in (110, 114.5, 117.5)),
    Line((110, 98.5), (114.5, 98.5)),
    Line((120, 102), (125, 102)),
    Line((122.5, 102), (122.5, 95)),
)


def valve(x, y):
    corners = (x - 6, y - 4), (x + 6, y + 4), (x + 6, y - 4), (x - 6, y + 4)
    return Polyline.through(*corners, corners[0])


def scan():
    image = Image.new("L", tuple(PIXELS_PER_MM * side for side in SIZE), 255)
    pen = ImageDraw.Draw(image)

    def pixel(x, y):
        return PIXELS_PER_MM * x - 0.5, PIXELS_PER_MM * (SIZE[1] - y) - 0.5

    for shape in (OUTLINE, HOLE, LOST_HOLE, *LETTERS, *(valve(*at) for at in VALVES)):
        pen.line([pixel(*point) for point in flatten(shape, 0.01)], 0, 4, "curve")
    for words, at in ("M10", (30, 70)), ("STEEL", (30, 55)):
        pen.text(pixel(*at), words, 0, ImageFont.load_default(45), "ls")
    return image


def misread():
    """Its outline is open, one hole is a label and one is lost, and some words are strokes."""
    corners = (21.5, 40), (100, 40), (100, 90), (20, 90), (20, 41.5)
    labels = [
        Entity(Text("MIO", (30, 70), 4, 11), "TEXT", runners_up=("M10", "M1O")),
        Entity(Text("5TEEL", (30, 55), 4, 16), "TEXT"),
        Entity(Text("O", (117, 57), 6, 6), "TEXT"),
    ]
    strokes = Polyline.through(*corners), *LETTERS, *(valve(*at) for at in VALVES)
    doubts = (
        Doubt("“MIO” may be misread", (35, 72), entities=(1,), risk=0.99),
        Doubt("“5TEEL” may be misread", (38, 57), entities=(2,), risk=0.98),
        Doubt("this may be a hole", (120, 60), entities=(3,), risk=0.97),
        Doubt("two ends nearly meet", (20.7, 40.7), risk=0.96),
        *(Doubt("a faint stroke", at, risk=0.95) for at in VALVES),
    )
    entities = (*labels, *(Entity(shape, width=0.5) for shape in strokes))
    source = Source("bracket.png", 1, scan().size, DPI)
    return numbered(Drawing(SIZE, entities, source=source, doubts=doubts))


def saved_with_scan(folder, **changes):
    paths = folder / "bracket.json", folder / "bracket.png"
    exporters.write(replace(misread(), **changes), paths[0])
    scan().save(paths[1], dpi=(DPI, DPI))
    return paths
