"""Line types defined in the file from measured dashes.

They take standard names, because LibreCAD and its kin ignore the definitions and draw any name
that they do not know as a solid line.
"""

import math

from ezdxf.document import Drawing as Document

Dashes = tuple[float, ...]

DOTTED, DASHED, DASH_DOT, CHAIN, DOUBLE_CHAIN, BORDER = (
    tuple(stem + size for stem in stems for size in ("", "2", "X2"))
    for stems in (["DOT"], ["DASHED", "HIDDEN"], ["DASHDOT"], ["CENTER"], ["DIVIDE"], ["BORDER"])
)
MAX_DOT_MM = 0.7  # on paper
SAME_PATTERN = 0.08  # of the period, summed over the dashes and gaps


class LineTypes:
    def __init__(self, document: Document, units_per_paper_mm: float) -> None:
        self._document = document
        self._units = units_per_paper_mm
        self._defined: dict[str, Dashes] = {}

    def match(self, dashes: Dashes) -> tuple[str, float]:
        """A line type's name, and the scale that gives it the measured period."""
        names = _family(dashes)
        misfits = {
            name: _misfit(self._defined[name], dashes) for name in names if name in self._defined
        }
        name = min(misfits, key=misfits.__getitem__, default=names[0])
        if misfits.get(name, math.inf) > SAME_PATTERN and len(misfits) < len(names):
            name = names[len(misfits)]
            self._define(name, dashes)
        return name, round(sum(dashes) / sum(self._defined[name]), 4) or 1.0

    def _define(self, name: str, dashes: Dashes) -> None:
        lengths = [round(length * self._units, 6) for length in dashes]
        signed = [-length if index % 2 else length for index, length in enumerate(lengths)]
        picture = " ".join("." if on <= MAX_DOT_MM else "__" for on in dashes[::2] * 3)
        self._document.linetypes.add(name, [sum(lengths), *signed], description=picture[:47])
        self._defined[name] = dashes


def _family(dashes: Dashes) -> tuple[str, ...]:
    marks = dashes[::2]
    if len(marks) == 1:
        return DOTTED if marks[0] <= MAX_DOT_MM else DASHED
    if len(marks) == 2:
        return DASH_DOT if min(marks) <= MAX_DOT_MM else CHAIN
    return BORDER if sorted(marks)[-2] > max(marks) / 2 else DOUBLE_CHAIN


def _misfit(defined: Dashes, measured: Dashes) -> float:
    if len(defined) != len(measured):
        return math.inf
    return sum(abs(a - b) for a, b in zip(defined, measured, strict=True)) / sum(measured)
