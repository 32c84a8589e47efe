"""Choose the parts among the candidates, and the piece of the page that each takes from wires."""

from collections.abc import Sequence
from itertools import combinations

from converter.drawing.circuit.canvas import Canvas
from converter.drawing.circuit.outlines import snapped
from converter.drawing.circuit.vocabulary import DIRECTIONS, POLARISED, SYMMETRIC, TRANSISTORS
from converter.geometry.boxes import Box, around, centre_of, common, covered, grown, size_of
from converter.symbols.evidence import Candidate

MOST_COVERED = 0.55
STRAIGHT_SIDED = ("amplifier", "gate", "box", "connector", "jack", "breaker")
# The share of a box's length that is cut. Junctions that crowd its ends stay with the wires.
TWO_PIN_SHARE = 0.6
TRANSISTOR_SHARE = 0.66
CORRIDOR_PIXELS = 4.0  # left between two cuts, so that a wire from one to the other survives


def distinct(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Those that do not lie on an earlier one."""
    kept: list[Candidate] = []
    for each in candidates:
        if all(covered(each.box, other.box) < MOST_COVERED for other in kept):
            kept.append(each)
    return kept


def cuts_of(parts: Sequence[Candidate], canvas: Canvas) -> list[Box]:
    cuts = [_cut(part, canvas) for part in parts]
    for one, other in combinations(range(len(cuts)), 2):
        shared = common(cuts[one], cuts[other])
        size = size_of(shared)
        if min(size.real, size.imag) > -CORRIDOR_PIXELS:
            near, far = ("left", "right") if size.real < size.imag else ("top", "bottom")
            middle = (getattr(shared, near) + getattr(shared, far)) / 2
            first, second = sorted((one, other), key=lambda index: getattr(cuts[index], near))
            cuts[first] = cuts[first]._replace(**{far: middle - CORRIDOR_PIXELS / 2})
            cuts[second] = cuts[second]._replace(**{near: middle + CORRIDOR_PIXELS / 2})
    return cuts


def heading_of(part: Candidate) -> complex | None:
    """The way that a part faces, or the line that it lies along, where the detector says."""
    if part.kind in (*SYMMETRIC, "potentiometer") and "axis" in part.attributes:
        return 1 if part.best("axis") == "level" else 1j
    return DIRECTIONS[part.best("facing")] if "facing" in part.attributes else None


def _cut(part: Candidate, canvas: Canvas) -> Box:
    heading, size = heading_of(part), size_of(part.box)
    if part.kind in STRAIGHT_SIDED:
        return snapped(
            grown(part.box, (0.07 if part.kind == "amplifier" else 0.02) * canvas.module), canvas
        )
    if heading is None or part.kind not in (*SYMMETRIC, *POLARISED, *TRANSISTORS, "potentiometer"):
        return part.box
    share, leads = TWO_PIN_SHARE, heading
    if part.kind in TRANSISTORS:
        share, leads = TRANSISTOR_SHARE, 1j * heading
    wide = 0.04 * canvas.module * (part.kind not in TRANSISTORS)
    if leads.real:
        return around(centre_of(part.box), complex(share * size.real, size.imag + wide))
    return around(centre_of(part.box), complex(size.real + wide, share * size.imag))
