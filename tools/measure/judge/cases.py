"""Hold a DXF against a small case whose right result is known exactly. Millimetres, y up.

`expected.json` may hold:

    paths    runs of x, y that strokes or the edges of fills must follow, with nothing else drawn
    circles  x, y, radius: each a true circle (a CIRCLE, or a round edge of a fill)
    dots     x, y: each a point or a small fill
    closed   true if no stroke may end loose, beyond the ends of open paths
    texts    the words, all of them
    letters  true if outlines of letters may be drawn besides the paths
    colours  how many colours the entities have, by their own or their layers'
    scaled   true if the size is unknown, so that the result is first scaled to the truth's width

Layers that are off or frozen are left out. `holds` is the share of cases with no fault.

    python -m tools.measure.judge.cases expected.json result.dxf
"""

from __future__ import annotations

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.filemanagement import readfile

from tools.measure.judge.drawing import STEP, distances, read_sheet
from tools.measure.judge.tally import Tally

NEAR = 0.3


def dense(corners: np.ndarray) -> np.ndarray:
    along = np.concatenate([[0], np.abs(np.diff(corners)).cumsum()])
    return np.asarray(np.interp(np.arange(0, along[-1] + STEP, STEP), along, corners))


def corner(points: np.ndarray) -> complex:
    return complex(points.real.min(), points.imag.min())


def faults(expected: dict[Any, Any], found: Path) -> list[str]:
    document, sheet = readfile(found), read_sheet(found)
    paths = [np.array(path[::2]) + 1j * np.array(path[1::2]) for path in expected.get("paths", [])]
    circles = [(complex(x, y), radius) for x, y, radius in expected.get("circles", [])]
    dots = [complex(*dot) for dot in expected.get("dots", [])]
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    wanted = np.concatenate(
        [dense(path) for path in paths + [at + radius * turn for at, radius in circles]]
    )
    edges = [stroke.points for stroke in sheet.strokes] + [dense(fill) for fill in sheet.fills]
    edges += [
        np.array([complex(*e.dxf.location.vec2)]) for e in document.modelspace().query("POINT")
    ]
    if not edges:
        return ["nothing is drawn"]
    if expected.get("scaled"):
        drawn = np.concatenate(edges)
        edges = [
            (e - corner(drawn)) * np.ptp(wanted.real) / np.ptp(drawn.real) + corner(wanted)
            for e in edges
        ]
    near = NEAR * (2 if expected.get("scaled") else 1)
    marks = [edge for edge in edges if any(np.abs(edge - dot).max() < 1.3 for dot in dots)]
    drawn = np.concatenate(
        [edge for edge in edges if not any(edge is mark for mark in marks)] or [wanted[:1]]
    )
    said = []
    if (missed := (distances(wanted, drawn) > near).mean()) > 0.005:
        said.append(f"{missed:.1%} of the outline is missing")
    if "letters" not in expected and (extra := (distances(drawn, wanted) > near).mean()) > 0.01:
        said.append(f"{extra:.1%} of what is drawn is not in the picture")
    for at, radius in circles:
        rings = (edge for edge in edges if abs(edge[0] - edge[-1]) < 2 * STEP and len(edge) > 8)
        if not any(np.abs(np.abs(ring - at) - radius).max() < near for ring in rings):
            said.append(f"no circle R{radius} at {at}")
    said += [
        f"no dot at {dot}"
        for dot in dots
        if not any(np.abs(mark - dot).max() < 1.3 for mark in marks)
    ]
    ends = np.array([end for stroke in sheet.strokes for end in stroke.points[[0, -1]]])
    loose = sum((np.abs(ends - end) < 1e-5).sum() == 1 for end in ends)
    if expected.get("closed") and loose > sum(
        2 for path in paths if abs(path[0] - path[-1]) > 1e-6
    ):
        said.append(f"{loose} ends are loose")
    if "texts" in expected and Counter(w.text for w in sheet.words) != Counter(expected["texts"]):
        said.append(f"the words are {[word.text for word in sheet.words]}")
    if "colours" in expected:
        layers = (document.layers.get(e.dxf.layer) for e in document.modelspace())
        inks = {
            (e.rgb, e.dxf.color, layer.rgb, layer.color)
            for e, layer in zip(document.modelspace(), layers, strict=True)
        }
        if len(inks) != expected["colours"]:
            said.append(f"there are {len(inks)} colours")
    return said


def compare(expected: Path, found: Path | None) -> dict[str, Tally]:
    return {
        "holds": Tally.share(
            found is not None and not faults(json.loads(expected.read_text("utf-8")), found), 1
        )
    }


if __name__ == "__main__":
    print(
        "\n".join(faults(json.loads(Path(sys.argv[1]).read_text("utf-8")), Path(sys.argv[2])))
        or "holds"
    )
