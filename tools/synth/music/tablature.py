"""Pages of tablature in the styles of the usual programs. Verovio knows only the lute's."""

from itertools import groupby, pairwise
from random import Random

import numpy as np

from converter.music.vocabulary import FRET, STEM_END
from tools.synth.music.beams import rank_beams
from tools.synth.music.compose import USUAL_FIGURES
from tools.synth.music.outlines import bezier
from tools.synth.music.sheet import Glyph, Item, Region, Sheet, Stroke, Text, line

PAGE = 110 + 110j
DIGIT_WIDTH = 0.7  # of its height
FIGURES = (*USUAL_FIGURES, *["2", "4", "4. 8", "8 8 8 8"] * 3, "2.", "1")
TECHNIQUES = ("H", "P", "h", "p", "sl.", "full", "1/2", "P.M.", "let ring", "Harm.", "T")
REST_NAMES = {"1": "whole", "2": "half", "4": "quarter", "8": "8th", "16": "16th", "32": "32nd"}


def tablature(random: Random) -> Sheet:
    items: list[Item] = []
    top = 5.0
    while top < PAGE.imag - 12:
        staff = _Staff(random, top)
        items += staff.engraved()
        top = staff.rows[-1] + random.uniform(9, 12)
    rank_beams(items)
    return Sheet(items, PAGE)


