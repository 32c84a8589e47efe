"""Engrave a page with Verovio, and keep where its staves and barlines are."""

import io
import re
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np
import resvg_py
import verovio
from lxml import etree
from PIL import Image

from converter.runtime.arrays import Floats32, Points
from tools.synth.render import bundled_font

UNITS_A_SPACE = 180  # in Verovio's SVG
MM_A_SPACE = 1.8
_SVG = "{http://www.w3.org/2000/svg}"


@dataclass(frozen=True)
class PrintedStaff:
    """Places are in staff spaces from the page's upper left corner."""

    system: int
    left: complex  # the start of its middle line
    barlines: Points  # where they cross that line; the last one ends the staff


class Engraving:
    """The first page of a score in MEI or MusicXML, on paper of `size` millimetres."""

    def __init__(self, score: str, size: tuple[int, int] = (210, 297), **options: Any) -> None:
        verovio.enableLog(verovio.LOG_OFF)
        toolkit = verovio.toolkit()
        page = {"pageWidth": 10 * size[0], "pageHeight": 10 * size[1], "footer": "none"}
        margins = {f"pageMargin{side}": 100 for side in ("Left", "Right", "Top", "Bottom")}
        toolkit.setOptions(
            page
            | margins
            | {"xmlIdSeed": 1, "svgFormatRaw": True, "minLastJustification": 0}
            | options
        )
        if not toolkit.loadData(score):
            raise ValueError("Verovio cannot read the score")
        self._svg = etree.fromstring(toolkit.renderToSVG(1).encode())
        etree.strip_elements(self._svg, f"{_SVG}title")  # resvg would start a line of text there

    def ink(self, space: float, staff_lines: bool = True) -> Floats32:
        """Ink cover from 0 to 1, with `space` pixels from line to line."""
        svg = deepcopy(self._svg)
        for staff in [] if staff_lines else _of_class(svg, "staff"):
            for line in staff.findall(f"{_SVG}path"):
                staff.remove(line)
        width = round(float(svg.get("width").removesuffix("px")) / 10 / MM_A_SPACE * space)
        png = resvg_py.svg_to_bytes(
            svg_string=etree.tostring(svg).decode(),
            width=width,
            background="white",
            skip_system_fonts=True,
            font_files=[str(bundled_font().with_name("STIXGeneral.ttf"))],
            serif_family="STIXGeneral",
        )
        gray = np.asarray(Image.open(io.BytesIO(bytes(png))).convert("L"), np.float32)
        return np.asarray(1 - gray / 255, np.float32)

    @property
    def staves(self) -> list[PrintedStaff]:
        margin = _points(_of_class(self._svg, "page-margin")[0].get("transform"))[0]
        staves = []
        for number, system in enumerate(_of_class(self._svg, "system")):
            bars = [_of_class(measure, "staff") for measure in _of_class(system, "measure")]
            for staff in zip(*bars, strict=True):
                lines = [[_points(p.get("d")) for p in s.findall(f"{_SVG}path")] for s in staff]
                ends = np.array([(bar[0] + bar[-1]) / 2 for bar in lines]) + margin
                staves.append(PrintedStaff(number, complex(ends[0, 0]), ends[:, 1]))
        return staves


def _of_class(element: Any, name: str) -> list[Any]:
    return [group for group in element.iter(f"{_SVG}g") if group.get("class") == name]


def _points(text: str) -> Points:
    numbers = np.array(re.findall(r"-?[\d.]+", text), np.float64) / UNITS_A_SPACE
    return numbers[::2] + 1j * numbers[1::2]
