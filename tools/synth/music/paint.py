"""Painting part of a sheet in a style: ink, stroke masks and labels."""

from collections import defaultdict
from math import copysign, hypot
from random import Random

import cv2
import numpy as np

from converter.geometry.boxes import Box
from converter.music.vocabulary import (
    ACCIDENTALS,
    ATTRIBUTES,
    FINGERINGS,
    FRET,
    HEADS,
    MASKS,
    PLUCKS,
    STAFF_SPACE,
    VOCABULARY,
)
from converter.runtime.arrays import Gray, Points
from tools.synth.music.beams import PITCH_SPACES
from tools.synth.music.fonts import lettering
from tools.synth.music.hand import Hand
from tools.synth.music.outlines import Outline, ribbon
from tools.synth.music.sheet import Glyph, Item, Region, Sheet, Stroke, Text
from tools.synth.music.style import Style
from tools.train.detector.samples import Label, Sample

FINE = 4  # ink is painted at this many times the final resolution
_SHIFT = 4  # fractional bits in OpenCV's coordinates
# OpenCV inks every pixel that an edge touches, which widens each shape by about this much.
_SPILL_SPACES = 0.8 / (FINE * STAFF_SPACE)
_KINDS = frozenset(VOCABULARY.kinds)
_MASK_OF_ROLE = {name: name for name in MASKS} | {"thick barline": "barline"}
_BESIDE_HEADS = frozenset((*HEADS, *ACCIDENTALS, *FINGERINGS, "dot", "staccato", "tenuto"))
_FAR_ATTRIBUTES = ("beams_up", "beams_down", "step", "tremolo")
_SIDE_MARGIN = 1.5 * STAFF_SPACE  # nearer the side than this, dots and ties are out of view


class View:
    """The map from a sheet to pixels: a scan that has been flattened, but not perfectly."""

    def __init__(self, centre: complex, shape: tuple[int, int]) -> None:
        self.centre, self.shape = centre, shape
        self.across: complex = complex(STAFF_SPACE)
        self.down: complex = 1j * STAFF_SPACE

    def distort(self, random: Random) -> None:
        is_odd_staff = random.random() < 0.06
        scale = random.uniform(0.72, 1.2) if is_odd_staff else random.gauss(1, 0.025)
        self.across *= scale * complex(random.uniform(0.86, 1.1), random.gauss(0, 0.005))
        self.down *= scale * complex(1, random.gauss(0, 0.015))

    def __call__(self, places: Points) -> Points:
        offsets = places - self.centre
        middle = complex(self.shape[1], self.shape[0]) / 2
        return np.asarray(middle + self.across * offsets.real + self.down * offsets.imag)

    @property
    def reach(self) -> complex:
        return complex(self.shape[1] / abs(self.across), self.shape[0] / abs(self.down)) / 2


def _towards_stem(head: Glyph, hand: Hand) -> float:
    """Copyists put a head beside its stem, on it, or on the wrong side of it."""
    middle, tip = head.context[:2]
    pull = hand.pulls[tip.imag > head.at.imag]
    has_ledger = abs(head.at.imag - middle.imag) > 2.7
    return (tip - head.at).real * (min(pull, 0.75) if has_ledger else pull)


def _sign(glyph: Glyph) -> str:
    """What to ask a style for."""
    if glyph.name == FRET:
        return f"{FRET} {glyph.attributes['tens'].strip('0')}{glyph.attributes['units']}"
    shape = glyph.attributes.get("shape", "round")
    is_usual = shape == "round" or (glyph.name, shape) == ("head_cross", "cross")
    return glyph.name if is_usual else f"{glyph.name} {shape}"