class _Staff:
    def __init__(self, random: Random, top: float) -> None:
        self.random = random
        self.space = random.choice((1.5, 1.5, 1.4, 1.4, random.uniform(1, 1.75)))
        self.rows = top + self.space * np.arange(random.choice((6, 6, 6, 6, 4, 4, 5, 7)))
        self.middle = float(self.rows.mean())
        self.digit = min(self.space * random.uniform(0.72, 1), random.uniform(1.05, 1.55))
        self.pitch = random.uniform(1.9, 3.6)  # from one sixteenth to the next
        self.chordal = random.choice((0.05, 0.3, 0.8))
        self.highest = random.choice((5, 9, 14, 17, 24))
        self.stems = random.choice(("none", "none", "beside", "beside", "through"))
        self.out = random.choice((1, 1, -1))  # 1 where stems go down
        self.stem_gap, self.stem_length = random.uniform(0.6, 1.4), random.uniform(2, 3.3)
        self.half_stem = random.choice(("short", "short", "slashed", "double"))
        self.items: list[Item] = []
        self.gaps: list[list[tuple[float, float]]] = [[] for _ in self.rows]
        self.last: list[Glyph] = []

    def engraved(self) -> list[Item]:
        random = self.random
        height = self.rows[-1] - self.rows[0]
        self.items.append(Glyph("clef_tab", 4 + 1j * self.middle, min(1.25, height / 6.5)))
        self.items.append(line("barline", 2 + 1j * self.rows[0], 2 + 1j * self.rows[-1]))
        x = 7.0
        while x < PAGE.real - 12:
            if random.random() < 0.15:
                x = self._metre(x)
            for _ in range(random.randint(2, 4)):
                x = self._figure(x, random.choice(FIGURES).split())
            x = self._barline(x)
        margin = random.choice((None, *[random.uniform(0.05, 0.35)] * 4))
        for y, gaps in zip(self.rows, self.gaps, strict=True):
            edges = [2.0]
            for left, right in sorted(gaps) if margin else ():
                edges += [left - (margin or 0), right + (margin or 0)]
            for start, end in zip(edges[::2], [*edges[1::2], x - 2], strict=True):
                if end > start:
                    self.items.append(line("staff", start + 1j * y, end + 1j * y))
        return self.items

    def _metre(self, x: float) -> float:
        size = self.random.choice((1, 1, self.random.uniform(1, 1.5)))
        at, half = complex(x + 0.5, self.middle), 1j * size * self.random.uniform(1, 1.2)
        if self.random.random() < 0.2:
            self.items.append(Glyph(self.random.choice(("time_common", "time_cut")), at, size))
        else:
            count, unit = self.random.choice(("44", "44", "34", "24", "68", "22", "98", "54"))
            self.items += [Glyph(f"time_{count}", at - half, size)]
            self.items += [Glyph(f"time_{unit}", at + half, size)]
        return x + 4

    def _barline(self, x: float) -> float:
        kinds = ("double", "final", "repeat_start", "repeat_end", "repeat_both", *["single"] * 9)
        kind = self.random.choice(kinds)
        strokes = {"single": "|", "double": "||", "final": "|I", "repeat_start": "I|:"}
        strokes |= {"repeat_end": ":|I", "repeat_both": ":|I|:"}
        top, bottom, xs = 1j * self.rows[0], 1j * self.rows[-1], []
        for stroke in strokes[kind]:
            if stroke == ":":
                reach = self.space * (0.5 if len(self.rows) % 2 else 1)
                self.items += [
                    Glyph("repeat_dot", complex(x, self.middle + side * reach)) for side in (-1, 1)
                ]
            else:
                role = "thick barline" if stroke == "I" else "barline"
                self.items.append(line(role, x + top, x + bottom))
                xs.append(x)
            x += 0.7
        low, high = xs[0] - 0.1 + top, xs[-1] + 0.1 + bottom
        self.items.append(Region(f"barline_{kind}", (low + high) / 2, (low, high)))
        return x + 1.3

    def _figure(self, x: float, durations: list[str]) -> float:
        stems: list[tuple[float, float, int]] = []  # x, the foot's y, and the count of beams
        for duration in durations:
            base, dots = duration.rstrip("."), duration.count(".")
            if self.random.random() < 0.05:
                self._frets(x, 1, "small")
                x += 1.3 * self.digit + 0.3
            if len(durations) == 1 and self.random.random() < 0.15:
                self._rest(x, base)
            else:
                count = self.random.randint(2, 6) if self.random.random() < self.chordal else 1
                frets = self._frets(x, count, "full")
                if self.stems != "none" and base != "1":
                    foot = self._foot(frets)
                    stems.append((x, foot, max(0, int(base).bit_length() - 3)))
                    self._beside_stem(x, foot, base, dots)
            x += max(self.pitch * (16 / int(base)) ** 0.4, 2 * DIGIT_WIDTH * self.digit + 0.35)
        is_beamed = len(stems) > 1 and all(stem[2] for stem in stems)
        self._stems(stems, is_beamed and self.random.random() < 0.9, durations == ["2"])
        return x

    def _rest(self, x: float, base: str) -> None:
        if self.stems != "none":
            y = self.random.choice((self.middle, self.middle, self._tip() - self.out))
            attributes = {"dots": "0", "size": "full"}
            self.items.append(
                Glyph(f"rest_{REST_NAMES[base]}", complex(x, y), attributes=attributes)
            )
        self.last = []

    def _frets(self, x: float, count: int, size: str) -> list[Glyph]:
        random, frets = self.random, []
        height = self.digit * (1 if size == "full" else random.uniform(0.6, 0.75))
        for string in random.sample(range(len(self.rows)), min(count, len(self.rows))):
            number = "x" if random.random() < 0.04 else str(random.randint(0, self.highest))
            attributes = {"tens": number[:-1] or "0", "units": number[-1], "size": size}
            fret = Glyph(FRET, complex(x, self.rows[string]), height, attributes=attributes)
            half = DIGIT_WIDTH * height * len(number) / 2
            if size == "full" and self.pitch > 2.6 and random.random() < 0.03:
                self.items += [
                    Text(bracket, fret.at + side * (half + 0.25) + 0.4j * height, 1.4 * height, 0.5)
                    for side, bracket in ((-1, "("), (1, ")"))
                ]
            self.gaps[string].append((x - half, x + half))
            frets.append(fret)
        self._join(frets[0])
        self.items += frets
        self.last = frets
        return frets

    def _join(self, fret: Glyph) -> None:
        """A slur, a slide or a bend, and the word for it."""
        random = self.random
        if not self.last or random.random() > 0.25:
            return
        start, end = self.last[0].at, fret.at
        if random.random() < 0.7:
            lift = -1j * random.uniform(0.5, 0.9) * self.digit
            a, d, bow = start + lift + 0.2, end + lift - 0.2, -1j * random.uniform(0.5, 1)
            curve = bezier(
                a, a + (d - a) / 4 + bow, d - (d - a) / 4 + bow, d, np.linspace(0, 1, 12)
            )
            self.items.append(Stroke("slur", curve))
        elif (end - start).real > 2.4:
            rise = random.choice((-0.4j, 0.4j))
            self.items.append(line("rule", start + 0.9 + rise, end.real - 0.9 + 1j * start.imag))
        if random.random() < 0.3 and (self.stems == "none" or self.out == 1):
            above = complex((start + end).real / 2, self.rows[0] - random.uniform(1.3, 2.5))
            self.items.append(Text(random.choice(TECHNIQUES), above, random.uniform(1.5, 2), 0.5))

    def _edge(self) -> float:
        return float(self.rows[-1 if self.out == 1 else 0])

    def _tip(self) -> float:
        return self._edge() + self.out * (self.stem_gap + self.stem_length)

    def _foot(self, frets: list[Glyph]) -> float:
        if self.stems == "beside":
            return self._edge() + self.out * self.stem_gap
        return self.out * (max(self.out * fret.at.imag for fret in frets) + 0.7 * self.digit)

    def _beside_stem(self, x: float, foot: float, base: str, dots: int) -> None:
        y = self._tip() - self.out * self.stem_length * self.random.uniform(0.45, 0.9)
        self.items += [Glyph("dot", complex(x + 0.65 + 0.5 * n, y)) for n in range(dots)]
        if base == "2" and self.half_stem == "slashed":
            self.items.append(Glyph("tremolo_2", complex(x, self._tip() - self.out * 1.1), 0.8))
        elif base == "2" and self.half_stem == "double":
            self.items.append(line("rule", complex(x + 0.4, foot), complex(x + 0.4, self._tip())))

    def _stems(self, stems: list[tuple[float, float, int]], is_beamed: bool, is_half: bool) -> None:
        tip, side = self._tip(), "down" if self.out == 1 else "up"
        for index, (x, foot, count) in enumerate(stems):
            if is_half and self.half_stem == "short" and self.stems == "beside":
                foot = (foot + tip) / 2
            joint = "flag" if count else "plain"
            if is_beamed:
                joint = "begin" if not index else "end" if index == len(stems) - 1 else "continue"
            elif count:
                self.items.append(Glyph(f"flag_{side}_{count}", complex(x, tip), 0.85))
            ends = complex(x, foot), complex(x, tip)
            attributes = {"direction": side, "beams": str(count), "joint": joint}
            self.items.append(line("stem", *ends))
            self.items.append(
                Region(STEM_END, ends[1], (ends[0] - 0.06, ends[1] + 0.06), attributes)
            )
        for rank in range(max(count for *_, count in stems) if is_beamed else 0):
            y = 1j * (tip - self.out * (0.2 + 0.75 * rank))
            for has_beam, run in groupby(stems, lambda stem: stem[2] > rank):  # noqa: B023
                xs = [x for x, *_ in run]
                if has_beam and len(xs) == 1:
                    xs.append(xs[0] + (1 if xs[0] == stems[0][0] else -1))
                for left, right in pairwise((min(xs), max(xs)) if has_beam else ()):
                    self.items.append(line("beam", left + y, right + y))
