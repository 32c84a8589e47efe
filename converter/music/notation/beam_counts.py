"""Count the beams of each stem in the ink itself, as a second opinion beside the detector's."""

from itertools import groupby
from statistics import median

import numpy as np

from converter.music.notation.probe import along
from converter.music.notation.scene import SPACE, Scene
from converter.music.notation.stems import Cluster

FULL_SIZE_SHARE = 0.82  # of the usual head; grace notes have thinner beams
BESIDE_SPACES = 0.45  # from the stem; a hook is about twice as long
REACH_SPACES = 4.0  # from the tip: five beams
FIRST_BEAM_SPACES = 0.7  # from the tip to the nearest beam
BEYOND_SPACES = 2.2
MAX_GAP_SPACES = 0.55
THICKNESS_SPACES = (0.3, 1.0)  # of one beam, measured upright; two that have run together are more
THINNEST_PEN_SPACES = 0.18
PITCH_THICKNESSES = 1.35  # from one beam to the next
LEAST_BAND_THICKNESSES = 0.6  # anything thinner is a staff line or a slur
MAX_SINGLE_BEAM_THICKNESSES = 1.5
LEAST_BEAM_CHANCE = 0.25  # in the detector's mask
LEAST_BAND_DARKNESS = 0.6


def count_beams(scene: Scene, groups: list[list[Cluster]]) -> None:
    """Beams that have run together are counted by their depth, against those that have not."""
    widths = {stem: max(h.box.right - h.box.left for h in stem.heads) for g in groups for stem in g}
    least = FULL_SIZE_SHARE * median(widths.values() or [0.0])
    stems = [stem for stem, width in widths.items() if width > least]
    sides = [[_bands(scene, stem, side) for side in (-1, 1)] for stem in stems]
    thinnest, thickest = (spaces * SPACE for spaces in THICKNESS_SPACES)
    bands = [band for own in sides for side in own for band in side]
    if sum(band > thinnest for band in bands) < len(stems) / 2:
        thinnest = THINNEST_PEN_SPACES * SPACE
    single = sorted(band for band in bands if thinnest < band < thickest)
    thickness = single[len(single) // 2] if single else SPACE / 2
    for stem, own in zip(stems, sides, strict=True):
        stem.beams_deep = max(sum(_beams_in(band / thickness) for band in side) for side in own)


def _beams_in(thicknesses: float) -> float:
    if thicknesses < LEAST_BAND_THICKNESSES:
        return 0.0
    return (
        1.0
        if thicknesses < MAX_SINGLE_BEAM_THICKNESSES
        else 1 + (thicknesses - 1) / PITCH_THICKNESSES
    )


def _bands(scene: Scene, stem: Cluster, side: int) -> list[float]:
    """The thickness of each band of ink in the stack of beams beside a stem's tip.

    The stack may go on beyond the tip, for French engravers end inner stems at the first beam.
    """
    beside = stem.tip + side * BESIDE_SPACES * SPACE
    start, end = (
        beside + stem.outwards * spaces * SPACE for spaces in (BEYOND_SPACES, -REACH_SPACES)
    )
    rows = np.flatnonzero(scene.along("beam", start, end) > LEAST_BEAM_CHANCE)
    stacks = np.split(rows, np.flatnonzero(np.diff(rows) > MAX_GAP_SPACES * SPACE) + 1)
    tip, slack = BEYOND_SPACES * SPACE, FIRST_BEAM_SPACES * SPACE
    for stack in reversed(stacks):
        if len(stack) and stack[0] - slack < tip < stack[-1] + slack / 2:
            ink = (1 - along(scene.gray, start, end)[stack[0] : stack[-1] + 1]).tolist()
            runs = groupby(ink, key=lambda shade: shade > LEAST_BAND_DARKNESS)
            return [sum(run) + 0.5 for dark, run in runs if dark]  # with its grey edges
    return []
