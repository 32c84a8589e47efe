"""Three drawings of our own: a machine part, a floor plan and a circuit."""

import math

from exporters.model.shapes import Point
from tools.synth.sheet import CHAIN, HIDDEN, MEDIUM, THICK, THIN, Sheet, polar

WALL = 3.0  # 0.3 m at 1:100


def bearing_plate() -> Sheet:
    sheet = _framed("BEARING PLATE", "1:1")
    centre = 72.0, 82.0
    sheet.pen(THICK).rectangle((27, 50), (117, 114), radius=10)
    sheet.circle(centre, 14).circle(centre, 21).centre_lines(centre, 38)
    for hole in ((37, 60), (107, 60), (107, 104), (37, 104)):
        sheet.circle(hole, 4).centre_lines(hole, 7)
    sheet.pen(THIN, HIDDEN).circle(centre, 17.5)
    sheet.pen(THIN).polyline(polar(centre, 14, 55), (99, 120.5), (117, 120.5))
    sheet.arrowhead(polar(centre, 14, 55), 235).text("Ø28 H7", (100.5, 122), 3)
    _dimension(sheet, (37, 52), (107, 52), -12, "70 ±0.1")
    _dimension(sheet, (27, 58), (117, 58), -28, "90")
    _dimension(sheet, (35, 50), (35, 114), 17, "64")
    sheet.text("4 holes Ø8", (24, 122), 3).text("Corners R10", (24, 128), 3)

    sheet.pen(THICK).polygon(
        (150, 50), (160, 50), (160, 61), (174, 61), (174, 103), (160, 103), (160, 114), (150, 114)
    )
    for side in (-1, 1):
        sheet.polyline(*((x, 82 + side * y) for x, y in ((150, 17.5), (160, 17.5), (160, 14))))
        sheet.line((160, 82 + side * 14), (174, 82 + side * 14))
    sheet.line((160, 68), (160, 96))
    sheet.pen(THIN).hatch((150, 50), (160, 64.5)).hatch((160, 61), (174, 68))
    sheet.hatch((150, 99.5), (160, 114)).hatch((160, 96), (174, 103))
    sheet.pen(THIN, CHAIN).line((144, 82), (180, 82))
    _dimension(sheet, (174, 61), (174, 103), -14, "Ø42")
    _dimension(sheet, (150, 115), (160, 115), 7, "10")
    return sheet.text("SECTION", (162, 40), 3.5, centred=True)


def floor_plan() -> Sheet:
    sheet = _framed("GROUND FLOOR", "1:100")
    for y, spans in (
        (40, [(35, 52), (70, 96), (106, 135), (157, 175)]),
        (122, [(35, 60), (84, 175)]),
    ):
        for left, right in spans:
            sheet.fill((left, y), (right, y), (right, y + WALL), (left, y + WALL))
    for x, spans in ((35, [(40, 125)]), (172, [(40, 90), (110, 125)])):
        for bottom, top in spans:
            sheet.fill((x, bottom), (x + WALL, bottom), (x + WALL, top), (x, top))
    sheet.pen(THIN)
    for left, right, y in ((52, 70, 40), (135, 157, 40), (60, 84, 122)):
        for depth in (0.15, WALL / 2, WALL - 0.15):
            sheet.line((left, y + depth), (right, y + depth))
    for depth in (0.15, WALL / 2, WALL - 0.15):
        sheet.line((172 + depth, 90), (172 + depth, 110))

    sheet.pen(THICK)
    for x in (88, 118):
        sheet.rectangle((x, 43), (x + 1.5, 62)).rectangle((x, 71), (x + 1.5, 80))
        sheet.pen(THIN).line((x, 71), (x - 9, 71)).arc((x, 71), 9, 180, 270).pen(THICK)
    sheet.rectangle((38, 80), (96, 81.5)).rectangle((111, 80), (172, 81.5))
    sheet.pen(THIN).line((96, 43), (96, 53)).arc((96, 43), 10, 0, 90)
    sheet.pen(MEDIUM).rectangle((152, 60), (170, 78), 1.5).ellipse((47, 73), 7, 4)
    sheet.circle((66, 104), 8).rectangle((125, 113), (170, 120))
    for x in (133, 139):
        sheet.circle((x, 116.5), 2)
    sheet.pen(THIN, HIDDEN).line((111, 81.5), (111, 122))
    for name, at in (("Bath", (62, 56)), ("Hall", (103, 72)), ("Bedroom", (138, 53))):
        sheet.text(name, at, 2.5, centred=True)
    sheet.text("Living room", (80, 92), 2.5).text("Kitchen", (135, 98), 2.5)
    _dimension(sheet, (35, 126), (175, 126), 6, "14000")
    _dimension(sheet, (34, 40), (34, 125), 9, "8500")
    return sheet


