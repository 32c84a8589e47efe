"""Octave lines and the brackets of endings."""

from dataclasses import replace

import numpy as np

from converter.music import thresholds
from converter.music.notation.model import Span, Volta
from converter.music.notation.probe import along
from converter.music.notation.scene import SPACE, Scene
from converter.music.vocabulary import ENDING_DIGITS, OCTAVE_SIGNS
from converter.runtime.arrays import Gray
from converter.strokes.tracking import LineModel, Segment, track_segments
from converter.symbols.evidence import Candidate
from exporters.model.score import Direction

INKED = 100  # of 255
BRACKET = LineModel(
    max_thickness=0.7 * SPACE,
    min_length=2 * SPACE,
    max_gap=1.6 * SPACE,  # dashes
    max_covered=3 * SPACE,
    max_slope=0.15,
)
DARK = 160  # of 255
RULED = replace(BRACKET, max_thickness=0.35 * SPACE, max_slope=0.04, bend=0.0005)
MAX_VOLTA_RISE_SPACES = 9.0


def follow_brackets(mask: Gray) -> list[Segment]:
    return track_segments(mask > INKED, BRACKET, "horizontal")


def _ruled_lines(scene: Scene, left: float, top: float, bottom: float) -> list[Segment]:
    """Lines in a strip of the page itself, for the mask often misses one as thin as these."""
    corner = complex(max(round(left), 0), max(round(top), 0))
    strip = scene.gray[int(corner.imag) : max(round(bottom), 0), int(corner.real) :]
    lines = track_segments(strip < DARK, RULED, "horizontal") if strip.size else []
    return [replace(line, points=line.points + corner) for line in lines]


def octave_spans(scene: Scene, brackets: list[Segment]) -> list[Span]:
    """An 8 needs a line after it, for the same digit is also a tuplet or a bar number."""
    spans = []
    for sign, index in scene.of(*OCTAVE_SIGNS, least=thresholds.LEAST_LINE_SIGN):
        if sign.kind == "octave_15" and sign.weight < thresholds.LEAST_FIFTEEN:
            continue
        right = sign.box.right
        ruled = _ruled_lines(scene, right, sign.box.top - SPACE / 2, sign.box.bottom + SPACE / 2)
        own = [
            line
            for line in ruled
            if sign.weight > thresholds.LIKELY and _may_be_octave(line, brackets)
        ]
        for line in sorted([*brackets, *own], key=lambda line: line.points[0].real):
            start = line.points[0]
            if -2 < (start.real - right) / SPACE < 3.5 and abs(start.imag - sign.y) < 1.3 * SPACE:
                right = max(right, line.points[-1].real)
        if right == sign.box.right and sign.weight < thresholds.LEAST_LONE_OCTAVE:
            continue
        above = sign.y < scene.system.staves[index].middle
        octaves = (OCTAVE_SIGNS.index(sign.kind) + 1) * (1 if above else -1)
        direction = Direction("octave-shift", side="above" if above else "below", amount=octaves)
        spans.append(Span(sign.box.left - SPACE / 2, right + SPACE / 2, index, direction))
    return spans


def _may_be_octave(line: Segment, brackets: list[Segment]) -> bool:
    """It is dashed or, where its dashes have run together, the detector knows pieces of it."""
    return line.share_inked < 0.85 or any(_lies_on(piece, line) for piece in brackets)


def find_voltas(scene: Scene, brackets: list[Segment]) -> list[Volta]:
    """Brackets above the top staff that hold a number, or that meet a closing repeat sign."""
    system = scene.system
    digits = [digit for digit, _ in scene.of(*ENDING_DIGITS, least=thresholds.LEAST_LINE_SIGN)]
    repeats = [barline.x for barline in system.barlines if barline.ends_repeat]
    voltas: list[Volta] = []
    lines = _with_lines_over(scene, digits, brackets)
    for line in sorted(lines, key=lambda line: line.points[0].real):
        start, end = complex(line.points[0]), complex(line.points[-1])
        if not SPACE < system.top - start.imag < MAX_VOLTA_RISE_SPACES * SPACE:
            continue
        # The first and second brackets often run into one another above the repeat sign.
        under = [d for d in digits if -0.5 < (d.y - start.imag) / SPACE < 3]
        numbered = [b.x for b in system.barlines if any(0 < d.x - b.x < 3 * SPACE for d in under)]
        inner = (
            x for x in {*repeats, *numbered} if start.real + 3 * SPACE < x < end.real - 3 * SPACE
        )
        cuts = sorted(inner)
        for left, right in zip([start.real, *cuts], [*cuts, end.real], strict=True):
            numbers = {int(digit.kind[-1]) for digit in under if left < digit.x < right}
            at_repeat = any(min(abs(x - left), abs(x - right)) < 1.5 * SPACE for x in repeats)
            before = (v for v in voltas if v.numbers == (1,) and abs(left - v.right) < 2 * SPACE)
            if not numbers and line.share_inked > 0.9 and any(before):
                numbers = {2}  # whatever it says: "Last", "Fine", "To Trio"
            if numbers or (at_repeat and line.share_inked > 0.9 and right - left > 5 * SPACE):
                hook = complex(right, end.imag + 0.6 * SPACE)
                ink = 1 - np.min(
                    [along(scene.gray, hook + x, hook + x + 0.6j * SPACE) for x in range(-3, 4)],
                    axis=0,
                )
                closed = ink.mean() > 0.5
                voltas.append(Volta(left, right, tuple(sorted(numbers)), bool(closed)))
    return sorted(voltas, key=lambda volta: volta.left)


def _with_lines_over(
    scene: Scene, digits: list[Candidate], brackets: list[Segment]
) -> list[Segment]:
    """The brackets, where a whole line over an ending's number takes the place of its pieces."""
    for digit in sorted(digits, key=lambda digit: -digit.x):
        if digit.y > scene.system.top:
            continue
        top = digit.box.top
        for line in _ruled_lines(scene, digit.x - 2 * SPACE, top - 1.8 * SPACE, top + 2):
            start, end = line.points[0], line.points[-1]
            if start.real < digit.x and end.real > digit.x + 2 * SPACE and line.share_inked > 0.85:
                brackets = [line, *(other for other in brackets if not _lies_on(other, line))]
                break
    return brackets


def _lies_on(piece: Segment, line: Segment) -> bool:
    middle, start, end = piece.points[len(piece.points) // 2], line.points[0], line.points[-1]
    return bool(start.real < middle.real < end.real and abs(middle.imag - start.imag) < SPACE)
