"""Find a diagram's scale and its symbols with the detector that ships in the package."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from statistics import median

import numpy as np
from PIL import Image

from converter.drawing.circuit.canvas import LETTERING_LEVEL
from converter.drawing.circuit.closeups import looked_closer
from converter.drawing.circuit.vocabulary import (
    LETTERED,
    MARKS,
    MODULE,
    PARTS,
    USUAL_SIZES,
    reflected,
)
from converter.geometry.boxes import Box, centre_of, longer_side, overlap, window
from converter.page.clean import Cleaned
from converter.runtime.arrays import Gray, Mask
from converter.runtime.bitmaps import Bitmap
from converter.symbols.detector import Detector
from converter.symbols.evidence import Candidate

MODEL = Path(__file__).with_name("symbols.onnx")

USUAL_MODULE_PENS = 22
SMALLEST_MODULE = 14.0  # pixels
PROBES = (1.0, 1.7, 0.6, 2.9, 0.36)  # scales to try, as multiples of the usual one
SETTLED = 0.25  # a probe this near to the scale that it finds needs no other
LEAST_WEIGHT = 0.42  # of a symbol that is believed
SURE, TRUSTED = 0.55, 0.68
LEAST_SUPPORT = 1.5  # for a scale to be trusted; a certain symbol gives 1
# Each view is a scale, and whether it is mirrored. Their votes steady boxes and classes.
VIEWS = ((1.0, False), (1.0, True), (1.2, False), (0.85, True))
VIEW_BUDGET_PIXELS = 3e6  # a large sheet gets fewer views
LARGEST_PROBE_PIXELS = 40e6
SAME_SYMBOL_OVERLAP = 0.35
MOST_WRITTEN_SHARE = 0.6  # of a part's ink
BOX_SIDE_SHARE = 0.7  # of a resistor's length, inked in one line


@dataclass(frozen=True)
class Detections:
    """Everything is in the scan's pixels."""

    candidates: list[Candidate]
    module: float
    text: Gray  # 255 times the chance that ink here is lettering

    def without_lettering(self, ink: Mask, lettering: Bitmap) -> "Detections":
        """Less the unsure parts that the ink network takes for letters, such as a pin's name."""

        def is_written(each: Candidate) -> bool:
            if each.kind not in PARTS or each.weight >= TRUSTED:
                return False
            place = window(each.box)
            return bool(lettering[place].sum() > MOST_WRITTEN_SHARE * ink[place].sum())

        return replace(self, candidates=[each for each in self.candidates if not is_written(each)])

    def symbol_ink(self, ink: Mask) -> Mask:
        """The ink that is a symbol's own, however like a W a resistor may look."""
        inside = np.zeros(self.text.shape, bool)
        for each in self.candidates:
            place = window(each.box)
            if each.weight >= LEAST_WEIGHT and not _may_hold_words(each.kind, ink[place]):
                inside[place] = ink[place] & (self.text[place] < LETTERING_LEVEL / 2)
        return inside


def detect_symbols(cleaned: Cleaned) -> Detections:
    gray = _in_full_contrast(cleaned)
    module = _find_module(gray, cleaned.pen)
    count = int(VIEW_BUDGET_PIXELS / (gray.size * (MODULE / module) ** 2))
    views = [_view(gray, module / scale, mirrored) for scale, mirrored in VIEWS[: max(1, count)]]
    text = Image.fromarray(views[0][1]).resize(gray.shape[::-1], Image.Resampling.BILINEAR)
    candidates = _fused([candidates for candidates, _ in views])
    return Detections(looked_closer(candidates, gray, module), module, np.asarray(text))


def _may_hold_words(kind: str, ink: Mask) -> bool:
    if kind in ("resistor", "potentiometer", "fuse") and ink.size:  # only if drawn as a box
        return bool(max(ink.mean(axis=0).max(), ink.mean(axis=1).max()) > BOX_SIDE_SHARE)
    return kind in (*LETTERED, "supply", "terminal")


@cache
def _detector() -> Detector:
    return Detector(MODEL)


def _in_full_contrast(cleaned: Cleaned) -> Gray:
    inked = cleaned.gray[cleaned.ink]
    darkness = 255 - (np.percentile(inked, 15) if inked.size else 0)
    tones = 255 - (255 - np.arange(256)) * 255 / max(darkness, 80)
    return np.asarray(tones.clip(0, 255).astype(np.uint8)[cleaned.gray])


