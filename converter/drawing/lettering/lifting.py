"""Take what was read out of the ink, and set apart the lettering that was not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from converter.drawing.lettering.crops import Window, footprint, with_halo
from converter.drawing.lettering.finding import Found, find_rows
from converter.drawing.lettering.labels import Label, Verdict
from converter.drawing.lettering.reading import read_rows
from converter.page.clean import Cleaned
from converter.runtime.arrays import Mask, Points
from exporters.model.drawing import Entity
from exporters.model.outline import reach

TEXT_LAYER, UNREAD_LAYER = "TEXT", "LETTERING"
MIN_UNREAD_LETTERS = 2
ON_INK_PENS = 1.0  # how far a fitted stroke may stray from the letter that it follows


@dataclass(frozen=True)
class Lettering:
    """All in the scan's pixels."""

    texts: tuple[Entity, ...]
    unread: tuple[Points, ...]  # the ink of each row that looks like lettering
    quarters: int  # clockwise turns by which the sheet was scanned


def lift_lettering(
    cleaned: Cleaned, pixels_per_mm: float, models: Path | None = None, spared: Mask | None = None
) -> tuple[Lettering, Cleaned]:
    """The lettering, and the page without the part of it that was read.

    Ink in `spared` is known to be something else.
    """
    found = find_rows(cleaned, pixels_per_mm, spared)
    verdicts, quarters = read_rows(found, cleaned, models)
    rest = replace(cleaned, gray=cleaned.gray.copy(), ink=cleaned.ink.copy())
    texts = []
    for label in _without_rivals(verdicts):
        pixels = np.concatenate([found.marks.pixels(member) for member in label.members])
        window, own = footprint(pixels, rest.ink.shape)
        rest.ink[window] &= ~own | _shared_with_lines(label, found, window)
        rest.gray[window][with_halo(own) & ~rest.ink[window]] = 255
        left, top = int(pixels.real.min()), int(pixels.imag.min())
        box = left, top, int(np.ptp(pixels.real)) + 1, int(np.ptp(pixels.imag)) + 1
        texts.append(Entity(label.text, TEXT_LAYER, confidence=label.confidence, box=box))
    texts.sort(key=lambda entity: (entity.box or ())[1::-1])  # down the page
    unread = tuple(ink for verdict in verdicts if len(ink := _unread_ink(verdict, found)))
    return Lettering(tuple(texts), unread, quarters), rest


def set_apart(entities: Sequence[Entity], lettering: Lettering, pen: float) -> list[Entity]:
    """Move the strokes of unread lettering to their own layer."""
    if not lettering.unread or not entities:
        return list(entities)
    outlines = [reach(entity.shape, pen) for entity in entities]
    ink = np.concatenate(lettering.unread)
    tree = KDTree(np.column_stack([ink.real, ink.imag]), balanced_tree=False)
    distances, _ = tree.query(np.concatenate(outlines), distance_upper_bound=ON_INK_PENS * pen + 1)
    starts = np.cumsum([0, *map(len, outlines[:-1])])
    on_ink = np.logical_and.reduceat(np.isfinite(distances), starts)
    return [
        replace(e, layer=UNREAD_LAYER) if on and not e.dashes else e
        for e, on in zip(entities, on_ink, strict=True)
    ]


def _without_rivals(verdicts: Sequence[Verdict]) -> Iterator[Label]:
    """A mark may have been read alone and as the stop of a taller row. The longer label has it."""
    labels = [label for verdict in verdicts for label in verdict.labels]
    taken: set[int] = set()
    for label in sorted(labels, key=lambda label: -len(label.text.text)):
        if not taken.issuperset(members := label.members.tolist()):
            taken.update(members)
            yield label


def _shared_with_lines(label: Label, found: Found, window: Window) -> Mask:
    """A long stroke of a large letter is no line, if the letter stands free."""
    marks, shared = found.marks, found.lines[window] > 0
    for member in label.members[~marks.touching[label.members]].tolist():
        pixels = marks.pixels(member) - complex(window[1].start, window[0].start)
        shared[pixels.imag.astype(int), pixels.real.astype(int)] = False
    return shared


def _unread_ink(verdict: Verdict, found: Found) -> Points:
    marks, members = found.marks, verdict.row.members
    for label in verdict.labels:
        members = np.setdiff1d(members, label.members)
    letters = np.count_nonzero(marks.shapely[members] & ~marks.touching[members])
    if letters < (1 if verdict.labels else MIN_UNREAD_LETTERS):
        return np.empty(0, complex)
    pixels = np.concatenate([marks.pixels(member) for member in members])
    return np.asarray(pixels[found.lines[pixels.imag.astype(int), pixels.real.astype(int)] == 0])
