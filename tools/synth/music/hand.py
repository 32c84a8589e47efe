"""One copyist's pen and habits, made up at random. Lengths are in staff spaces."""

from dataclasses import replace
from random import Random
from typing import Any

import numpy as np

from converter.music.vocabulary import DOTS, HEADS
from tools.synth.music.hand_forms import (
    DIGIT_FORMS,
    FLAG_FORMS,
    LETTER_FORMS,
    MADE_UP,
    SIGN_FORMS,
)
from tools.synth.music.outlines import Outline, union
from tools.synth.music.pen import draw
from tools.synth.music.sheet import Glyph, Item, Region, Stroke

SIZES = {"rest": (0.5, 1.3), "clef": (0.8, 1.3), "time": (0.9, 1.45)}
OTHER_SIZES = (0.65, 1.15)
FONT_SHARE = 0.1  # of the signs, which are left to a font
MADE_UP_SHARE = 0.7
SLASHING_SHARE = 0.25  # of the hands, in which a filled head is one short stroke


class Hand:
    def __init__(self, random: Random) -> None:
        self.random, uniform = random, random.uniform
        self.pen = uniform(0.14, 0.28)
        self._seed = random.random()
        if slashes := random.random() < SLASHING_SHARE:
            self._blob = uniform(0.55, 1.1), uniform(1.1, 1.8) * self.pen, uniform(0.6, 1.3)
        else:
            self._blob = uniform(0.5, 1.55), uniform(0.4, 0.85), uniform(0.1, 1.0)
        # How far heads are drawn towards a rising stem and a falling one; 1 centres them on it.
        pull = 1 - 0.7 * self._blob[0] * (not slashes) + uniform(-0.45, 0.4)
        pulls = pull, random.choice((pull, pull, pull, 1.0, 2 - pull))
        self.spread = random.choice((1, uniform(1, 1.3), uniform(1.2, 1.7)))  # of notes along a bar
        self.pulls = [1 - (1 - pull) / self.spread for pull in pulls]
        gap = random.choice((0, 0.2, 0.5, 0.9, 1.4)) + 0.4 * slashes
        self.stem_gaps = gap / 2, gap + 0.1  # from a head's centre to where its stem begins
        self.ledger_trim = uniform(0, 0.25) + 0.2 * slashes + 0.85 * (self.spread - 1)  # each end
        self.beam_slack = random.choice((0.05, 0.15, 0.35))  # by which it misses its stems
        self.dot_distance = uniform(-0.1, 0.7) - (self.spread - 1)  # beyond an engraver's
        self._dot = uniform(0.19, 0.42)

    def written(self, name: str) -> Outline | None:
        """A sign about its anchor, a little different each time; None if a font is to give it."""
        random, habit = self.random, Random(f"{self._seed}{name}")
        family, _, member = name.partition("_")
        if name == "head_black":
            length, girth, tilt = self._blob
            size = random.uniform(0.85, 1.15)
            return self._dab(size * length, size * girth, tilt)
        if name in DOTS:
            return self._dab(self._dot * random.uniform(1, 1.5), self._dot, random.uniform(0, 3))
        if family == "flag":
            return self._flags(int(name[-1]), habit).scaled(1, 1 if "up" in name else -1)
        if habit.random() < FONT_SHARE:
            return None
        if family == "dynamic" or name == "trill":
            return self._word(member or "tr") if habit.random() < 0.7 else None
        if name in MADE_UP and (name not in SIGN_FORMS or habit.random() < MADE_UP_SHARE):
            form = MADE_UP[name](habit)
        elif name in SIGN_FORMS:
            form = habit.choice(SIGN_FORMS[name])
        else:
            return None
        if name in HEADS:
            wide, high = habit.uniform(0.7, 1.3), habit.uniform(0.8, 1.2)
            return draw(form, random, self.pen / high, 0.06).scaled(wide, high)
        size = habit.uniform(*SIZES.get(family, OTHER_SIZES))
        shape = draw(form, random, self.pen / size, 0.14 if family == "clef" else 0.06)
        shape = shape.scaled(size * habit.uniform(0.75, 1.3), size * habit.uniform(0.8, 1.2))
        return shape.moved(habit.gauss(-0.08, 0.1) * shape.points.imag)

    def spread_out(self, item: Item, middle: float) -> Item:
        """Copyists leave more room than engravers do, between signs of the same size."""

        def moved(at: Any) -> Any:
            return at + (self.spread - 1) * (at.real - middle)

        match item:
            case Stroke():
                return replace(item, points=moved(item.points))
            case Glyph():
                return replace(item, at=moved(item.at), context=tuple(map(moved, item.context)))
            case Region(corners=(low, high)):
                return replace(item, at=moved(item.at), corners=(moved(low), moved(high)))
        return replace(item, at=moved(item.at))

    def digit(self, digit: str) -> Outline | None:
        if digit not in DIGIT_FORMS:
            return None
        return draw(self.random.choice(DIGIT_FORMS[digit]), self.random, self.pen, 0.07)

    def _dab(self, length: float, girth: float, tilt: float) -> Outline:
        random = self.random
        turn = np.linspace(0, 2 * np.pi, 16, endpoint=False)
        lumps = np.sin(random.choice((2, 3)) * turn + random.uniform(0, 6))
        ring = (length * np.cos(turn) + 1j * girth * np.sin(turn)) / 2
        ring *= 1 + random.uniform(0, 0.15) * lumps
        return Outline.of(ring * np.exp(-1j * (tilt + random.gauss(0, 0.15))))

    def _flags(self, count: int, habit: Random) -> Outline:
        """Hanging from a tip at the origin."""
        form, pitch = habit.choice(FLAG_FORMS), habit.uniform(0.5, 1.0)
        deep = habit.uniform(0.7, 1.25) * (1 if count == 1 else 0.8)
        drops = [[pitch * n + deep * drop for drop in (0, 0.6, 1.1, 1.8)] for n in range(count)]
        shape = draw("|".join(form.format(*row) for row in drops), self.random, self.pen, 0.07)
        return shape.scaled(habit.uniform(0.8, 1.4), 1)

    def _word(self, letters: str) -> Outline:
        habit = Random(self._seed)
        size, lean, gap = habit.uniform(0.75, 1.4), habit.uniform(-0.4, 0), habit.uniform(-0.1, 0.2)
        shapes, x = [], 0.0
        for letter in letters:
            form = Random(f"{self._seed}{letter}").choice(LETTER_FORMS[letter])
            shapes.append(draw(form, self.random, self.pen / size, 0.06).moved(x))
            x = shapes[-1].high.real + gap
        word = union(shapes).centred().scaled(size, size)
        return word.moved(lean * word.points.imag)