def _find_module(gray: Gray, pen: float) -> float:
    """The detector sees symbols at roughly the right scale, and their sizes give the exact one."""
    least = max(SMALLEST_MODULE, MODULE * math.sqrt(gray.size / LARGEST_PROBE_PIXELS))
    best, most = max(least, USUAL_MODULE_PENS * pen), 0.0
    probes = list(dict.fromkeys(max(least, best * each) for each in PROBES))
    for _ in PROBES:
        if not probes:
            break
        probe = probes.pop(0)
        found = looked_closer(_view(gray, probe, mirrored=False)[0], gray, probe)
        sure = [each for each in found if each.kind in USUAL_SIZES and each.weight > SURE]
        trust = [each.weight * each.kinds[each.kind] for each in sure]
        support = sum(each**4 for each in trust)
        if support > most:
            most = support
            best = max(least, median(longer_side(e.box) / USUAL_SIZES[e.kind] for e in sure))
            if support > LEAST_SUPPORT and median(trust) > TRUSTED:
                if abs(math.log(best / probe)) < SETTLED:
                    break
                probes.insert(0, best)
        elif most and probe == best:
            break
    return best


def _view(gray: Gray, module: float, mirrored: bool) -> tuple[list[Candidate], Gray]:
    rows, columns = gray.shape
    size = max(1, round(columns * MODULE / module)), max(1, round(rows * MODULE / module))
    small = np.asarray(Image.fromarray(gray).resize(size, Image.Resampling.HAMMING))
    # Figures are often cropped through their outermost wire.
    small = np.pad(small[:, ::-1] if mirrored else small, MODULE // 2, constant_values=255)
    evidence = _detector().detect(small)

    def restored(candidate: Candidate) -> Candidate:
        edges = np.array(candidate.box) + 0.5 - MODULE // 2
        if mirrored:
            edges[::2] = size[0] - edges[2::-2]
        box = Box(*(edges * ((columns / size[0], rows / size[1]) * 2) - 0.5).tolist())
        attributes = {
            name: {reflected(value) if mirrored else value: p for value, p in chances.items()}
            for name, chances in candidate.attributes.items()
        }
        return replace(candidate, box=box, attributes=attributes)

    inner = slice(MODULE // 2, -MODULE // 2)
    return list(map(restored, evidence.candidates)), evidence.masks["text"][inner, inner]


def _fused(views: Sequence[Sequence[Candidate]]) -> list[Candidate]:
    """One candidate for each symbol, heaviest first. A view that missed it counts against it."""
    seen = sorted(
        ((index, each) for index, view in enumerate(views) for each in view),
        key=lambda pair: -pair[1].weight,
    )
    groups: list[dict[int, Candidate]] = []
    leaders: list[Candidate] = []
    centres = np.zeros(len(seen), complex)
    for index, each in seen:
        near = np.abs(centres[: len(leaders)] - centre_of(each.box)) < longer_side(each.box)
        for other in np.flatnonzero(near).tolist():
            is_kin = (leaders[other].kind in MARKS) == (each.kind in MARKS)
            if is_kin and overlap(leaders[other].box, each.box) > SAME_SYMBOL_OVERLAP:
                groups[other].setdefault(index, each)
                break
        else:
            centres[len(leaders)] = centre_of(each.box)
            leaders.append(each)
            groups.append({index: each})
    fused = (_averaged(list(group.values()), len(views)) for group in groups)
    return sorted(fused, key=lambda candidate: -candidate.weight)


def _averaged(group: list[Candidate], views: int) -> Candidate:
    weights = [each.weight**2 for each in group]
    box = Box(*np.average([each.box for each in group], axis=0, weights=weights).tolist())
    kinds = _pooled((each.kinds, each.weight) for each in group)
    attributes = {
        name: _pooled((each.attributes.get(name, {}), each.weight) for each in group)
        for name in dict.fromkeys(name for each in group for name in each.attributes)
    }
    centre, weight = centre_of(box), sum(each.weight for each in group) / views
    return Candidate(next(iter(kinds)), centre.real, centre.imag, box, weight, kinds, attributes)


def _pooled(opinions: Iterable[tuple[Mapping[str, float], float]]) -> dict[str, float]:
    sums: dict[str, float] = defaultdict(float)
    for chances, weight in opinions:
        for name, chance in chances.items():
            sums[name] += weight * chance
    total = sum(sums.values())
    return {name: sums[name] / total for name in sorted(sums, key=lambda name: -sums[name])}
