"""Octave lines."""

from dataclasses import replace

from converter.music import thresholds
from converter.music.notation.model import Span
from converter.music.notation.scene import SPACE, Scene
from converter.music.vocabulary import OCTAVE_SIGNS
from converter.runtime.arrays import Gray
from converter.strokes.tracking import LineModel, Segment, track_segments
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
OCTAVE_GAP_SPACES = (-2, 3.5)  # from the sign, or the line so far, to the next piece
MAX_OCTAVE_RISE_SPACES = 1.3
MAX_DASHED_SHARE = 0.85  # of a line that is inked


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
            if (
                OCTAVE_GAP_SPACES[0] < (start.real - right) / SPACE < OCTAVE_GAP_SPACES[1]
                and abs(start.imag - sign.y) < MAX_OCTAVE_RISE_SPACES * SPACE
            ):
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
    return line.share_inked < MAX_DASHED_SHARE or any(_lies_on(piece, line) for piece in brackets)


def _lies_on(piece: Segment, line: Segment) -> bool:
    middle, start, end = piece.points[len(piece.points) // 2], line.points[0], line.points[-1]
    return bool(start.real < middle.real < end.real and abs(middle.imag - start.imag) < SPACE)
