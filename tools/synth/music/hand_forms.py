"""The ways in which copyists write each sign, as strokes in the notation of `pen.draw`."""

from collections.abc import Callable
from random import Random

import numpy as np

_F_DOTS = "|1.15,-.45|1.15,.45"
_RINGS = (
    ".55,-.3 0,-.42 -.55,.1 -.35,.45 .3,.25 .58,-.25",
    ".5,-.45 -.2,-.3 -.55,.2 0,.42 .6,0",
    ".55,0 .25,-.42 -.4,-.3 -.5,.25 .1,.42 .55,0 .3,-.4",
    ".7,0 .3,-.45 -.5,-.35 -.7,.15 0,.45 .7,.1 .4,-.4",
    "0,-.5 -.5,-.2 -.45,.35 .1,.5 .55,.1 .35,-.4 -.2,-.45",
)
_EIGHTH_RESTS = (
    "-.5,-.7 -.2,-.5 .45,-.75 .45,-.75 .1,.2 -.1,1",
    "-.5,-.7 .45,-.7 .45,-.7 -.1,1",
    "-.4,-.9 -.5,-.5 -.1,-.45 .4,-.8 .4,-.8 .1,1",
)
FLAG_FORMS = (  # the numbers in braces are drops from the tip of the stem
    *("0,{0} .8,{2}", "0,{0} .9,{1}", "0,{0} .7,{1} .8,{3}", "0,{0} .5,{1} .9,{2} .6,{3}"),
    *("0,{0} .6,{0} .8,{1} .4,{2}", "0,{0} .9,{1} .9,{1} .1,{2}", "0,{0} .8,{1} .7,{2} .1,{2}"),
    *("0,{0} .7,{3}", "0,{0} .4,{0} .9,{1} 1,{3}", "0,{0} .9,{1} .9,{1} .5,{3}"),
)
SIGN_FORMS: dict[str, tuple[str, ...]] = {
    "head_half": _RINGS,
    "head_whole": _RINGS,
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
        "-1.1,1.3 -.9,-.6 -.2,-1.1 .3,0 .3,2 .1,3.8" + _F_DOTS,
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
        "-.3,-1.6 -.1,-.6 .5,0 .5,0 -.1,.6 -.2,1.6",
        "-.4,-1.5 .4,-.7 .4,-.7 -.4,-.3 -.4,-.3 .5,.3 .5,.3 -.3,.6 -.2,1.3 .4,1.4",
        "-.3,-1.1 .3,-.8 -.2,-.4 -.2,-.4 .35,-.1 .35,-.1 -.1,.4 -.1,1.2",
        "-.4,-1 .4,-.8 .4,-.8 -.3,.8 -.3,.8 .45,1",
        ".5,-.7 .2,-.5 -.45,-.75 -.45,-.75 .1,1",
    ),
    "rest_8th": (*_EIGHTH_RESTS, "-.6,-.8 .5,-.8 .5,-.8 -.2,1|-.4,.1 .5,.1"),
    "rest_16th": ("-.4,-1.1 -.1,-.95 .55,-1.2 .55,-1.2 -.2,1.4|-.65,-.2 -.3,0 .25,-.2",),
    "time_common": (".7,-.7 0,-1 -.7,0 0,1 .8,.6", ".5,-1.1 -.3,-.7 -.55,.1 -.2,.9 .55,1.1"),
    "time_cut": (".7,-.7 0,-1 -.7,0 0,1 .8,.6|0,-1.6 0,1.6",),
    "accent": ("-.6,-.35 .6,0 .6,0 -.6,.35",),
    "turn": ("-.6,.3 -1,0 -.6,-.35 0,0 .6,.35 1,0 .6,-.3", "-.9,.2 -.5,-.3 .5,.3 .9,-.2"),
    "bar_repeat": ("-.8,1 .8,-1|-.6,-.5|.6,.5",),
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
LETTER_FORMS = {  # on the baseline; the small letters are one space high
    "f": (
        ".9,-1.6 .6,-1.9 .35,-1.2 .1,.9|-.1,-.6 .8,-.7",
        ".8,-1.8 .4,-1.7 .3,-.9 .3,.4|0,-.7 .8,-.8",
        "0,-.4 .6,-1.2 .6,-1.8 .35,-1.3 .3,.6 0,1 -.1,.5 .3,-.2 .8,-.4",
        "1,-1.7 .6,-1.6 .3,0 0,.9 -.3,.8|0,-.6 .9,-.6",
    ),
    "m": (
        "0,-.9 0,0 0,0 .2,-.8 .5,-.8 .55,0 .55,0 .8,-.8 1.1,-.8 1.15,0",
        "0,-.8 .05,0 .05,0 .5,-.7 .5,-.7 .55,0 .55,0 1,-.7 1,-.7 1.15,0",
    ),
    "p": (
        ".1,-.9 -.1,1|.1,-.7 .5,-1 .85,-.6 .5,-.1 0,-.1",
        "0,1 .1,-.6 .45,-1 .8,-.7 .55,-.2 .1,-.1",
        ".2,-.8 .1,1|-.2,-.6 .3,-1 .9,-.7 .7,-.2 .1,0",
    ),
    "r": ("0,-.9 .05,0 .05,0 .2,-.7 .65,-.9", "-.1,-.5 .1,-.9 .1,-.9 .5,-.8 .5,-.8 .4,-.1 .7,0"),
    "s": (".6,-.9 .1,-.85 .1,-.55 .55,-.3 .4,0 0,-.05",),
    "t": (".2,-1.5 .15,-.3 .5,0|-.2,-.9 .65,-1", ".2,-1.6 .2,0|-.2,-1 .9,-1"),
    "z": ("0,-.9 .65,-.9 .65,-.9 0,0 0,0 .75,0",),
}


