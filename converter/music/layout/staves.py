"""Find the staves of a levelled page by drawing a comb of five teeth across its grey ridges.

The comb's best path holds all lines together, so it passes through stains and breaks in which
any one line is lost.
"""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from converter.music.layout.lines import MIN_RIDGE, SOLID_INK, ridges
from converter.music.layout.paths import cheapest_path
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
from converter.runtime.arrays import Floats, Floats32, Gray, Image32
from converter.runtime.compiled import compiled

SEED_STRIPS = 4
SPACES = STAFF_SPACE * 1.03 ** np.arange(-19, 19)  # from a cue staff to a tablature
TEETH = np.arange(-2.0, 3.0)
MIN_SEED_SCORE = 0.42
NEAR_BEST_SHARE = 0.8  # of a row's best score; the combs that reach it give the staff's space
PLAIN_RIDGE_SHARE = 0.6  # of the median ridge; a deeper one counts no more
MIN_LENGTH_SPACES = 8
MIN_RULED = 0.22  # the share of the lines that show, less that of the spaces that hold ridges
HIDDEN_COST = 0.05
BLANK_COST = 0.65  # a staff leaps a gap before a coda, but not a gutter to the facing page
MAX_CARRY_SPACES = 1.5
MIN_RULED_SHARE = 0.55  # of its length; a run of high notes has stacks of ledger lines
MIN_LINE_DARKNESS, MAX_SPACE_DARKNESS = 0.35, 0.6  # as shares of the lines' median darkness
MIN_LINE_PRESENCE = 0.6  # as a share of the staff's typical line
EXTRA_LINE_PRESENCE = 0.93  # ledger lines and endings come close to a sixth line, but have gaps
MAX_FRET_GAP_SPACES = 1.0  # of blank paper in a line that fret numbers interrupt
MIN_LINES, MAX_LINES = 4, 7
MIN_TABLATURE_SPACE = 1.15  # in spaces of the page's other staves


def find_staves(gray: Gray) -> list[StaffTrack]:
    """From the top down."""
    ridge = ridges(gray)
    if gray.shape[1] < SEED_STRIPS * STRIP or not (ridge > MIN_RIDGE).any():
        return []
    full = float(np.median(ridge[ridge > MIN_RIDGE]))
    plain = max(int(PLAIN_RIDGE_SHARE * full), 1)
    depth, presence = strips(ridge), strips(np.minimum(ridge, plain)) / np.float32(plain)
    wide = ndimage.uniform_filter1d(presence, SEED_STRIPS, axis=1)[:, ::2]
    scores, spaces = _best_combs(np.ascontiguousarray(wide), SPACES)
    # A staff scores all the way across, so it is taken before the ledger lines beside it.
    order = scores.max(axis=1) + 2 * scores.mean(axis=1)
    order[scores.max(axis=1) < MIN_SEED_SCORE] = 0
    staves: list[StaffTrack] = []
    while order.max() > 0:
        row = int(order.argmax())
        space = float(np.median(spaces[row, scores[row] >= NEAR_BEST_SHARE * scores[row].max()]))
        track = _follow(presence, depth, row, space, gray.shape[1])
        staff = _count_lines(_with_ends(track, gray, ridge), gray)
        order[max(row - 2, 0) : row + 3] = 0
        if staff and not any(_overlap(staff, other) for other in staves):
            staves.append(staff)
            reach = (staff.lines / 2 + 1.5) * staff.size
            order[max(int(staff.level - reach), 0) : int(staff.level + reach)] = 0
    return sorted(_without_remnants(staves), key=lambda staff: staff.level)


def _without_remnants(staves: list[StaffTrack]) -> list[StaffTrack]:
    """Among staves of five lines, four no further apart are rows of lettering or ledger lines."""
    usual = [staff.size for staff in staves if staff.lines == 5]
    if 2 * len(usual) < len(staves):
        return staves
    least = MIN_TABLATURE_SPACE * min(usual, default=0.0)
    return [staff for staff in staves if staff.lines > 4 or staff.size >= least]


def _follow(presence: Floats32, depth: Floats32, row: int, space: float, width: int) -> StaffTrack:
    """The comb's best path near a row, then its middle and spacing to a fraction of a pixel."""
    count = presence.shape[1]
    reach = round(WANDER_SPACES * space)
    rows = row + np.arange(-reach, reach + 1.0)
    teeth = (rows[:, None] + TEETH * space)[:, :, None] + np.zeros(count)
    middle = rows[cheapest_path(-sample(presence, teeth).mean(axis=1), WANDER_COST)]
    spaces = np.full(count, space)
    near = np.linspace(-0.25, 0.25, 7)[:, None, None] * space
    for _ in range(3):
        across = sample(depth, middle + TEETH[:, None] * spaces + near)
        mass = across.sum(axis=0) + 1e-6
        errors = (across * near).sum(axis=0) / mass
        # A beam along a line is heavier than the line, and drags it off its place.
        typical = np.percentile(mass, 70)
        trust = np.minimum(mass / typical, typical / mass) ** 4
        shift = np.median(errors, axis=0)
        spread = (trust * (errors - shift) * TEETH[:, None]).sum(axis=0)
        leverage = (trust * TEETH[:, None] ** 2).sum(axis=0) + 1e-9
        middle = smooth(middle + shift, np.median(trust, axis=0), 1.5)
        spaces = smooth(spaces + spread / leverage, leverage, 6)
    return StaffTrack.of_strips(middle, spaces, width)