def amplifier() -> Sheet:
    sheet = _framed("PREAMPLIFIER", "NTS").pen(MEDIUM)
    sheet.line((70, 125), (170, 125)).line((31, 42), (170, 42))
    for x, upper, lower in ((70, "R1 47k", "R2 10k"), (110, "R3 4.7kΩ", "R4 1k")):
        for bottom, label in ((103, upper), (52, lower)):
            sheet.rectangle((x - 2.5, bottom), (x + 2.5, bottom + 14))
            sheet.text(label, (x + 5, bottom + 5.5), 2.5)
        sheet.line((x, 125), (x, 117)).line((x, 52), (x, 42)).disc((x, 42), 0.9)
    sheet.line((70, 103), (70, 66)).line((53, 83), (102, 83)).line((31, 83), (51, 83))
    sheet.polyline((110, 103), (110, 90), (102, 85)).polyline((102, 81), (110, 76), (110, 66))
    sheet.arrowhead((109.5, 76.3), -32).circle((105, 83), 9).text("BC547", (117, 81), 2.5)
    sheet.line((110, 97), (145, 97)).line((147, 97), (170, 97))
    sheet.pen(0.7).line((102, 78), (102, 88))
    for x, y, label in ((51, 83, "C1 10µF"), (145, 97, "C2 22µF")):
        sheet.line((x, y - 4), (x, y + 4)).line((x + 2, y - 4), (x + 2, y + 4))
        sheet.text(label, (x + 1, y + 6.5), 2.5, centred=True)
    sheet.pen(MEDIUM)
    for junction in ((70, 83), (110, 97), (110, 125)):
        sheet.disc(junction, 0.9)
    for y, label in ((125, "+12V"), (97, "Output"), (42, "GND")):
        sheet.circle((171.5, y), 1.5).text(label, (176, y - 1.2), 2.5)
    return sheet.circle((29.5, 83), 1.5).circle((29.5, 42), 1.5).text("Input", (24, 87.5), 2.5)


def _framed(title: str, scale: str) -> Sheet:
    sheet = Sheet(210, 148).pen(0.7).rectangle((8, 8), (202, 140))
    sheet.pen(MEDIUM).polyline((122, 8), (122, 22), (202, 22)).line((180, 8), (180, 22))
    return sheet.text(title, (126, 13)).text(scale, (191, 13), centred=True)


def _dimension(sheet: Sheet, start: Point, end: Point, offset: float, label: str) -> None:
    """Its line runs `offset` to the left of the way from `start` to `end`."""
    angle = math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))
    first, last = (polar(point, offset, angle + 90) for point in (start, end))
    sheet.pen(THIN).line(first, last).arrowhead(first, angle + 180).arrowhead(last, angle)
    for point in (start, end):
        sheet.line(point, polar(point, offset + math.copysign(2, offset), angle + 90))
    middle = polar(first, math.dist(first, last) / 2, angle)
    sheet.text(label, polar(middle, 1.2, angle + 90), 3, angle, centred=True)