def _corners(*points: tuple[float, float]) -> str:
    return " ".join(f"{x},{y} {x},{y}" for x, y in points)


def _sharp(random: Random) -> str:
    uniform = random.uniform
    apart, high = uniform(0.1, 0.35), uniform(0.7, 1.7)
    wide, pitch, rise = apart + uniform(0.2, 0.6), uniform(0.2, 0.45), uniform(-0.05, 0.4)
    uprights = (
        f"{x},{-high + random.gauss(0, 0.2)} {x},{high + random.gauss(0, 0.2)}"
        for x in (-apart, apart)
    )
    return "|".join(
        (*uprights, *(f"{-wide},{y + rise} {wide},{y - rise}" for y in (-pitch, pitch)))
    )


def _flat(random: Random) -> str:
    uniform = random.uniform
    top, wide, bowl = uniform(-2, -0.9), uniform(0.2, 0.55), uniform(0.3, 0.55)
    foot = f"{uniform(-0.2, 0.3)},{uniform(0.6, 1) * bowl} -.3,{bowl + uniform(-0.1, 0.3)}"
    return f"-.3,{top} -.3,{bowl}|-.3,{uniform(-0.3, 0)} {wide / 2},{-bowl} {wide},0 {foot}"


def _natural(random: Random) -> str:
    uniform = random.uniform
    x, y, rise = uniform(0.18, 0.4), uniform(0.1, 0.35), uniform(0, 0.2)
    left = _corners((uniform(-x, 0.1), uniform(-1.7, -0.8)), (-x, y + rise), (x, y - rise))
    right = _corners((-x, rise - y), (x, -y - rise), (uniform(-0.1, x), uniform(0.8, 1.7)))
    return f"{left}|{right}"


def _quarter_rest(random: Random) -> str:
    """A zigzag, sharp or rounded, that may end in a hook or a tail."""
    uniform = random.uniform
    count, side = random.randint(3, 6), random.choice((-1, -1, -1, 1))
    height, wide = uniform(1, 1.7), uniform(0.2, 0.8)
    ending = random.choice(("", "hook", "hook", "tail") if count > 3 else ("hook",))
    knots = [
        (side * (-1) ** n * wide * uniform(0.5, 1), y + random.gauss(0, 0.12))
        for n, y in enumerate(np.linspace(-height, height * (0.3 if ending else 1), count))
    ]
    sharpness = random.choice((0, 0.5, 1))
    form = "".join(f"{x},{y} " * (1 + (random.random() < sharpness)) for x, y in knots)
    if ending == "hook":
        turn = _corners((uniform(0.1, 0.6), 0.35 * height))
        return f"{form}{turn} {-uniform(0.2, 0.6)},{0.65 * height} {uniform(-0.1, 0.6)},{height}"
    return form + f"{-uniform(0, 1)},{height}" * bool(ending)


def _flagged_rest(random: Random, count: int) -> str:
    """A slanting stroke with hooks at its left: like a 7, a y or the printed sign."""
    uniform = random.uniform
    high = uniform(0.6, 1.1) + 0.35 * (count - 1)
    top, foot = complex(uniform(0.3, 0.7), -high), complex(uniform(-0.6, 0.3), high)
    reach, pitch, sag = uniform(0.7, 1.3), uniform(0.5, 0.9), random.choice((0, uniform(0, 0.4)))
    drop = random.choice((0, 0, uniform(0.2, 0.7)))
    bow = (top + foot) / 2 - random.choice((0, uniform(0, 0.35)))
    strokes = [[top, bow, foot]]
    for n in range(count):
        root = top + (foot - top) * (drop + n * pitch) / (2 * high)
        start = root - reach - 1j * (drop + uniform(-0.15, 0.25))
        strokes.append([start, (start + root) / 2 + 1j * sag, root])
    if count == 1 and not drop and random.random() < 0.2:  # crossed, as a 7 is on the Continent
        strokes.append([bow - 0.4, bow + 0.5])
    return "|".join(" ".join(f"{at.real},{at.imag}" for at in stroke) for stroke in strokes)


def _f_clef(random: Random) -> str:
    """A hook like a 7 or a comma, with or without its knob, and two dots."""
    uniform = random.uniform
    left, top = uniform(-1.4, -0.6), uniform(-1.4, -0.7)
    knob = f"{left + 0.2},0|" * (random.random() < 0.3)
    rise = f"{left},{uniform(-0.6, 0.6)} {left + uniform(0.2, 0.6)},{top} "
    fall = f".45,{top + uniform(0.1, 0.7)} {uniform(-0.1, 0.5)},1 "
    tail = f"{uniform(-1.3, 0)},{uniform(1.8, 3.2)}"
    dots = uniform(0.9, 1.5)
    return f"{knob}{rise}{fall}{tail}|{dots},-.45|{dots},.45"


def _ripple(random: Random) -> str:
    count, high = random.randint(5, 7), random.uniform(0.2, 0.4)
    return _corners(*((x, high * (-1) ** n) for n, x in enumerate(np.linspace(-1, 1, count))))


# These are a different scribble in every hand.
MADE_UP: dict[str, Callable[[Random], str]] = {
    "clef_f": _f_clef,
    "sharp": _sharp,
    "flat": _flat,
    "natural": _natural,
    "rest_quarter": _quarter_rest,
    "rest_8th": lambda random: _flagged_rest(random, 1),
    "rest_16th": lambda random: _flagged_rest(random, 2),
    "rest_32nd": lambda random: _flagged_rest(random, 3),
    "inverted_mordent": _ripple,
    "mordent": lambda random: _ripple(random) + "|.05,-.8 -.05,.8",
}