def _darkness(track: StaffTrack, gray: Gray, teeth: Floats) -> Floats:
    """The darkest of the pixels on and beside each line."""
    ys = track.at(teeth)
    return np.asarray(255 - np.min([sample(gray, ys + dy) for dy in (-0.8, 0, 0.8)], axis=0))


def _with_ends(track: StaffTrack, gray: Gray, ridge: Gray) -> StaffTrack | None:
    """A staff is the stretch in which most lines show, and any ink that carries it further.

    Lettering and noise have as many ridges between the lines as on them, and so count for nothing.
    """
    lines, between = (sample(ridge, track.at(teeth)) for teeth in (TEETH, TEETH[1:] - 0.5))
    faint = max(MIN_RIDGE / 2, 0.25 * np.percentile(np.median(lines, axis=0), 90))
    ruled = (lines > faint).mean(axis=0) - (between > faint).mean(axis=0)
    darkness = _darkness(track, gray, TEETH)
    inked = (darkness > 2 * faint).sum(axis=0) >= 4
    hidden = (darkness > 255 - SOLID_INK).sum(axis=0) >= 2  # by a clef, say
    gains = np.maximum(ruled - MIN_RULED, np.select([inked, hidden], [0, -HIDDEN_COST], -1))
    gains[(darkness < faint).all(axis=0)] = -BLANK_COST
    start, stop = best_stretch(gains)
    if stop - start < MIN_LENGTH_SPACES * track.size:
        return None
    if (inked | (ruled > MIN_RULED))[start:stop].mean() < MIN_RULED_SHARE:
        return None
    reach = round(MAX_CARRY_SPACES * track.size)
    start -= int(inked[:start][::-1][:reach].cumprod().sum())
    stop += int(inked[stop:][:reach].cumprod().sum())
    return replace(track, left=start, right=stop - 1)


def _count_lines(track: StaffTrack | None, gray: Gray) -> StaffTrack | None:
    """Look beyond the comb, which may have slipped onto ledger lines or lie on a tablature."""
    if track is None:
        return None
    teeth = np.arange(-5.0, 6.0)
    span = slice(int(track.left), int(track.right) + 1)
    darkness = _darkness(track, gray, teeth)[:, span]
    presence = (darkness > MIN_LINE_DARKNESS * np.median(darkness[3:8])).mean(axis=1)
    between = sample(gray, track.at(TEETH[1:] - 0.5))[:, span]
    if np.percentile(255 - between, 25) > MAX_SPACE_DARKNESS * np.median(darkness[3:8]):
        return None
    presence /= max(np.median(presence[3:8]), 0.01)
    paper = 255 - MIN_LINE_DARKNESS * np.median(darkness[3:8])

    def is_line(tooth: int) -> bool:
        if not 0 <= tooth < len(teeth) or presence[tooth] < MIN_LINE_PRESENCE:
            return False
        return presence[tooth] >= EXTRA_LINE_PRESENCE or _is_fretted(
            track, gray, teeth[tooth], paper
        )

    first = int(np.convolve(presence, np.ones(5), "valid").argmax())
    last = first + 4
    while is_line(first - 1):
        first -= 1
    while is_line(last + 1):
        last += 1
    # A bass or a ukulele has four strings. At a staff's own size, a faint line is still a line.
    is_wide = track.size >= MIN_TABLATURE_SPACE * STAFF_SPACE
    least = MIN_LINE_PRESENCE if is_wide else MIN_LINE_PRESENCE / 2
    first, last = first + int(presence[first] < least), last - int(presence[last] < least)
    count = last - first + 1
    if not MIN_LINES <= count <= MAX_LINES:
        return None
    if presence[first : last + 1].min() < MIN_LINE_PRESENCE / 2:
        return None
    middle = track.middle + (teeth[first] + teeth[last]) / 2 * track.space
    return replace(track, middle=middle, lines=count)


def _is_fretted(track: StaffTrack, gray: Gray, tooth: float, paper: float) -> bool:
    """Whether a line gives way only to numbers. Between ledger lines lies blank paper."""
    band = sample(gray, track.at(tooth + np.linspace(-0.3, 0.3, 7)))
    blank = band[:, int(track.left) : int(track.right) + 1].min(axis=0) > paper
    return not ndimage.minimum_filter1d(blank, round(MAX_FRET_GAP_SPACES * track.size)).any()


def _overlap(one: StaffTrack, other: StaffTrack) -> bool:
    return abs(one.level - other.level) < (one.lines * one.size + other.lines * other.size) / 2


@compiled
def _best_combs(presence: Image32, spaces: Floats) -> tuple[Floats32, Floats32]:
    """At each place, the score and space of the comb that has lines on it and paper between."""
    rows, columns = presence.shape
    scores, best = np.zeros_like(presence), np.zeros_like(presence)
    for row in range(rows):
        for column in range(columns):
            if presence[row, column] < MIN_SEED_SCORE / 2:
                continue
            for space in spaces:
                if not 2 * space <= row + 1 <= rows + 1 - 2 * space:
                    break
                lines, weakest, between = 0.0, 1.0, 0.0
                for half in range(-4, 5):
                    value = presence[
                        min(max(int(row + half * space / 2 + 0.5), 0), rows - 1), column
                    ]
                    if half % 2:
                        between += value
                    else:
                        lines, weakest = lines + value, min(weakest, value)
                score = (lines + weakest) / 6 - between / 4
                if score > scores[row, column]:
                    scores[row, column], best[row, column] = score, space
    return scores, best
