"""Two chords that alternate, with strokes that float between them and touch neither stem."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
from scipy import ndimage

from converter.music.notation.model import Event
from converter.music.notation.scene import SPACE, Scene
from exporters.model.score import Mark

GAP_SPACES = (2.0, 30.0)  # between the two chords
MARGIN_SPACES = 2.5  # beyond their heads and stems; whole notes have the strokes above or below
LEAST_WIDTH_SPACES = 0.9
MAX_OFF_CENTRE = 0.25  # of the gap
STROKE_PITCH_SPACES = 0.8
MAX_STROKES = 4
INKED = 110  # of 255
PLAIN_COST = 4.0  # of reading them as two chords after all


def join_alternating(scene: Scene, events: list[Event]) -> None:
    """Each of the two is written as long as both last together."""
    for first, second in _pairs(events):
        if any(first.x < line.xs[first.staff] < second.x for line in scene.system.barlines):
            continue
        # Between filled heads, a lone stroke is oftener the thick of a slur.
        fewest = 2 if first.quarters < 2 else 1
        if (strokes := _strokes_between(scene, first, second, events)) >= fewest:
            for event in (first, second):
                plain = (each._replace(cost=each.cost + PLAIN_COST) for each in event.readings)
                event.readings = event.readings[0].alternating(), *plain
                others = (mark for mark in event.marks if mark.kind != "tremolo")
                event.marks = [Mark("tremolo", text=str(strokes)), *others]


def _pairs(events: list[Event]) -> Iterator[tuple[Event, Event]]:
    held = [e for e in events if e.heads and e.beam is None and e.quarters >= 1 and not e.is_grace]
    for index, first in enumerate(held):
        alike = (
            e for e in held[index + 1 :] if (e.staff, e.quarters) == (first.staff, first.quarters)
        )
        later = (e for e in alike if GAP_SPACES[0] < (e.x - first.x) / SPACE < GAP_SPACES[1])
        if (second := next(later, None)) and first.readings[0].value.actual == 1:
            yield first, second


def _strokes_between(scene: Scene, first: Event, second: Event, events: list[Event]) -> int:
    heights = [y for e in (first, second) for y in (e.box.top, e.box.bottom, e.tip.imag)]
    margin = MARGIN_SPACES * SPACE
    top, left = max(round(min(heights) - margin), 0), max(round(first.box.left), 0)
    window = np.s_[top : round(max(heights) + margin), left : round(second.box.right + SPACE)]
    curves = np.maximum(scene.masks["slur"][window], scene.masks["hairpin"][window])
    inked = scene.masks["beam"][window] > np.maximum(curves, INKED)
    if not inked.any():
        return 0
    stacks, _ = ndimage.label(ndimage.maximum_filter1d(inked, round(SPACE / 2), axis=0))
    stems = [e.tip - complex(left, top) for e in events if e.stem and e not in (first, second)]
    for rows, columns in ndimage.find_objects(stacks):
        middle = (columns.start + columns.stop) // 2
        if (
            0 < columns.start < columns.stop - LEAST_WIDTH_SPACES * SPACE
            and columns.stop < inked.shape[1]
            and abs((left + middle - first.x) / (second.x - first.x) - 0.5) < MAX_OFF_CENTRE
            and not any(_ends_in(tip, rows, columns) for tip in stems)
        ):
            runs = (len(list(run)) for is_ink, run in groupby(inked[rows, middle]) if is_ink)
            strokes = sum(max(round(run / (STROKE_PITCH_SPACES * SPACE)), 1) for run in runs)
            return min(strokes, MAX_STROKES)
    return 0


def _ends_in(tip: complex, rows: slice, columns: slice) -> bool:
    """Then the strokes are another voice's beams."""
    return bool(
        rows.start - SPACE < tip.imag < rows.stop + SPACE
        and columns.start - SPACE < tip.real < columns.stop + SPACE
    )
