"""Find the blots of ink that may be letters."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from converter.geometry.boxes import Box, centre_of, grown, holds
from converter.music import thresholds, vocabulary
from converter.music.layout.model import Layout
from converter.music.words.model import SPACE
from converter.runtime.arrays import Mask
from converter.symbols.evidence import Evidence

INK_LEVEL = 170
TOUCHING = np.ones((3, 3), np.bool_)
TEXT_LEVEL = 100  # of the detector's text mask
STROKE_LEVEL = 110  # of its other masks
STROKES = ("slur", "hairpin", "bracket", "stem", "beam", "ledger")
MIN_PIXELS = 3
MAX_HEIGHT_SPACES = 3.7
MAX_NAME_SPACES = 2.6
MAX_TITLE_SPACES = 9.0
HEADING_CLEARANCE_SPACES = 4.0  # above the first staff; nothing but lettering stands higher
TWO_LINES = 1.9  # times the usual height: a descender has met an ascender of the next verse
CAPITAL_SPACES = (1.3, 3.0)
CAPITAL_ASPECTS = (0.45, 1.1)  # width over height
FRAME_SPACES = (1.8, 6.0)
MAX_FRAME_WIDTH = 3  # in heights of the tallest frame
MAX_FRAME_INKED_SHARE, MIN_FRAME_ENCLOSED_SHARE = 0.45, 0.72  # of its box
MIN_FRAMED_LETTER_SPACES = 0.8
SIGNS = frozenset(
    vocabulary.DYNAMICS
    + vocabulary.FINGERINGS
    + vocabulary.FIGURES
    + vocabulary.PLUCKS
    + vocabulary.TUPLET_DIGITS
    + vocabulary.ENDING_DIGITS
    + vocabulary.OCTAVE_SIGNS
    + vocabulary.ORNAMENTS
    + vocabulary.ARTICULATIONS
    + vocabulary.SIGNS
    + vocabulary.TIME_SIGNS
    + vocabulary.HEADS
    + vocabulary.RESTS
    + vocabulary.ACCIDENTALS
)


@dataclass(frozen=True, slots=True)
class Glyph:
    """A letter, or several that touch. Its box runs along the outer edges of its pixels."""

    box: Box
    is_text: bool  # otherwise it counts only beside one that is
    is_sign: bool = False
    framed: bool = False
    is_stroke: bool = False  # it looks like a slur or a stem, and counts only in a chord symbol

    @property
    def height(self) -> float:
        return self.box.bottom - self.box.top


def find_glyphs(layout: Layout, evidence: Evidence) -> list[Glyph]:
    """From left to right."""
    glyphs = list(_without_frames(list(_blots(layout, evidence))))
    signs = [c.box for c in evidence.candidates if c.weight > thresholds.LIKELY and c.kind in SIGNS]
    edges = np.array(signs).reshape(-1, 4)

    def is_sign(box: Box) -> bool:
        widths = np.minimum(edges[:, 2], box.right) - np.maximum(edges[:, 0], box.left)
        heights = np.minimum(edges[:, 3], box.bottom) - np.maximum(edges[:, 1], box.top)
        area = (box.right - box.left) * (box.bottom - box.top)
        return bool((widths.clip(0) * heights.clip(0) > area / 2).any())

    marked = (replace(glyph, is_sign=not glyph.framed and is_sign(glyph.box)) for glyph in glyphs)
    return sorted(marked, key=lambda glyph: glyph.box.left)


def _blots(layout: Layout, evidence: Evidence) -> Iterator[Glyph]:
    ink, text = layout.page.gray < INK_LEVEL, evidence.masks["text"]
    on_staves = _staff_bands(layout)
    strokes = np.maximum.reduce([evidence.masks[name] for name in STROKES])
    labels, _ = ndimage.label(ink, TOUCHING)
    notation = np.zeros(labels.max() + 1, np.bool_)
    notation[labels[on_staves]] = True
    # A letter that touches a stem or a barline is cut from it where the text mask ends.
    loose = ink & ~on_staves & (~notation[labels] | ((text > TEXT_LEVEL) & (text > strokes)))
    labels, _ = ndimage.label(loose, TOUCHING)
    heading = layout.page.staves[0].top - HEADING_CLEARANCE_SPACES * SPACE
    # A chord symbol's sharp is taller than its letters, and its strokes pass for stems.
    accidentals = [
        complex(c.x, c.y)
        for c in evidence.of("sharp", "flat")
        if c.weight > thresholds.LEAST_SIGN_IN_WORDS
    ]
    found = []
    for label, window in enumerate(ndimage.find_objects(labels), start=1):
        own = labels[window] == label
        if np.count_nonzero(own) < MIN_PIXELS:
            continue
        belief, rival = text[window][own].mean(), strokes[window][own].mean()
        box = _box(window)
        is_heading = box.bottom < heading and SPACE < len(own) < MAX_TITLE_SPACES * SPACE
        is_name = SPACE < len(own) < MAX_NAME_SPACES * SPACE and _is_in_margin(box, layout)
        if belief > TEXT_LEVEL or (is_heading and rival < STROKE_LEVEL):
            found.append((Glyph(box, is_text=True), own))
        elif (
            is_heading
            or is_name
            or (
                len(own) < FRAME_SPACES[1] * SPACE
                and (
                    rival < STROKE_LEVEL
                    or _is_capital(own)
                    or _is_frame(own)
                    or any(holds(box, at) for at in accidentals)
                )
            )
        ):  # an N is two stems and a beam
            found.append((Glyph(box, is_text=False), own))
        elif max(own.shape) < FRAME_SPACES[1] * SPACE:
            yield Glyph(box, is_text=False, is_stroke=True)
    heights = [glyph.height for glyph, _ in found if glyph.is_text]
    usual = max(float(np.percentile(heights or [0], 75)), 1.3 * SPACE)
    for glyph, own in found:
        if _is_frame(own) and any(_encloses(glyph.box, other.box) for other, _ in found):
            yield replace(glyph, framed=True)
        elif glyph.is_text and glyph.box.bottom > heading and glyph.height > TWO_LINES * usual:
            yield from _parted(glyph, own)
        elif (
            glyph.is_text or glyph.box.bottom < heading or glyph.height < MAX_HEIGHT_SPACES * SPACE
        ):
            yield glyph
        else:
            yield replace(glyph, is_stroke=True)


def _is_in_margin(box: Box, layout: Layout) -> bool:
    beside = (
        system for system in layout.systems if system.top < box.bottom and box.top < system.bottom
    )
    return any(box.right < system.left - 2 * SPACE for system in beside)


def _staff_bands(layout: Layout) -> Mask:
    bands = np.zeros(layout.page.gray.shape, np.bool_)
    for staff in layout.page.staves:
        rows = slice(max(int(staff.top) - 1, 0), int(staff.bottom) + 2)
        bands[rows, int(staff.left) : int(staff.right) + 1] = True
    return bands


def _box(window: tuple[slice, slice]) -> Box:
    rows, columns = window
    return Box(columns.start - 0.5, rows.start - 0.5, columns.stop - 0.5, rows.stop - 0.5)


def _is_capital(own: Mask) -> bool:
    """Upright and about as wide as high, as no slur, hairpin or loose stem is."""
    height, width = own.shape
    return bool(
        CAPITAL_SPACES[0] < height / SPACE < CAPITAL_SPACES[1]
        and CAPITAL_ASPECTS[0] < width / height < CAPITAL_ASPECTS[1]
    )


def _is_frame(own: Mask) -> bool:
    """A thin box or ring, as around a rehearsal mark."""
    least, most = (spaces * SPACE for spaces in FRAME_SPACES)
    if not (least < own.shape[0] < most and least < own.shape[1] < MAX_FRAME_WIDTH * most):
        return False
    return bool(
        own.mean() < MAX_FRAME_INKED_SHARE
        and ndimage.binary_fill_holes(own).mean() > MIN_FRAME_ENCLOSED_SHARE
    )


def _encloses(frame: Box, box: Box) -> bool:
    is_letter = box.bottom - box.top > MIN_FRAMED_LETTER_SPACES * SPACE
    corners = complex(box.left, box.top), complex(box.right, box.bottom)
    return is_letter and all(holds(grown(frame, -1), corner) for corner in corners)


def _without_frames(glyphs: list[Glyph]) -> Iterator[Glyph]:
    frames = [glyph.box for glyph in glyphs if glyph.framed]
    for glyph in glyphs:
        if not glyph.framed:
            inside = any(holds(frame, centre_of(glyph.box)) for frame in frames)
            yield (
                replace(glyph, is_text=True, framed=True)
                if inside and not glyph.is_stroke
                else glyph
            )


def _parted(glyph: Glyph, own: Mask) -> Iterator[Glyph]:
    third = len(own) // 3
    waist = third + int(own[third:-third].sum(axis=1).argmin())
    for start, stop in ((0, waist), (waist + 1, len(own))):
        columns = np.flatnonzero(own[start:stop].any(axis=0))
        left, top = glyph.box.left, glyph.box.top
        yield Glyph(Box(left + columns[0], top + start, left + columns[-1] + 1, top + stop), True)