class Painter:
    def __init__(self, view: View, style: Style) -> None:
        self.view, self.style, self.random = view, style, style.random
        rows, columns = view.shape
        self.ink: Gray = np.zeros((rows * FINE, columns * FINE), np.uint8)
        self.masks: dict[str, Gray] = defaultdict(lambda: np.zeros(view.shape, np.uint8))
        self.labels: list[Label] = []
        self.looseness = self.random.uniform(0.2, 0.9) * (1 if style.hand else 0.15)
        self._sway = [self.random.uniform(0, 6.3) for _ in range(3)]
        self._middles: list[float] = []
        self._lean = self.random.gauss(0, 0.25)

    def paint(self, sheet: Sheet) -> Sample:
        view, hand = self.view, self.style.hand
        middles = sheet.middle_lines(view.centre - view.reach - 6j, view.centre + view.reach + 6j)
        self._middles = sorted({float(middle.points[0].imag) for middle in middles})
        for item in sheet.within(view.centre - view.reach, view.centre + view.reach):
            self.add(hand.spread_out(item, view.centre.real) if hand else item)
        return self.sample()

    def add(self, item: Item) -> None:
        if isinstance(item, Glyph):
            self._glyph(item)
        elif isinstance(item, Stroke):
            self._stroke(item)
        elif isinstance(item, Region):
            self._region(item)
        else:
            self._text(item)

    def sample(self) -> Sample:
        """Its image is ink cover, 255 where inked, at FINE times its size."""
        return Sample(self.ink, self.labels, dict(self.masks))

    def _pixels(self, places: Points, by_hand: bool = True) -> Points:
        if by_hand and self.style.handwritten:
            x, y, (a, b, c) = places.real, places.imag, self._sway
            sideways = 0.3 * np.sin(0.5 * y + 0.45 * x + a) + self._lean * 2 * np.sin(0.2 * y + b)
            places = places + self.looseness * (sideways + 0.1j * np.sin(1.1 * x + 0.3 * y + c))
        return self.view(places)

    def _fill(self, shape: Outline, pixels: Points, mask: str | None = None) -> None:
        fixed = ((pixels + 0.375 + 0.375j) * (FINE << _SHIFT)).view(np.float64).reshape(-1, 2)
        corners = fixed.astype(np.int32)
        for part in shape.parts:
            contours = [corners[span] for span in part]
            cv2.fillPoly(self.ink, contours, 255, cv2.LINE_8, _SHIFT)
            if mask:
                self._fill_mask(mask, pixels[part[0]])

    def _fill_mask(self, name: str, pixels: Points) -> None:
        corners = (pixels * (1 << _SHIFT)).view(np.float64).reshape(-1, 2).astype(np.int32)
        cv2.fillPoly(self.masks[name], [corners], 255, cv2.LINE_8, _SHIFT)

    def _stretch(self, y: float) -> complex:
        """How far things on ledger lines move, where those are wider apart than a staff's lines."""
        if not (self.style.ledger_stretch and self._middles):
            return 0
        nearest, other, *_ = sorted([y - middle for middle in self._middles] + [99], key=abs)
        beyond = max(0, min(abs(nearest) - 2, abs(other) - abs(nearest), 4))
        return 1j * copysign(beyond, nearest) * self.style.ledger_stretch

    def _nudge(self, across: float, down: float) -> complex:
        return self.looseness * complex(self.random.gauss(0, across), self.random.gauss(0, down))

    def _glyph(self, glyph: Glyph) -> None:
        hand = self.style.hand
        if hand and glyph.name in FINGERINGS + PLUCKS:
            return  # rare in manuscripts, where nothing would tell them from tuplets
        shape = self.style.shape(_sign(glyph), glyph.width / glyph.scale)
        if glyph.attributes.get("shape") == "fa" and glyph.attributes["stem"] == "down":
            shape = shape.scaled(-1, -1)
        at = glyph.at
        if glyph.name in _BESIDE_HEADS:
            at += self._stretch(at.imag)
        step = int(glyph.attributes.get("step", 0))
        if glyph.name in HEADS and step % 2 and abs(step) > 4:
            at -= 1j * copysign(self.style.head_overhang, step)
        if not glyph.name.startswith(("flag", "rest_whole", "rest_half")):
            at += self._nudge(0.12, 0.07) if glyph.name in HEADS else self._nudge(0.15, 0.13)
        if hand and len(glyph.context) > 1:
            at += _towards_stem(glyph, hand)
        elif hand and glyph.name == "dot":
            at += hand.dot_distance
        elif self.style.is_old_plate and glyph.name == "dot":
            at += self.random.uniform(0, 0.5)
        points = np.conj(shape.points) if glyph.flipped else shape.points
        pixels = self._pixels(np.append(at + glyph.scale * points, (at, *glyph.context)))
        count = len(points)
        self._fill(shape, pixels[:count])
        if glyph.name in _KINDS:
            self._label(glyph.name, pixels[count], pixels[:count], glyph.attributes, pixels[count:])

    def _region(self, region: Region) -> None:
        pixels = self._pixels(np.array((region.at, *region.corners)))
        self._label(region.name, pixels[0], pixels[1:], region.attributes, pixels[:1])

    def _label(
        self, kind: str, at: complex, ink: Points, attributes: dict[str, str], context: Points
    ) -> None:
        rows, columns = self.view.shape
        if not (-4 < at.real < columns + 4 and -4 < at.imag < rows + 4):
            return
        unseen: tuple[str, ...] = ()
        if not _SIDE_MARGIN < at.real < columns - _SIDE_MARGIN:
            unseen = ("dots", "accidental", "tie_start", "tie_end", "joint", "beams", "role")
        if context.imag.min() < 0 or context.imag.max() > rows:
            unseen += _FAR_ATTRIBUTES
        usual = {"shape": "cross" if kind == "head_cross" else "round"}
        seen = {
            name: value
            for name, value in (usual | attributes).items()
            if name not in unseen and kind in ATTRIBUTES[name].kinds
        }
        box = Box(ink.real.min(), ink.imag.min(), ink.real.max(), ink.imag.max())
        self.labels.append(Label(kind, at.real, at.imag, box, seen))

    def _stroke(self, stroke: Stroke) -> None:
        role, points = stroke.role, stroke.points
        width = self.style.widths[role] * stroke.scale * self.random.uniform(0.9, 1.1)
        if role == "ledger":
            points = points + self._stretch(points[0].imag)
        elif role == "stem":
            points = points + np.array((self._stretch(points[0].imag), 0))
        elif role == "beam":
            # A graver is as wide across a steep beam as across a level one.
            run = points[1] - points[0]
            slant = hypot(1, min(1, abs(run.imag) / max(run.real, 0.1)))
            points = points + 1j * stroke.rank * stroke.scale * (
                slant * self.style.beam_pitch - PITCH_SPACES
            )
            width *= slant
        if role == "wave":
            points = self._wave(points)
        elif self.style.hand and role != "staff" and len(points) == 2:
            points = self._freehand(points, role, self.style.hand)
        elif role == "stem":
            points = points + self._nudge(0.15, 0)
        widths = np.full(len(points), max(0.01, width - _SPILL_SPACES))
        if role == "wave":  # cut with a broad tool: thick one way, thin the other
            widths *= 1 + self.random.uniform(-0.7, 0.7) * np.sign(np.gradient(points.real))
        if role in ("slur", "brace") and not self.style.hand:
            widths = 0.05 + (widths - 0.05) * np.sin(np.linspace(0, np.pi, len(points)))
        mask = _MASK_OF_ROLE.get(role)
        if role == "beam":
            contours = [np.concatenate((points - 0.5j * widths, (points + 0.5j * widths)[::-1]))]
        elif stroke.dashed and len(points) == 2:
            contours = [ribbon(dash, widths[0]) for dash in self._dashes(points)]
        elif role in ("hairpin", "bracket"):
            contours = [ribbon(points[n : n + 2], widths[0]) for n in range(len(points) - 1)]
        else:
            contours = [ribbon(points, widths)]
        for contour in contours:
            self._fill(Outline.of(contour), self._pixels(contour, role != "staff"), mask)

    def _wave(self, ends: Points) -> Points:
        length = abs(ends[1] - ends[0])
        along = np.linspace(0, 1, int(10 * length) + 2)
        ripple = self.random.uniform(0.13, 0.25) * np.sin(
            along * length * self.random.uniform(5, 9)
        )
        return np.asarray(ends[0] + (ends[1] - ends[0]) * along + ripple)

    def _freehand(self, ends: Points, role: str, hand: Hand) -> Points:
        start, end = ends[0], ends[1]
        if role == "stem":
            gap = min(self.random.uniform(*hand.stem_gaps) / (abs(end - start) + 0.1), 0.5)
            start += self._nudge(0.15, 0) + gap * (end - start)
            end += 1j * self.random.gauss(0, 0.6 * hand.beam_slack)
        elif role == "ledger":
            trim = hand.ledger_trim
            start, end = start + trim + self._nudge(0.2, 0.1), end - trim + self._nudge(0.2, 0.1)
        elif role == "beam":
            slack = min(hand.beam_slack, (end - start).real / 8)
            start += self.random.gauss(slack / 2, slack) + self._nudge(0.1, 0.12)
            end -= self.random.gauss(slack / 2, slack) + self._nudge(0.1, 0.12)
        along = np.linspace(0, 1, min(40, int(abs(end - start) * 1.5) + 3))
        return np.asarray(
            start + (end - start) * along + self._nudge(0.08, 0.1) * np.sin(np.pi * along)
        )

    def _dashes(self, ends: Points) -> list[Points]:
        length = abs(ends[1] - ends[0])
        period, share = self.random.uniform(0.5, 1.3), self.random.uniform(0.3, 0.65)
        starts = np.arange(0, length, period)
        unit = (ends[1] - ends[0]) / (length + 1e-9)
        return [ends[0] + unit * np.array((start, start + share * period)) for start in starts]

    def _text(self, text: Text) -> None:
        shape = lettering(text.words, self.style.face(text.role))
        if shape is None:
            return
        scale = text.size / 4
        squeeze = min(1.0, 2.1 * (len(text.words) + 0.5) / shape.size.real)
        shape = shape.moved(-text.align * shape.high.real).scaled(scale * squeeze, scale)
        shape = shape.moved(text.at)
        self._fill(shape, self._pixels(shape.points))
        low, high, width = shape.low, shape.high, shape.size.real
        self._fill_mask("text", self._pixels(np.array((low, low + width, high, high - width))))
