"""Percussion staves of one line. Only what is threaded on such a line tells it from a rule."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.music.layout.lines import (
    MIN_RIDGE,
    SLOPE_STEP,
    SOLID_INK,
    STAFF_LINES,
    ridges,
    trace_lines,
)
from converter.music.layout.paths import cheapest_path
from converter.music.layout.scale import MIN_SPACE_PIXELS
from converter.music.layout.tones import with_white_paper
from converter.music.layout.tracks import (
    STRIP,
    WANDER_COST,
    WANDER_SPACES,
    StaffTrack,
    best_stretch,
    sample,
    smooth,
    strips,
)
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats, Floats32, Gray, Indices, Mask, Points

INK_LEVEL = 170
SPACES_ACROSS = 120  # a page's width, by which to guess its scale well enough to track its lines
MAX_REACH = 6 * STAFF_SPACE  # of what is measured above and below a line
CLEF_SPACES, HEAD_SPACES = 2.0, 1.05  # their heights
CLEF_BAR_SHAPES, HEAD_SHAPES = (0.15, 0.4), (0.9, 1.7)  # their widths, over their heights
CLEF_VOTES, MIN_VOTES = 6, 6  # a head has one
SAME_SCALE = 0.12

MIN_LENGTH = 12 * STAFF_SPACE
MIN_CLEARANCE = 2.5 * STAFF_SPACE  # from another staff
MIN_STRIP_FILL = 0.7
GAP_COST = 2.0
MIN_BARE_SHARE = 0.25  # of its length, with paper on both sides
MAX_PARALLEL_SHARE = 0.6  # of its length, with another line beside it
MIN_CROSSING = 0.45 * STAFF_SPACE  # to either side, by a barline or a clef
MIN_CROSSINGS = 2
MAX_END_OFFSET = 2.5 * STAFF_SPACE  # from the ends of the staff above or below


def lone_line_space(gray: Gray) -> float | None:
    """The space of a page without five lines anywhere, from the sizes of its clefs and heads."""
    if min(gray.shape) < 4 * MIN_SPACE_PIXELS:
        return None
    step = max(round(gray.shape[1] / (SPACES_ACROSS * STAFF_SPACE)), 1)
    small = with_white_paper(np.array(Image.fromarray(gray).reduce(step)), 2 * STAFF_SPACE)
    ink = small < INK_LEVEL
    lines = trace_lines(small, STAFF_LINES, SLOPE_STEP)
    spaces = np.array([space for line in lines for space in _proposed_spaces(ink, line)]) * step
    spaces = spaces[spaces >= MIN_SPACE_PIXELS]
    alike = np.abs(np.log(spaces[:, None] / spaces)) < SAME_SCALE
    votes = alike.sum(axis=1)
    if votes.max(initial=0) < MIN_VOTES:
        return None
    # Letters and hollow heads can pass for a clef of half the size, and nothing for a larger one.
    best = (votes * (votes >= MIN_VOTES) * spaces**2).argmax()
    return float(np.median(spaces[alike[best]]))


def _proposed_spaces(ink: Mask, line: Points) -> Iterator[float]:
    """A tracked line may start after its clef, so it is drawn out to the left."""
    start = line[0] - (line[-1] - line[0]) * MAX_REACH / (line[-1] - line[0]).real
    course = np.array([start, *line])
    xs = np.arange(max(round(start.real), 0), int(line[-1].real))
    ys = np.interp(xs, course.real, course.imag)
    above, below = _extents(ink, xs, ys)
    heights = above + below - 1
    thick = np.minimum(above, below) > np.median(heights) / 2 + 1
    shapes = [
        (run, float(np.percentile(heights[run], 60)))
        for (run,) in ndimage.find_objects(ndimage.label(thick)[0])
    ]

    def is_shaped(run: slice, height: float, limits: tuple[float, float]) -> bool:
        return bool(limits[0] <= (run.stop - run.start) / height <= limits[1])

    for run, height in shapes:
        if is_shaped(run, height, HEAD_SHAPES):
            yield height / HEAD_SPACES
    for (one, height), (other, twin) in pairwise(shapes):
        is_pair = abs(twin / height - 1) < SAME_SCALE and other.start - one.stop < height / 2
        is_pair &= all(is_shaped(bar, height, CLEF_BAR_SHAPES) for bar in (one, other))
        # The sides of a hollow head are such a pair too, but its rim closes the gap.
        gap = (one.stop + other.start) // 2
        rows = slice(max(round(ys[gap] - 0.7 * height), 0), round(ys[gap] + 0.7 * height))
        if is_pair and ndimage.label(ink[rows, xs[gap]])[1] == 1:
            yield from [height / CLEF_SPACES] * CLEF_VOTES


def _extents(ink: Mask, xs: Indices, ys: Floats) -> tuple[Floats, Floats]:
    """How far unbroken ink reaches up and down from each point, which both count."""
    offsets = np.arange(MAX_REACH)[:, None]
    rows = (np.rint(ys + way * offsets).astype(np.int64).clip(0, len(ink) - 1) for way in (-1, 1))
    above, below = (ink[own, xs].cumprod(axis=0).sum(axis=0) for own in rows)
    return above, below


def find_lone_lines(gray: Gray, staves: Sequence[StaffTrack]) -> list[StaffTrack]:
    """On a levelled page, clear of the `staves` of several lines."""
    ridge = ridges(gray)
    ruled = (ridge > MIN_RIDGE) | (gray < SOLID_INK)
    fills = strips(ruled[1:] | ruled[:-1]) > MIN_STRIP_FILL
    order = ndimage.maximum_filter1d(fills, 3, axis=0).sum(axis=1) * STRIP
    for staff in staves:
        _clear(order, staff.level, (staff.lines - 1) / 2 * staff.size + MIN_CLEARANCE)
    depth, found = strips(ridge), []
    while order.max(initial=0) >= MIN_LENGTH:
        row = int(order.argmax())
        track = _follow(depth, row, gray, ridge)
        if _is_staff(track, gray, ridge) and _ends_with_neighbour(track, staves):
            found.append(track)
            _clear(order, track.level, MIN_CLEARANCE)
        _clear(order, row, WANDER_SPACES * STAFF_SPACE)
    return found


def _clear(order: Floats, row: float, reach: float) -> None:
    order[max(int(row - reach), 0) : int(row + reach) + 1] = 0


def _follow(depth: Floats32, row: int, gray: Gray, ridge: Gray) -> StaffTrack:
    reach = round(WANDER_SPACES * STAFF_SPACE)
    rows = np.arange(max(row - reach, 0), min(row + reach + 1, len(depth)))
    path = rows[cheapest_path(-depth[rows] / (depth[rows].max() + 1), WANDER_COST)]
    near = np.arange(-2.0, 3.0)[:, None]
    across = sample(depth, path + near)
    mass = across.sum(axis=0) + 1e-6
    middle = smooth(path + (across * near).sum(axis=0) / mass, mass**2, 1.5)
    track = StaffTrack.of_strips(middle, np.full(len(middle), STAFF_SPACE), gray.shape[1])
    inked = (sample(ridge, track.middle) > MIN_RIDGE) | (sample(gray, track.middle) < INK_LEVEL)
    start, stop = best_stretch(np.where(inked, 1.0, -GAP_COST))
    return StaffTrack(track.middle, track.space, start, stop - 1, lines=1)


def _is_staff(track: StaffTrack, gray: Gray, ridge: Gray) -> bool:
    """It is thin, has no other line beside it, and barlines cross it."""
    xs = np.arange(track.left, track.right + 1, dtype=np.int64)
    if len(xs) < MIN_LENGTH:
        return False
    offsets = np.arange(-2 * STAFF_SPACE, 2 * STAFF_SPACE + 1)
    band = sample(ridge, track.middle + offsets[:, None])[:, xs] > MIN_RIDGE
    shares = band.mean(axis=1)
    beside = shares[np.abs(offsets) > STAFF_SPACE / 2]
    if shares[offsets == 0] < MIN_BARE_SHARE or beside.max() > MAX_PARALLEL_SHARE:
        return False
    top = max(int(track.middle[xs].min()) - MAX_REACH, 0)
    ink = ndimage.maximum_filter1d(gray[top : top + 3 * MAX_REACH] < INK_LEVEL, 3, axis=1)
    crossed = np.minimum(*_extents(ink, xs, track.middle[xs] - top)) > MIN_CROSSING
    return bool(ndimage.label(crossed)[1] >= MIN_CROSSINGS)


def _ends_with_neighbour(track: StaffTrack, staves: Sequence[StaffTrack]) -> bool:
    """An ending's bracket or a word's extender starts further in."""
    above = [staff for staff in staves if staff.level < track.level]
    return not staves or any(
        max(abs(staff.left - track.left), abs(staff.right - track.right)) < MAX_END_OFFSET
        for staff in staves[max(len(above) - 1, 0) : len(above) + 1]
    )
