"""Signs drawn as strokes: those of a copyist's pen, and old forms that no font has."""

from random import Random

import numpy as np

from converter.arrays import Points
from tools.music_pages.outlines import Outline, disc, ribbon, union

# Strokes are parted by "|". Each is "x,y" points in staff spaces about the anchor, joined by a
# smooth curve; a repeated point makes a corner, and a lone point a dot.
_F_DOTS = "|1.15,-.45|1.15,.45"
_EIGHTH_RESTS = (
    "-.5,-.7 -.2,-.5 .45,-.75 .45,-.75 .1,.2 -.1,1",
    "-.5,-.7 .45,-.7 .45,-.7 -.1,1",
    "-.4,-.9 -.5,-.5 -.1,-.45 .4,-.8 .4,-.8 .1,1",
)
_FLAG_FORMS = (
    *("0,{0} .8,{2}", "0,{0} .9,{1}", "0,{0} .7,{1} .8,{3}", "0,{0} .5,{1} .9,{2} .6,{3}"),
    "0,{0} .6,{0} .8,{1} .4,{2}",
)
PEN_FORMS: dict[str, tuple[str, ...]] = {
    "head_half": (
        ".55,-.3 0,-.42 -.55,.1 -.35,.45 .3,.25 .58,-.25",
        ".5,-.45 -.2,-.3 -.55,.2 0,.42 .6,0",
        ".55,0 .25,-.42 -.4,-.3 -.5,.25 .1,.42 .55,0 .3,-.4",
    ),
    "head_whole": (".7,0 .3,-.45 -.5,-.35 -.7,.15 0,.45 .7,.1 .4,-.4",),
    "sharp": (
        "-.2,-1.2 -.25,1.3|.25,-1.3 .2,1.2|-.6,-.25 .6,-.55|-.6,.55 .6,.25",
        "-.1,-1 -.3,1|.35,-1 .15,1|-.7,-.3 .7,-.35|-.7,.35 .7,.3",
    ),
    "flat": (
        "-.3,-1.8 -.3,.5 -.3,.5 .3,0 .3,-.4 -.3,-.25",
        "-.25,-1.7 -.35,.45|-.3,-.2 .25,-.35 .35,.1 -.35,.45",
    ),
    "natural": (
        "-.28,-1.3 -.28,.45 -.28,.45 .28,.3|-.28,-.3 .28,-.45 .28,-.45 .28,1.3",
        "-.2,-1.3 -.45,.15 -.45,.15 .35,-.1 .35,-.1 .15,1.4",
        "-.3,-1.4 -.4,.3 -.4,.3 .3,.25|-.35,-.25 .35,-.3 .35,-.3 .25,1.5",
        "-.25,-1.3 -.35,.3 -.35,.3 .3,.2|.35,-.6 .2,1.4|-.3,-.35 .35,-.45",
    ),
    "double_sharp": ("-.45,-.45 .45,.45|.45,-.45 -.45,.45",),
    "clef_g": (
        "0,.4 -.3,-.3 .5,-.6 1,.3 0,1 -1.1,.1 -.5,-1.4 .5,-2.8 .3,-4 -.2,-3 .1,0 .3,2 -.4,2.3",
        ".3,0 .9,.3 0,1 -1,.2 -.3,-1.3 .6,-2.8 .3,-3.7 0,-2.6 0,0 0,2.2",
        "-.3,.3 .4,-.6 .9,.2 0,.9 -.9,.1 -.3,-1.4 .3,-2.6 .1,-3.3 -.1,-2 .1,1.9 -.3,2.1",
        "0,-.3 .7,0 .4,.8 -.6,.7 -.7,-.4 .2,-1.8 .2,-3.6|.1,-3.6 0,2.4",
        "-.2,0 .6,-.4 .8,.6 -.4,.9 -.9,-.2 .4,-2 .5,-3.5 -.1,-2.5 .2,2",
    ),
    "clef_f": (
        "-.9,.1 -1.1,-.4 -.3,-.95 .5,-.3 .2,1 -1,2.2" + _F_DOTS,
        "-1.1,-.2 -.4,-.9 .4,-.5 .3,.7 -.7,2" + _F_DOTS,
        "-1.4,.4 -1,-.7 0,-1 .5,0 0,1.7 -.9,3" + _F_DOTS,
        "-1.3,-.3 -.5,-1.2 .4,-.7 .5,.8 .1,2.6" + _F_DOTS,
        "-.7,0|-.7,0 -1,-.5 -.2,-1 .6,-.1 0,1.3 -1.2,1.9" + _F_DOTS,
    ),
    "clef_c": (
        "-1,-2 -1,2|-.6,-2 -.6,2|-.2,-1.8 .7,-1.8 .8,-.7 -.4,0 -.4,0 .8,.6 .7,1.8 -.2,1.8",
        "-.9,-2 -.9,2|-.5,-2 -.5,2|.9,-1.8 .4,-.6 -.5,0 -.5,0 .4,.6 .9,1.8",
        "-1,-1.2 -1,1.2|-.6,-1.2 -.6,1.2|-.5,-1.1 .5,-1 .5,-.3 -.3,0 -.3,0 .6,.3 .5,1 -.5,1.1",
        "-1,-2,.5 -1,2,.5|-.5,-2 -.5,2|0,-1.4 .5,-1.9 .9,-1.1 .4,-.4 -.4,0 -.4,0 .5,.4 .9,1.2"
        " .4,1.9 0,1.4",
        "-.8,-2 -.8,2|-.6,-1.9 .7,-1.6 .5,-.5 -.5,0 -.5,0 .8,.5 .6,1.6 -.5,1.9",
    ),
    "rest_quarter": (
        "-.3,-1.4 .35,-.6 .35,-.6 -.25,0 -.25,0 .35,.7 .35,.7 -.3,.7 0,1.4",
        "-.3,-1.3 .3,-.8 -.25,-.1 .3,.4 -.3,.8 .1,1.3",
        "-.4,-1 .4,-.8 .4,-.8 -.3,.8 -.3,.8 .45,1",
        ".5,-.7 .2,-.5 -.45,-.75 -.45,-.75 .1,1",
    ),
    "rest_8th": (*_EIGHTH_RESTS, "-.6,-.8 .5,-.8 .5,-.8 -.2,1|-.4,.1 .5,.1"),
    "rest_16th": ("-.4,-1.1 -.1,-.95 .55,-1.2 .55,-1.2 -.2,1.4|-.65,-.2 -.3,0 .25,-.2",),
    "time_common": (".7,-.7 0,-1 -.7,0 0,1 .8,.6",),
    "time_cut": (".7,-.7 0,-1 -.7,0 0,1 .8,.6|0,-1.6 0,1.6",),
    "accent": ("-.6,-.35 .6,0 .6,0 -.6,.35",),
    "tenuto": ("-.55,0 .55,0",),
    "fermata": ("-1.1,.6 -.7,-.4 0,-.7 .7,-.4 1.1,.6|0,.3",),
}
DIGIT_FORMS = {
    "2": ("-.5,-.5 0,-.9 .45,-.4 -.5,.85 -.5,.85 .55,.85",),
    "3": (
        "-.45,-.7 .1,-.9 .4,-.45 -.1,0 -.1,0 .5,.4 .1,.9 -.5,.7",
        "-.45,-.9 .4,-.9 .4,-.9 -.1,-.1 -.1,-.1 .5,.4 -.4,.9",
    ),
    "4": ("0,-.9 -.5,.3 -.5,.3 .6,.3|.25,-.2 .15,1", "-.3,-.9 -.45,.1 -.45,.1 .35,.05|.4,-.8 .2,1"),
    "5": (".5,-.9 -.3,-.9 -.3,-.9 -.4,-.1 -.4,-.1 .4,.1 .3,.8 -.5,.8",),
    "6": (".3,-.9 -.4,0 -.3,.8 .4,.6 .2,0 -.4,.3",),
    "7": ("-.5,-.9 .5,-.9 .5,-.9 -.1,.9|-.3,0 .55,0",),
    "8": (".35,-.7 -.1,-.9 -.35,-.45 .4,.4 0,.9 -.4,.45 .35,-.6",),
    "9": (".4,-.7 -.2,-.85 -.4,-.2 .4,-.3 .4,-.7 .4,-.7 .3,.6 -.4,.85",),
}
# Here a third number is the width of the stroke at that point.
OLD_FORMS: dict[str, tuple[str, ...]] = {
    "clef_f": (
        "0,0,.7|0,0,.15 -.3,.5,.12 -.9,.3,.3 -.9,-.6,.3 0,-1,.12 .7,-.1,.5 .3,1.4,.4 -1,2,.1"
        "|1.4,-.5,.42|1.4,.5,.42",
        ".2,0,.7|.2,0,.15 .4,-.6,.15 -.3,-1,.15 -1.1,0,.55 -.7,1.4,.4 .3,1.9,.15 .9,1.3,.1"
        "|1.3,-.5,.42|1.3,.5,.42",
        "-.3,0,.7|-.3,0,.15 -.6,-.6,.15 .1,-1,.15 .8,0,.55 .3,1.5,.4 -.8,1.5,.2 -1.3,.3,.12"
        " -1,-.9,.1|1.45,-.5,.42|1.45,.5,.42",
    ),
    "clef_c": (
        "-1,-2,.4 -1,2,.4|-.55,-2,.12 -.55,2,.12|-.5,-.45,.5 .8,-.6,.5|-.5,.55,.5 .8,.4,.5"
        "|.85,-1.9,.14 .85,-.35,.14|.85,.3,.14 .85,1.9,.14",
        "-.8,-2,.16 -.8,2,.16|-.45,-2,.16 -.45,2,.16|-.45,-.5,.55 .6,-.55,.55"
        "|-.45,.5,.55 .6,.45,.55|.6,-1.7,.16 .6,1.7,.16|.9,-1.7,.12 .9,1.7,.12",
        "-1,-2,.45 -1,2,.45|-.5,-2,.12 -.5,2,.12|-.5,-.2,.2 .3,-.5,.5 .8,-1,.4 .8,-1.8,.12"
        "|-.5,.2,.2 .3,.5,.5 .8,1,.4 .8,1.8,.12",
    ),
    "double_sharp": (
        "-.5,-.5,.14 .5,.5,.14|.5,-.5,.14 -.5,.5,.14|0,-.5,.2|0,.5,.2|-.5,0,.2|.5,0,.2",
    ),
    "rest_quarter": (
        "-.2,-1.4,.08 .3,-.7,.15 .3,-.7,.2 -.1,-.1,.6 -.2,.1,.2 .35,.75,.1 .35,.75,.1"
        " -.3,.7,.4 0,1.4,.1",
        "-.25,-1.3,.1 .25,-.75,.2 .1,-.45,.55 -.15,0,.5 .3,.6,.12 .3,.6,.12"
        " -.25,.65,.5 -.1,1.2,.15",
        "-.1,-1.2,.08 .3,-.6,.2 .15,-.35,.6 -.05,-.05,.6 .4,.55,.1|.4,.55,.1 -.25,.5,.45 -.3,.8,.3"
        " -.05,1.15,.1",
        "-.15,-1.1,.1 .35,-.55,.15|.3,-.55,.35 -.1,0,.6|-.2,0,.12 .35,.6,.12|.3,.55,.15 -.3,.55,.5"
        " -.2,1,.12",
    ),
    "rest_8th": (
        "-.35,-.5,.6|-.35,-.35,.2 .05,-.3,.14 .5,-.7,.1|.5,-.7,.12 0,.8,.16",
        "-.3,-.45,.55|-.3,-.3,.25 .15,-.25,.2 .5,-.6,.1|.5,-.6,.12 .1,.2,.2 -.15,.7,.25",
    ),
    "rest_16th": (
        "-.3,-.7,.55|-.3,-.55,.2 .15,-.5,.14 .6,-.85,.1|-.5,.3,.55|-.5,.45,.2 -.1,.5,.14 .25,.2,.1"
        "|.6,-.85,.12 .1,1.05,.15",
        "-.25,-.85,.55|-.25,-.7,.2 .2,-.65,.14 .6,-1,.1|-.5,.1,.55|-.5,.25,.2 -.1,.3,.14 .25,0,.1"
        "|.6,-1,.12 -.05,1.15,.17",
    ),
    "rest_32nd": (
        "-.15,-1.2,.5|-.15,-1.05,.2 .3,-1,.14 .7,-1.35,.1|-.35,-.25,.5|-.35,-.1,.2 .1,-.05,.14"
        " .45,-.4,.1|-.55,.7,.5|-.55,.85,.2 -.15,.9,.14 .2,.55,.1|.7,-1.35,.12 0,1.5,.15",
    ),
    "staccatissimo": ("0,-.4,.45 0,.45,.08", "0,-.45,.22 0,.45,.18", "0,-.3,.4|0,-.3,.4 0,.4,.1"),
}


