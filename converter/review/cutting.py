"""Where to cut a flat page into systems, staves and bars, with the staff lines left in place."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from converter.music.candidates import find_symbols
from converter.music.layout import FlatPage, Staff
from converter.music.vocabulary import ACCIDENTALS, CLEFS, HEADS, STAFF_SPACE
from converter.runtime.arrays import Floats, Gray, Indices
from converter.symbols.evidence import Candidate

INK_LEVEL = 150
MAX_MARGIN = 13 * STAFF_SPACE  # of a system; beyond it lie titles and page numbers
LEAST_MARGIN = 3 * STAFF_SPACE // 2
SIGN_GAP = 6 * STAFF_SPACE // 10  # between the strokes of a double bar
SIGN_REACH = 14 * STAFF_SPACE // 10  # from a barline's middle
STROKE_SHARE, SIGN_SHARE = 0.85, 0.45  # of a staff's height

LONGEST_HEADING = 16 * STAFF_SPACE  # a clef and seven sharps
CLEF_WIDTH = 3.6 * STAFF_SPACE  # with the space before it
KEY_GAP = 1.6 * STAFF_SPACE
HEADING_HEADROOM = 4 * STAFF_SPACE
SURE = 0.4


def quietest_row(page: FlatPage, above: Staff | None, below: Staff | None) -> int:
    """The row between two staves, or beyond the outermost, that least ink crosses or nears."""
    staves = [staff for staff in (above, below) if staff]
    first = above.bottom if above else staves[0].top - MAX_MARGIN
    last = below.top if below else staves[0].bottom + MAX_MARGIN
    rows = np.arange(max(round(first), 0), min(round(last) + 1, len(page.gray)))
    ink = _ink_of_rows(page.gray[rows], staves)
    crowding = ink + ndimage.gaussian_filter1d(ink, STAFF_SPACE, mode="nearest")
    off_centre = np.abs(rows - (first + last) / 2) / STAFF_SPACE
    return int(rows[(crowding + off_centre / 2).argmin()])


def system_rows(page: FlatPage, staves: Sequence[Staff]) -> range:
    """The rows of a system with its words and signs, less blank paper."""
    first, last = staves[0], staves[-1]
    above = [staff for staff in page.staves if 0 < first.top - staff.bottom < 2 * MAX_MARGIN]
    below = [staff for staff in page.staves if 0 < staff.top - last.bottom < 2 * MAX_MARGIN]
    top = quietest_row(page, above[-1] if above else None, first)
    bottom = quietest_row(page, last, below[0] if below else None)
    inked = top + np.flatnonzero(_ink_of_rows(page.gray[top:bottom], staves) > 1)
    start = min(inked.min(initial=bottom) - STAFF_SPACE // 2, first.top - LEAST_MARGIN)
    stop = max(inked.max(initial=top) + STAFF_SPACE // 2, last.bottom + LEAST_MARGIN)
    return range(max(round(start), top), min(round(stop), bottom) + 1)


def beside_barline(gray: Gray, staves: Sequence[Staff], x: float, sense: int = 1) -> int:
    """The column after all strokes of a barline, or before them if `sense` is -1."""
    columns = (round(x) + sense * np.arange(SIGN_REACH)).clip(0, gray.shape[1] - 1)
    strokes = _inked_shares(gray, staves, columns) > STROKE_SHARE
    end = 0
    for step in np.flatnonzero(strokes).tolist():
        end = step if step - end <= SIGN_GAP else end
    return round(x) + sense * (end + 2)


def holds_signs(gray: Gray, staves: Sequence[Staff], left: int, right: int) -> bool:
    """Whether a stretch of a system is more than bare staff lines."""
    columns = np.arange(left, min(right, gray.shape[1]))
    return bool((_inked_shares(gray, staves, columns) > SIGN_SHARE).sum() > 1)


def heading_end(gray: Gray, staves: Sequence[Staff]) -> int:
    """The first clear column after the clefs and key signatures that open a system."""
    left = round(min(staff.left for staff in staves))
    x, y = max(left - 2 * STAFF_SPACE, 0), max(round(staves[0].top) - HEADING_HEADROOM, 0)
    strip = gray[y : round(staves[-1].bottom) + HEADING_HEADROOM, x : left + LONGEST_HEADING]
    found = [c for c in find_symbols(np.ascontiguousarray(strip)).candidates if c.weight > SURE]
    ends = []
    for staff in staves:
        own = [each for each in found if abs(each.y + y - staff.middle) < 4 * staff.space]
        ends.append(_end_of_signs(own, left - x))
    end = min(round(max(ends)), strip.shape[1] - 1)
    ink = (255 - strip[:, end : end + 7 * STAFF_SPACE // 10]).sum(axis=0, dtype=np.int64)
    return x + end + int(ndimage.uniform_filter1d(ink, 3, mode="nearest").argmin())


def _end_of_signs(candidates: Sequence[Candidate], left: float) -> float:
    clefs = [c.box.right for c in candidates if c.kind in CLEFS and c.x < left + CLEF_WIDTH]
    end = max(clefs, default=left + CLEF_WIDTH)
    for each in candidates:
        if each.kind in HEADS and each.box.left > end:
            break
        in_key = each.kind in ACCIDENTALS and each.chance("role", "key") > SURE
        if in_key and each.box.left < end + KEY_GAP:
            end = max(end, each.box.right)
    return end


def _inked_shares(gray: Gray, staves: Sequence[Staff], columns: Indices) -> Floats:
    rows = np.concatenate([np.arange(round(staff.top), round(staff.bottom)) for staff in staves])
    inked = gray[np.ix_(rows.clip(0, len(gray) - 1), columns)] < INK_LEVEL
    return np.asarray(inked.mean(axis=0))


def _ink_of_rows(rows: Gray, staves: Sequence[Staff]) -> Floats:
    left, right = min(staff.left for staff in staves), max(staff.right for staff in staves)
    return np.asarray((rows[:, round(left) : round(right)] < INK_LEVEL).sum(axis=1), float)
