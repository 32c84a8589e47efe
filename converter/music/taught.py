"""Teach one copyist's hand, and add what is then found to the detector's evidence."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from converter.geometry.boxes import Box, overlap
from converter.music import thresholds
from converter.music.layout.scale import estimate_scale
from converter.music.vocabulary import ATTRIBUTES, STAFF_SPACE, VOCABULARY
from converter.page.clean import clean
from converter.page.scan import Page
from converter.runtime.arrays import Gray
from converter.symbols.critical import resized
from converter.symbols.evidence import Candidate, Evidence
from converter.symbols.taught import Finder
from converter.symbols.teaching import Lesson
from exporters.errors import NothingRecognisedError

# The classes of MuNG, versions 2 and 1, that are taught.
MUNG_CLASSES = {
    "head_black": (
        "noteheadFull",
        "noteheadBlack",
        "noteheadFullSmall",
        "notehead-full",
        "grace-notehead-full",
    ),
    "head_half": ("noteheadHalf", "notehead-empty"),
    "head_whole": ("noteheadWhole",),
    "clef_g": ("gClef", "g-clef"),
    "clef_f": ("fClef", "f-clef"),
    "clef_c": ("cClef", "c-clef"),
    "sharp": ("accidentalSharp", "sharp"),
    "flat": ("accidentalFlat", "flat"),
    "natural": ("accidentalNatural", "natural"),
    "double_sharp": ("accidentalDoubleSharp", "double_sharp"),
    "double_flat": ("accidentalDoubleFlat", "double_flat"),
    "rest_whole": ("restWhole", "whole_rest"),
    "rest_half": ("restHalf", "half_rest"),
    "rest_quarter": ("restQuarter", "quarter_rest"),
    "rest_8th": ("rest8th", "8th_rest"),
    "rest_16th": ("rest16th", "16th_rest"),
    "rest_32nd": ("rest32nd", "32th_rest"),
    "time_common": ("timeSigCommon", "whole-time_mark"),
    "time_cut": ("timeSigCutCommon",),
}
# How far down its box a symbol's line or space lies, where that is not the middle.
ANCHOR_DEPTHS = {"flat": 0.74, "double_flat": 0.74, "clef_g": 0.63, "clef_f": 0.3}
SAME_SYMBOL_OVERLAP = 0.3

_OURS = {theirs: ours for ours, names in MUNG_CLASSES.items() for theirs in names}
_FAMILIES = {kind: family for family, kinds in VOCABULARY.families.items() for kind in kinds}


def from_mung(nodes: Sequence[tuple[str, Box]]) -> list[tuple[str, Box]]:
    return [(_OURS[name], box) for name, box in nodes if name in _OURS]


def music_lesson(page: Page, boxes: Sequence[tuple[str, Box]], is_complete: bool) -> Lesson:
    """The page at the scale at which music is read."""
    gray = clean(page).gray
    scale = estimate_scale(gray)
    if scale is None:
        raise NothingRecognisedError(
            f"{page.source} shows no level staff, which gives music its scale. "
            "Turn the scan upright, or teach it with --as drawing."
        )
    factor = STAFF_SPACE / scale.space
    scaled = [(name, Box(*((edge + 0.5) * factor - 0.5 for edge in box))) for name, box in boxes]
    return Lesson(resized(_cover(gray), factor), STAFF_SPACE, scaled, is_complete)


def with_taught(evidence: Evidence, gray: Gray, finders: Sequence[Finder]) -> Evidence:
    """A taught candidate on one of the detector's joins its voice to it. Any other is added."""
    candidates = list(evidence.candidates)
    for taught in (each for finder in finders for each in finder.find(_cover(gray), STAFF_SPACE)):
        if taught.weight < thresholds.LEAST_TAUGHT:
            continue
        family = _FAMILIES.get(taught.kind)
        overlaps = [
            overlap(each.box, taught.box)
            if abs(each.x - taught.x) < 3 * STAFF_SPACE and _FAMILIES.get(each.kind) == family
            else 0.0
            for each in candidates
        ]
        if max(overlaps, default=0) > SAME_SYMBOL_OVERLAP:
            index = overlaps.index(max(overlaps))
            candidates[index] = _joined(candidates[index], _completed(taught))
        else:
            candidates.append(_completed(taught))
    return replace(evidence, candidates=tuple(sorted(candidates, key=lambda c: (c.x, c.y))))


def _cover(gray: Gray) -> Gray:
    """Pale ink is brought up to black."""
    darkness = 255 - gray
    inked = darkness[darkness > 60]
    full = float(np.percentile(inked, 90)) if inked.size else 255.0
    return np.asarray(np.minimum(np.arange(256) * 255 / full, 255).astype(np.uint8)[darkness])


def _completed(taught: Candidate) -> Candidate:
    """With an anchor, and with no opinion on anything that the box alone cannot tell."""
    attributes = {
        name: dict.fromkeys(attribute.values, 1 / len(attribute.values))
        for name, attribute in ATTRIBUTES.items()
        if taught.kind in attribute.kinds
    }
    box = taught.box
    y = box.top + ANCHOR_DEPTHS.get(taught.kind, 0.5) * (box.bottom - box.top)
    return replace(taught, y=y, attributes=attributes)


def _joined(seen: Candidate, taught: Candidate) -> Candidate:
    total = seen.weight + taught.weight
    kinds = {kind: chance * seen.weight / total for kind, chance in seen.kinds.items()}
    kinds[taught.kind] = kinds.get(taught.kind, 0.0) + taught.weight / total
    kinds = dict(sorted(kinds.items(), key=lambda pair: -pair[1]))
    kind = next(iter(kinds))
    return replace(
        seen if kind == seen.kind else taught,
        kind=kind,
        kinds=kinds,
        weight=1 - (1 - seen.weight) * (1 - taught.weight),
        attributes={**taught.attributes, **seen.attributes},
    )
