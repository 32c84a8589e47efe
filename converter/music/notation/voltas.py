"""The brackets of endings: a hook at a barline above the top staff, and a line that runs on."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from converter.music import thresholds
from converter.music.notation.model import Volta
from converter.music.notation.probe import along
from converter.music.notation.scene import SPACE, Scene
from converter.music.vocabulary import ENDING_DIGITS
from converter.runtime.arrays import Indices, Mask
from converter.strokes.tracking import Segment
from converter.symbols.evidence import Candidate

DARK = 170  # of 255
MAX_RISE_SPACES = 9.0
HOOK_REACH_SPACES = 1.5  # sideways from its barline
MIN_HOOK_SPACES = 1.0
MIN_LINE_SPACES = 3.5
MAX_THICKNESS_SPACES = 0.4  # a beam is thicker
MIN_RULED_SHARE = 0.9  # of a row beside the bracket, inked where a frame or a staff has a line
MIN_SOLID_SHARE = 0.9  # of a detected line, inked where it is not dashed
CLEAR_ABOVE_SPACES, CLEAR_BELOW_SPACES = 2.4, 3.5
NUMBER_SPACES = 3.5  # from the hook to its first figure, and from that to the next
NUMBER_DROP_SPACES = (-0.5, 3)  # below the line
MIN_UNNUMBERED_SPACES = 5.0
AT_REPEAT_SPACES = 2  # from either end to a repeat sign
MAX_FOLLOWING_GAP_SPACES = 2.5  # from one ending to the next
MIN_CUT_SPACES = 3  # of a line on each side of a repeat sign that cuts it in two


class _Bracket(NamedTuple):
    left: float
    right: float
    y: float
    is_solid: bool = True


def find_voltas(scene: Scene, lines: Sequence[Segment]) -> list[Volta]:
    """Brackets that hold a number, that meet a closing repeat sign, or that follow another.

    `lines` are the detector's, which also finds a bracket that is bent or has lost its hook.
    """
    system = scene.system
    faint = [digit for digit, _ in scene.of(*ENDING_DIGITS, least=thresholds.LEAST_SYMBOL)]
    digits = [digit for digit in faint if digit.weight >= thresholds.LEAST_LINE_SIGN]
    repeats = [barline.x for barline in system.barlines if barline.ends_repeat]
    hooked = list(_hooked(scene, digits))
    others = [
        line
        for line in _detected(scene, lines, repeats)
        if not any(
            line.left + SPACE < each.right and each.left + SPACE < line.right for each in hooked
        )
    ]
    voltas: list[Volta] = []
    for bracket in sorted([*hooked, *others]):
        left, right, y, is_solid = bracket
        seen = faint if bracket in hooked else digits
        numbers = _numbers(
            [
                digit
                for digit in seen
                if NUMBER_DROP_SPACES[0] < (digit.y - y) / SPACE < NUMBER_DROP_SPACES[1]
            ],
            left,
            right,
        )
        at_repeat = any(
            min(abs(x - left), abs(x - right)) < AT_REPEAT_SPACES * SPACE for x in repeats
        )
        follows = (
            bool(voltas)
            and voltas[-1].closed
            and abs(left - voltas[-1].right) < MAX_FOLLOWING_GAP_SPACES * SPACE
        )
        if numbers or (
            is_solid and (follows or at_repeat) and right - left > MIN_UNNUMBERED_SPACES * SPACE
        ):
            voltas.append(Volta(left, right, numbers, _has_hook(scene, complex(right, y))))
    return voltas


def _hooked(scene: Scene, digits: Sequence[Candidate]) -> Iterator[_Bracket]:
    """From the ink. A hook stands at a barline, or after the signatures if it has a number."""
    system = scene.system
    top = max(round(system.top - (MAX_RISE_SPACES + CLEAR_ABOVE_SPACES) * SPACE), 0)
    ink = scene.gray[top : max(round(system.top - SPACE / 2), top)] < DARK
    if not ink.size:
        return
    thick = ndimage.maximum_filter1d(ink, 3, axis=0)
    across = _runs(ndimage.binary_closing(thick, np.ones((1, 3), np.bool_)) | thick)
    down = _runs(ndimage.maximum_filter1d(ink, 2, axis=1).T).T
    corners = (across >= MIN_LINE_SPACES * SPACE) & (down >= MIN_HOOK_SPACES * SPACE) & ink
    corners[3:] &= ~ink[:-3]
    corners[: max(round(system.top - MAX_RISE_SPACES * SPACE) - top, 0)] = False
    places = [(bar.xs[0], bar.width / 2 + HOOK_REACH_SPACES * SPACE) for bar in system.barlines]
    places += [(d.x - 1.5 * SPACE, 1.5 * SPACE) for d in digits if d.x < places[0][0]]
    starts = []
    for x, reach in places:
        first = max(round(x - reach), 0)
        rows, columns = np.nonzero(corners[:, first : round(x + reach)])
        found = [(int(row), first + int(column)) for row, column in zip(rows, columns, strict=True)]
        if found := [each for each in found if _is_bracket(ink, *each, across[each])]:
            starts.append(max(found, key=lambda each: (each[1] // 3, across[each])))
    for row, column in set(starts):
        # The first and second brackets often run into one another above the repeat sign.
        later = (x - SPACE / 2 for _, x in starts if x > column + MIN_LINE_SPACES * SPACE)
        right = min([column + across[row, column] - 1, *later])
        yield _Bracket(float(column), float(right), float(top + row))


def _runs(ink: Mask) -> Indices:
    """How far unbroken ink goes on to the right of each pixel, which counts."""
    columns = np.arange(ink.shape[1])
    paper = np.where(ink, ink.shape[1], columns)
    return np.asarray(np.minimum.accumulate(paper[:, ::-1], axis=1)[:, ::-1] - columns)


def _is_bracket(ink: Mask, row: int, column: int, length: int) -> bool:
    """It is thinner than a beam. A frame has a line below it, and a staff's line two above."""
    band, edge = ink[:, column : column + length], row + round(0.7 * SPACE)
    if np.median(band[max(row - 2, 0) : edge].sum(axis=0)) > MAX_THICKNESS_SPACES * SPACE:
        return False
    ruled = ndimage.maximum_filter1d(band, 2, axis=0).mean(axis=1) > MIN_RULED_SHARE
    above = ruled[max(row - round(CLEAR_ABOVE_SPACES * SPACE), 0) : max(row - 4, 0)]
    below = ruled[edge : row + round(CLEAR_BELOW_SPACES * SPACE)]
    before = ink[max(row - 1, 0) : row + 3, max(column - round(2 * SPACE), 0) : column]
    is_staff = ndimage.label(above)[1] > 1 and before.any(axis=0).all()
    return not (is_staff or below.any())