def _curve(knots: Points) -> Points:
    """A Catmull-Rom spline, five points to a span."""
    padded = np.concatenate((knots[:1], knots, knots[-1:]))
    a, b, c, d = (padded[n : len(padded) - 3 + n, None] for n in range(4))
    t = np.arange(5) / 5
    spans = b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))
    return np.append(spans.ravel(), knots[-1])


def draw(form: str, random: Random, width: float, tremble: float) -> Outline:
    shapes = []
    for stroke in form.split("|"):
        rows = [(*map(float, point.split(",")), width)[:3] for point in stroke.split()]
        shakes = {
            row[:2]: complex(random.gauss(0, tremble), random.gauss(0, tremble)) for row in rows
        }
        knots = np.array([complex(*row[:2]) + shakes[row[:2]] for row in rows])
        if len(rows) == 1:
            shapes.append(disc(knots[0], max(0.17, rows[0][2] / 2)))
            continue
        # Span by span, because one ribbon that crosses itself would be filled with holes.
        points, widths = _curve(knots), _curve(np.array([row[2] for row in rows])).real
        for start in range(0, len(points) - 1, 5):
            span = slice(max(0, start - 1), start + 6)
            shapes.append(Outline.of(ribbon(points[span], widths[span])))
    return union(shapes)


