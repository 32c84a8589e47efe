"""Whether staves are really staves. Tables, stairs and bundles of wires are ruled like them."""

from collections.abc import Sequence

import numpy as np

from converter.music import thresholds
from converter.music.layout.model import FlatPage, Staff
from converter.music.layout.orientation import Detector, clef_weight
from converter.music.vocabulary import FRET, HEADS
from converter.symbols.evidence import Evidence

MAX_SPACES_A_HEAD = 40
# The junctions on a circuit's rails are like heads on lone lines, but fewer.
MAX_CLEFLESS_SPACES_A_HEAD, MIN_CLEFLESS_HEADS = 8, 20
MIN_RULED_SHARE = 0.45  # of the staves' lines that the detector also takes for such


def show_music(pages: Sequence[FlatPage], detect: Detector) -> bool:
    weight = clef_weight(pages, detect)
    if weight >= thresholds.SURE_CLEFS:
        return True
    # A line of rhythm needs no clef, and would not have been found without its heads.
    if weight <= thresholds.NO_CLEFS and {s.lines for page in pages for s in page.staves} != {1}:
        return False
    seen = [(page.staves, detect(page.gray)) for page in pages]
    staves = [(staff, evidence) for own, evidence in seen for staff in own]
    spaces = [(staff.right - staff.left) / staff.space for staff, _ in staves]
    heads = sum(_heads_on(*each) for each in staves)
    ruled = np.average([_ruled_share(*each) for each in staves], weights=spaces)
    least = sum(spaces) / MAX_SPACES_A_HEAD
    if weight <= thresholds.NO_CLEFS:
        least = max(sum(spaces) / MAX_CLEFLESS_SPACES_A_HEAD, MIN_CLEFLESS_HEADS)
    return bool(heads >= least and ruled >= MIN_RULED_SHARE)


def _heads_on(staff: Staff, evidence: Evidence) -> int:
    return sum(
        staff.left < head.x < staff.right
        and staff.top - staff.space < head.y < staff.bottom + staff.space
        for head in evidence.of(*HEADS, FRET)
        if head.weight >= (thresholds.LIKELY if head.kind == FRET else thresholds.SURE)
    )


def _ruled_share(staff: Staff, evidence: Evidence) -> float:
    mask = evidence.masks["staff"][:, max(round(staff.left), 0) : round(staff.right)]
    lines = np.rint(staff.top + staff.space * np.arange(staff.lines)).astype(int)
    rows = (lines[:, None] + np.arange(-2, 3)).clip(0, len(mask) - 1)
    return float(mask[rows].max(axis=1).mean() / 255)
