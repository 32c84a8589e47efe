"""Where to cut a flat page into bars, and where a system's opening signs end."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from converter.music.candidates import find_symbols
from converter.music.layout import Staff
from converter.music.vocabulary import ACCIDENTALS, CLEFS, HEADS, STAFF_SPACE
from converter.review.seams import INK_LEVEL
from converter.runtime.arrays import Floats, Gray, Indices
from converter.symbols.evidence import Candidate

SIGN_GAP = 6 * STAFF_SPACE // 10  # between the strokes of a double bar
SIGN_REACH = 14 * STAFF_SPACE // 10  # from a barline's middle
STROKE_SHARE, SIGN_SHARE = 0.85, 0.45  # of a staff's height

LONGEST_HEADING = 16 * STAFF_SPACE  # a clef and seven sharps
CLEF_WIDTH = 3.6 * STAFF_SPACE  # with the space before it
KEY_GAP = 1.6 * STAFF_SPACE
HEADING_HEADROOM = 4 * STAFF_SPACE
SURE = 0.4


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


def heading_ends(gray: Gray, staves: Sequence[Staff], keys: Sequence[int]) -> tuple[int, int]:
    """The first clear column after the clefs that open a system, and after its key signatures."""
    left = round(min(staff.left for staff in staves))
    x, y = max(left - 2 * STAFF_SPACE, 0), max(round(staves[0].top) - HEADING_HEADROOM, 0)
    strip = gray[y : round(staves[-1].bottom) + HEADING_HEADROOM, x : left + LONGEST_HEADING]
    found = [c for c in find_symbols(np.ascontiguousarray(strip)).candidates if c.weight > SURE]
    ends = []
    for staff, key in zip(staves, keys, strict=True):
        own = [each for each in found if abs(each.y + y - staff.middle) < 4 * staff.space]
        ends.append(_ends_of_signs(own, left - x, abs(key)))
    clefs, signatures = (x + _clear_column(strip, max(each)) for each in zip(*ends, strict=True))
    return clefs, signatures


def _ends_of_signs(candidates: Sequence[Candidate], left: float, read: int) -> tuple[float, float]:
    """`read` accidentals belong to the key, whatever the detector makes of each by itself."""
    clefs = [c.box.right for c in candidates if c.kind in CLEFS and c.x < left + CLEF_WIDTH]
    end = clef_end = max(clefs, default=left + CLEF_WIDTH)
    for each in candidates:
        if each.kind in HEADS and each.box.left > end:
            break
        in_key = each.kind in ACCIDENTALS and (read > 0 or each.chance("role", "key") > SURE)
        if in_key and each.box.left < end + KEY_GAP:
            end, read = max(end, each.box.right), read - 1
    return clef_end, end


def _clear_column(strip: Gray, after: float) -> int:
    first = min(round(after), strip.shape[1] - 1)
    ink = (255 - strip[:, first : first + 7 * STAFF_SPACE // 10]).sum(axis=0, dtype=np.int64)
    return first + int(ndimage.uniform_filter1d(ink, 3, mode="nearest").argmin())


def _inked_shares(gray: Gray, staves: Sequence[Staff], columns: Indices) -> Floats:
    rows = np.concatenate([np.arange(round(staff.top), round(staff.bottom)) for staff in staves])
    inked = gray[np.ix_(rows.clip(0, len(gray) - 1), columns)] < INK_LEVEL
    return np.asarray(inked.mean(axis=0))
