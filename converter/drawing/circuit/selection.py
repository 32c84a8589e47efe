"""Gather the symbols on a page from the detector, from taught libraries and from plain geometry."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from converter.drawing.circuit.bodies import distinct
from converter.drawing.circuit.canvas import Canvas, with_hairlines, without_letters, without_losses
from converter.drawing.circuit.detection import LEAST_WEIGHT, USUAL_MODULE_PENS, Detections
from converter.drawing.circuit.outlines import find_boxes, find_busbars
from converter.drawing.circuit.vocabulary import MARKS, MOS, POWER
from converter.geometry.boxes import covered, gap_between, longer_side, union
from converter.page.clean import Cleaned
from converter.symbols.evidence import Candidate
from exporters.model.circuit import NET_MARKS

LEAST_DOUBTED_WEIGHT = 0.3
CONTACT_REACH_MODULES = 0.4
SURE_HOP = 0.55  # it overrules what looks like a dot


@dataclass(frozen=True)
class Selection:
    canvas: Canvas
    parts: list[Candidate]  # in reading order
    marks: list[Candidate]
    hops: list[Candidate]
    faint: list[Candidate]  # may be parts, but are left with the wires


def select_symbols(
    whole: Cleaned, cleaned: Cleaned, detections: Detections | None, taught: Sequence[Candidate]
) -> Selection:
    """Wires are best traced on `cleaned`, which lacks the lettering that was read."""
    electrical = detections is not None
    if detections is None:
        sizes = [longer_side(each.box) for each in taught] or [USUAL_MODULE_PENS * cleaned.pen]
        detections = Detections([], median(sizes), np.zeros_like(cleaned.gray))
    else:
        cleaned = without_losses(cleaned, whole, detections.text)
    ink = with_hairlines(cleaned, detections.module)
    ink = without_letters(ink, detections.text, detections.module)
    canvas = Canvas(cleaned.gray, ink, detections.text, cleaned.pen, detections.module)
    # What the user taught overrules what the detector guesses.
    ruling = [each for each in taught if each.weight >= LEAST_WEIGHT]
    seen = [*taught, *(each for each in detections.candidates if not _lies_on(each, ruling))]
    sure = [each for each in seen if each.weight >= LEAST_WEIGHT]
    parts = distinct([each for each in sure if not _is_mark(each)])
    marks = [each for each in sure if _is_mark(each) and each.kind != "hop"]
    parts = [part for part in parts if not _is_gates_input(part, parts, canvas.module)]
    parts = [_with_its_contacts(part, marks, canvas.module) for part in parts]
    if electrical:
        boxes = list(find_boxes(canvas, parts))
        parts = boxes + [part for part in parts if not _lies_on(part, boxes)]
    if any(part.kind in POWER for part in parts):
        marks += find_busbars(canvas)
    doubted = (each for each in seen if each.weight >= LEAST_DOUBTED_WEIGHT and not _is_mark(each))
    return Selection(
        canvas,
        sorted(parts, key=lambda part: (round(part.x / canvas.module), part.y)),
        [mark for mark in marks if mark.kind == "busbar" or not _lies_on(mark, parts, 0.8)],
        [each for each in sure if each.kind == "hop" and each.weight > SURE_HOP],
        [each for each in doubted if not _lies_on(each, parts + marks)],
    )


def _is_gates_input(part: Candidate, parts: Sequence[Candidate], module: float) -> bool:
    """Two wires that end in arrows at the back of an old gate look like a transistor."""
    gates = (each.box for each in parts if each.kind == "gate")
    return part.kind in MOS and any(
        gap_between(part.box, box) < CONTACT_REACH_MODULES * module for box in gates
    )


def _with_its_contacts(part: Candidate, marks: Sequence[Candidate], module: float) -> Candidate:
    """The open contact of a changeover switch looks like a terminal that stands beside it."""
    if part.kind != "switch":
        return part
    rings = (mark.box for mark in marks if mark.kind == "terminal")
    near = [box for box in rings if gap_between(box, part.box) < CONTACT_REACH_MODULES * module]
    return replace(part, box=union([part.box, *near]))


def _is_mark(candidate: Candidate) -> bool:
    return candidate.kind in (*MARKS, *NET_MARKS)


def _lies_on(candidate: Candidate, others: Sequence[Candidate], share: float = 0.5) -> bool:
    return any(covered(candidate.box, other.box) > share for other in others)