def _detected(scene: Scene, lines: Sequence[Segment], repeats: list[float]) -> Iterator[_Bracket]:
    for line in lines:
        start, end = complex(line.points[0]), complex(line.points[-1])
        if SPACE < scene.system.top - start.imag < MAX_RISE_SPACES * SPACE:
            cuts = [
                x
                for x in repeats
                if start.real + MIN_CUT_SPACES * SPACE < x < end.real - MIN_CUT_SPACES * SPACE
            ]
            for left, right in zip([start.real, *cuts], [*cuts, end.real], strict=True):
                yield _Bracket(left, right, start.imag, line.share_inked > MIN_SOLID_SHARE)


def _numbers(digits: Sequence[Candidate], left: float, right: float) -> tuple[int, ...]:
    """The row of figures that starts at the hook, as in "1. 2."."""
    row: list[Candidate] = []
    for digit in sorted(digits, key=lambda digit: -digit.weight):
        if left - SPACE < digit.x < right and all(abs(digit.x - other.x) > SPACE for other in row):
            row.append(digit)
    numbers = set()
    for digit in sorted(row, key=lambda digit: digit.x):
        if digit.x - left < NUMBER_SPACES * SPACE:
            numbers.add(int(digit.kind[-1]))
            left = digit.x
    return tuple(sorted(numbers))


def _has_hook(scene: Scene, corner: complex) -> bool:
    start = corner + 0.6j * SPACE
    levels = [along(scene.gray, start + x, start + x + 0.6j * SPACE) for x in range(-3, 4)]
    return bool(np.min(levels, axis=0).mean() < 0.5)
