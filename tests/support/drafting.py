"""Dimensions as a drafter draws them, and the annotation step on exact or traced strokes."""

import cmath
import math

from converter.drawing.annotations.pipeline import annotate
from exporters.model.shapes import Text
from tools.synth.sheet import THIN, Sheet, polar

HEIGHT = 3


def xy(point):
    return point.real, point.imag


class Draft(Sheet):
    def dimension(self, start, end, offset, figure, mark="arrow", outside=False):
        """Between two points of a part, `offset` to their left. Extension lines touch the part."""
        start, end = complex(*start), complex(*end)
        way = (end - start) / abs(end - start)
        angle, side = math.degrees(cmath.phase(way)), 1j * way * math.copysign(1, offset)
        tips = [point + side * abs(offset) for point in (start, end)]
        tail = 7 * way * outside
        self.pen(THIN).line(xy(tips[0] - tail), xy(tips[1] + tail))
        for origin, tip, turn in (start, tips[0], 180), (end, tips[1], 0):
            self.line(xy(origin), xy(tip + 2 * side))
            self.mark(mark, xy(tip), angle + turn + 180 * outside)
        return self.text(figure, xy(sum(tips) / 2 + 1j * way), HEIGHT, angle, centred=True)

    def mark(self, kind, tip, angle):
        if kind == "arrow":
            return self.arrowhead(tip, angle)
        if kind == "open":
            return self.polyline(polar(tip, -3, angle - 20), tip, polar(tip, -3, angle + 20))
        if kind == "tick":
            return self.line(polar(tip, -1.6, angle + 45), polar(tip, 1.6, angle + 45))
        return self.disc(tip, 0.7)

    def annotated(self):
        return annotate(self.drawing)


def of_kind(drawing, kind):
    return [(each, members) for each, members in drawing.annotated if isinstance(each, kind)]


def printed(members):
    return " ".join(each.shape.text for each in members if isinstance(each.shape, Text))
