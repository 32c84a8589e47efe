"""The sheet's own manner of dimensioning, which CAD programs follow when they redraw one."""

import cmath
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import median

from ezdxf.document import Drawing as Document

from exporters.dxf.lettering import TEXT_STYLE
from exporters.model.annotations import Dimension, Hatch
from exporters.model.drawing import Drawing
from exporters.model.shapes import Text

USUAL_HEIGHT_MM = 2.5  # on paper, of figures and of terminators
OVERSHOOT_HEIGHTS = 0.5  # of an extension line
GAP_HEIGHTS = 0.25  # around the figure
LEVEL_SINE = 0.5  # a figure or a dimension line that slopes less is level
BLOCKS = {"arrow": "", "tick": "OBLIQUE", "dot": "DOT"}
TEXT_MOVES_FREELY = 2
DECIMAL_POINT = ord(".")

Figure = tuple[Dimension, Sequence[Text]]


def add_dimension_styles(document: Document, drawing: Drawing, per_mm: float) -> dict[str, str]:
    """The name of a style for each terminator that is used. The commonest is the current one."""
    annotated = [(each, own) for each, own in drawing.annotated if not isinstance(each, Hatch)]
    figures = [
        (each, rows)
        for each, own in annotated
        if isinstance(each, Dimension)
        and (rows := [member.shape for member in own if isinstance(member.shape, Text)])
    ]
    usual = USUAL_HEIGHT_MM * drawing.scale
    height = per_mm * median([row.height for _, rows in figures for row in rows] or [usual])
    straight = [figure for figure in figures if figure[0].kind in ("linear", "aligned")]
    is_level = _mostly(_is_level(rows[0].angle) for each, rows in straight if _is_steep(each))
    look = {
        "dimtxsty": TEXT_STYLE,
        "dimtxt": height,
        "dimgap": GAP_HEIGHTS * height,
        "dimexe": OVERSHOOT_HEIGHTS * height,
        "dimexo": 0.0,  # the definition points are where the extension lines were seen to start
        "dimtih": int(is_level),
        "dimtoh": int(is_level),
        "dimtad": int(_mostly(map(_stands_clear, straight))),
        "dimtmove": TEXT_MOVES_FREELY,
        "dimdsep": DECIMAL_POINT,
    }
    names = {}
    counts = Counter(each.terminator for each, _ in annotated)
    for terminator in counts:
        sizes = [each.terminator_size for each, _ in annotated if each.terminator == terminator]
        size = per_mm * median([size for size in sizes if size] or [usual])
        names[terminator] = f"UNSCAN_{terminator.upper()}"
        style = document.dimstyles.add(names[terminator], dxfattribs=look | {"dimasz": size})
        if block := BLOCKS[terminator]:
            style.set_arrows(block, ldrblk=block)
        # LibreCAD knows no blocks. This is half a tick's width.
        style.dxf.dimtsz = size / math.sqrt(8) if terminator == "tick" else 0.0
    for terminator, _ in counts.most_common(1):  # the header is the only place where LibreCAD looks
        document.dimstyles.get(names[terminator]).copy_to_header(document)
    return {str(terminator): name for terminator, name in names.items()}


def _mostly(votes: Iterable[bool]) -> bool:
    return sum(1 if vote else -1 for vote in votes) > 0


def _is_level(angle: float) -> bool:
    return abs(math.sin(angle)) < LEVEL_SINE


def _is_steep(dimension: Dimension) -> bool:
    first, second = (complex(*tip) for tip in dimension.tips)
    return not _is_level(cmath.phase(second - first))


def _stands_clear(figure: Figure) -> bool:
    """Whether the figure stands beside its dimension line, and not in a gap of it."""
    dimension, rows = figure
    first, second = (complex(*tip) for tip in dimension.tips)
    middles = [
        complex(*row.at) + complex(row.width, row.height) * cmath.rect(0.5, row.angle)
        for row in rows
    ]
    way = (second - first) / abs(second - first)
    return abs(((sum(middles) / len(middles) - first) / way).imag) > rows[0].height / 2