def blob(random: Random, length: float, girth: float, tilt: float) -> Outline:
    """A filled head: anything from a dab of the pen to a slash."""
    turn = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    lumps = 1 + random.uniform(0, 0.15) * np.sin(
        random.choice((2, 3)) * turn + random.uniform(0, 6)
    )
    ring = (length * np.cos(turn) + 1j * girth * np.sin(turn)) / 2
    return Outline.of(ring * lumps * np.exp(-1j * (tilt + random.gauss(0, 0.15))))


def zigzag(random: Random) -> str:
    """The form of a crotchet rest, which is a different scribble in every hand."""
    count, side = random.randint(4, 6), random.choice((-1, -1, 1))
    height, repeats = random.uniform(1, 1.6), random.choice((1, 2))
    knots = [
        f"{side * (-1) ** n * random.uniform(0.15, 0.45)},{y + random.gauss(0, 0.12)} " * repeats
        for n, y in enumerate(np.linspace(-height, height, count))
    ]
    return "".join(knots)


def flags(random: Random, count: int, width: float) -> Outline:
    """Flags hanging from a tip at the origin."""
    form = random.choice(_FLAG_FORMS)
    drops = [[0.6 * n + drop for drop in (0, 0.6, 1.1, 1.8)] for n in range(count)]
    return draw("|".join(form.format(*row) for row in drops), random, width, 0.07)


def curled_flags(random: Random, count: int) -> Outline:
    """Engraved flags that swell and then turn back towards the stem, or reach it."""
    wide, drop = random.uniform(0.7, 1.2), random.uniform(2.2, 3) - 0.4 * (count > 1)
    swell, end = random.uniform(0.18, 0.42), wide * random.uniform(0.05, 0.8)
    pitch = random.uniform(0.6, 0.85)
    upper = [(0.05, 0.04, 0.12), (0.3 * wide, 0.28, swell), (0.9 * wide, 0.55, 0.18)]
    strokes = []
    for n in range(count):
        tail = [(0.92 * wide, 0.8, 0.12), (end, 1, 0.1)] if n == count - 1 else [(wide, 0.8, 0.1)]
        strokes.append(
            " ".join(f"{x},{n * pitch + y * drop},{width}" for x, y, width in upper + tail)
        )
    return draw("|".join(strokes), random, 0.15, 0.02)
