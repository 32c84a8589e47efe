"""Octave lines and the brackets of endings."""

from converter.arrays import Gray
from converter.music.notation.model import Span, Volta
from converter.music.notation.scene import SPACE, Scene
from converter.music.vocabulary import ENDING_DIGITS, OCTAVE_SIGNS
from converter.strokes.tracking import LineModel, Segment, track_segments
from exporters.model.score import Direction

INKED = 100  # of 255
LEAST_WEIGHT = 0.3
BRACKET = LineModel(
    max_thickness=0.7 * SPACE,
    min_length=2 * SPACE,
    max_gap=1.6 * SPACE,  # dashes
    max_covered=3 * SPACE,
    max_slope=0.15,
)
MAX_VOLTA_RISE_SPACES = 9.0


def follow_brackets(mask: Gray) -> list[Segment]:
    return track_segments(mask > INKED, BRACKET, "horizontal")


def octave_spans(scene: Scene, brackets: list[Segment]) -> list[Span]:
    """An 8 needs a line after it, for the same digit is also a tuplet or a bar number."""
    spans = []
    for sign, index in scene.of(*OCTAVE_SIGNS, least=LEAST_WEIGHT):
        right = sign.box.right
        for line in sorted(brackets, key=lambda line: line.points[0].real):
            start = line.points[0]
            if -2 < (start.real - right) / SPACE < 3.5 and abs(start.imag - sign.y) < 1.3 * SPACE:
                right = max(right, line.points[-1].real)
        if right == sign.box.right and sign.weight < 0.7:
            continue
        above = sign.y < scene.system.staves[index].middle
        octaves = (OCTAVE_SIGNS.index(sign.kind) + 1) * (1 if above else -1)
        direction = Direction("octave-shift", side="above" if above else "below", amount=octaves)
        spans.append(Span(sign.box.left - SPACE, right + SPACE / 2, index, direction))
    return spans


def find_voltas(scene: Scene, brackets: list[Segment]) -> list[Volta]:
    """Brackets above the top staff that hold a number, or that meet a closing repeat sign."""
    system = scene.system
    digits = [digit for digit, _ in scene.of(*ENDING_DIGITS, least=LEAST_WEIGHT)]
    repeats = [barline.x for barline in system.barlines if barline.ends_repeat]
    voltas = []
    for line in brackets:
        start, end = line.points[0], line.points[-1]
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
            if numbers or (at_repeat and line.share_inked > 0.9 and right - left > 5 * SPACE):
                hook = complex(right, end.imag + 0.6 * SPACE)
                closed = scene.along("bracket", hook, hook + 0.6j * SPACE, reach=3).mean() > 0.4
                voltas.append(Volta(left, right, tuple(sorted(numbers)), bool(closed)))
    return sorted(voltas, key=lambda volta: volta.left)
