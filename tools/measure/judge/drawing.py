"""Compare a recognised DXF drawing with its truth. Both are in millimetres on the sheet.

Every figure is an F1 between 0 and 1:

    path     length of centre line found within 0.25 mm
    precise  the same within 0.085 mm, one pixel at 300 dpi
    entity   each line, arc and circle found whole, as one entity of its own type
    round    entity, for arcs and circles alone
    dashed   entity, for broken lines alone, which must carry a line type
    words    words of text, spelled right and in the right place

and three plain shares:

    detail   of what a scan cannot settle, within 0.5 mm of a stroke or inside a fill or text
    joined   of stroke ends that come within 0.25 mm of another end, those that meet it exactly
    unbroken of LINEs, those that do not just run straight on into another LINE

The truth keeps on layer SOFT what a scan cannot settle (strokes under 2 mm, strokes that run
into a neighbour, free curves), and on layer IGNORE the outlines of lettering and filled areas.
Blocks, polylines, dimensions and hatch patterns in the result are exploded; pieces of one line are
never joined up. Layers that are off or frozen are left out.

    python -m tools.measure.judge.drawing truth.dxf result.dxf [picture-of-faults.png]
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import path as dxf_path
from ezdxf.disassemble import recursive_decompose
from ezdxf.filemanagement import new, readfile
from ezdxf.math import Vec3
from ezdxf.render.hatching import hatch_entity
from PIL import Image, ImageDraw
from scipy.spatial import KDTree
from skimage.measure import points_in_poly

from tools.measure.judge.tally import Tally

STEP = 0.05
NEAR = 0.25
ONE_PIXEL = 0.085
END_SLACK = 1.0
SOLID_LINE_TYPES = {"CONTINUOUS", "BYBLOCK"}


@dataclass(frozen=True)
class Stroke:
    kind: str
    points: np.ndarray  # complex, STEP apart
    dashed: bool
    soft: bool


@dataclass(frozen=True)
class Word:
    text: str
    anchor: complex
    reach: float


@dataclass(frozen=True)
class Dimension:
    tips: np.ndarray  # the two ends of its dimension line
    text: str


@dataclass(frozen=True)
class Hatch:
    outlines: list[np.ndarray]
    angles: list[float]  # of its families of lines, in degrees anticlockwise as the sheet is seen

    def holds(self, point: complex, angle: float) -> bool:
        inside = sum(points_in_poly(xy(np.array([point])), xy(each))[0] for each in self.outlines)
        return inside % 2 == 1 and any(
            abs((own - angle + 90) % 180 - 90) < 10 for own in self.angles
        )


@dataclass(frozen=True)
class Sheet:
    strokes: list[Stroke] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)
    ignored: list[np.ndarray] = field(default_factory=list)
    fills: list[np.ndarray] = field(default_factory=list)  # complex outlines
    labels: list[np.ndarray] = field(default_factory=list)
    rows: list[tuple[str, complex, complex]] = field(default_factory=list)  # text, start, end
    dimensions: list[Dimension] = field(default_factory=list)
    hatches: list[Hatch] = field(default_factory=list)

    def moved(self, move: Callable[[Any], Any]) -> Sheet:
        return Sheet(
            [replace(stroke, points=move(stroke.points)) for stroke in self.strokes],
            [replace(word, anchor=move(word.anchor)) for word in self.words],
            [],
            [move(outline) for outline in self.fills],
            [move(outline) for outline in self.labels],
            [(text, move(start), move(end)) for text, start, end in self.rows],
            [replace(each, tips=move(each.tips)) for each in self.dimensions],
            [replace(each, outlines=[*map(move, each.outlines)]) for each in self.hatches],
        )


def xy(points: np.ndarray) -> np.ndarray:
    return np.column_stack([points.real, points.imag])


def distances(points: np.ndarray, to: np.ndarray, limit: float = 2.0) -> np.ndarray:
    return np.asarray(KDTree(xy(to)).query(xy(points), distance_upper_bound=limit)[0])


def points_of(strokes: list[Stroke]) -> np.ndarray:
    return np.concatenate([stroke.points for stroke in strokes] or [np.empty(0, complex)])


def sample(entity: Any) -> np.ndarray:
    corners = np.array([complex(v.x, v.y) for v in dxf_path.make_path(entity).flattening(0.005)])
    if len(corners) < 2:
        return corners
    along = np.concatenate([[0], np.abs(np.diff(corners)).cumsum()])
    return np.asarray(
        np.interp(np.linspace(0, along[-1], int(along[-1] / STEP) + 2), along, corners)
    )


def text_box(text: Any) -> np.ndarray:
    """Roughly the area that one line of lettering covers, starting at its lower left."""
    height, world = text.dxf.height, text.ocs().to_wcs
    width = len(text.plain_text()) * text.dxf.width
    if text.dxf.halign in (3, 5):
        width = text.dxf.insert.distance(text.dxf.align_point) / height
    box = np.array([-0.3 - 0.4j, width + 0.3 - 0.4j, width + 0.3 + 1.3j, -0.3 + 1.3j]) * height
    box = complex(*text.dxf.insert.vec2) + box * np.exp(1j * np.radians(text.dxf.rotation))
    return np.array([complex(*world((z.real, z.imag, 0)).vec2) for z in box])


def fill_outlines(fill: Any) -> list[np.ndarray]:
    paths = dxf_path.from_hatch(fill) if fill.dxftype() == "HATCH" else [dxf_path.make_path(fill)]
    outlines = (np.array([complex(v.x, v.y) for v in path.flattening(0.05)]) for path in paths)
    return [outline for outline in outlines if len(outline) > 2]


def text_rows(text: Any) -> list[tuple[str, complex, complex]]:
    """Each line of lettering, with roughly its two ends at half its height."""
    start, said = complex(*text.ocs().to_wcs(text.dxf.insert).vec2), text.plain_text()
    if text.dxftype() != "MTEXT":
        way = text.dxf.height * np.exp(1j * np.radians(text.dxf.rotation))
        end = start + way * 0.85 * len(said) * text.dxf.width
        if text.dxf.halign in (3, 5):
            end = complex(*text.ocs().to_wcs(text.dxf.align_point).vec2)
        return [(said, start + 0.5j * way, end + 0.5j * way)]
    way, lines = (
        text.dxf.char_height * np.exp(1j * np.radians(text.get_rotation())),
        said.split("\n"),
    )
    down, across = np.divide(divmod(text.dxf.attachment_point - 1, 3), 2)
    pitch, rows = 5 / 3 * text.dxf.line_spacing_factor, []
    for n, line in enumerate(lines):
        up = down * (pitch * (len(lines) - 1) + 1) - pitch * n - 0.5
        left = start + way * complex(-across * 0.85 * len(line), up)
        rows.append((line, left, left + way * 0.85 * len(line)))
    return rows


def read_dimension(entity: Any) -> Dimension:
    """Its text is what its block shows, which is what a viewer draws."""
    shown = (each for each in entity.virtual_entities() if each.dxftype() in ("TEXT", "MTEXT"))

    def point(name: str) -> complex:
        return complex(*Vec3(entity.dxf.get(name, (0, 0))).vec2)

    tips = np.array([point("defpoint"), point("defpoint4")])
    if entity.dimtype in (0, 1):
        feet = np.array([point("defpoint2"), point("defpoint3")])
        angle = (
            np.angle(feet[1] - feet[0])
            if entity.dimtype
            else np.radians(entity.dxf.get("angle", 0))
        )
        tips = tips[0] + ((feet - tips[0]) * np.exp(-1j * angle)).real * np.exp(1j * angle)
    return Dimension(tips, " ".join(each.plain_text() for each in shown))


def read_sheet(path: Path | None) -> Sheet:
    document = readfile(path) if path else new()
    sheet = Sheet(dimensions=[*map(read_dimension, document.modelspace().query("DIMENSION"))])
    entity: Any
    hidden = {layer.dxf.name for layer in document.layers if layer.is_off() or layer.is_frozen()}
    for entity in recursive_decompose(document.modelspace()):
        kind, layer = entity.dxftype(), entity.dxf.layer
        if layer in hidden:
            continue
        if kind in ("TEXT", "ATTRIB", "MTEXT"):
            text, rows = entity.plain_text(), text_rows(entity)
            height = entity.dxf.char_height if kind == "MTEXT" else entity.dxf.height
            anchor = complex(*entity.ocs().to_wcs(entity.dxf.insert).vec2)
            if kind == "MTEXT":
                for _, start, end in (row for row in rows if row[0]):
                    up = 0.85j * height * np.exp(1j * np.angle(end - start))
                    sheet.labels.append(np.array([start - up, end - up, end + up, start + up]))
            else:
                sheet.labels.append(text_box(entity))
            sheet.words.extend(Word(word, anchor, 3 + height * len(text)) for word in text.split())
            sheet.rows.extend(rows)
        elif kind == "HATCH" and entity.has_pattern_fill:
            angles = [line.angle for line in entity.pattern.lines] if entity.pattern else []
            sheet.hatches.append(Hatch(fill_outlines(entity), angles))
            for start, end in hatch_entity(entity, jiggle_origin=False):
                count = int(start.distance(end) / STEP) + 2
                points = np.linspace(complex(*start.vec2), complex(*end.vec2), count)
                sheet.strokes.append(Stroke("LINE", points, False, False))
        elif kind in ("HATCH", "SOLID"):
            sheet.fills.extend(fill_outlines(entity))
        elif layer == "IGNORE":
            sheet.ignored.append(np.array(entity.get_points("xy")))
        elif kind in ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"):
            line_type = entity.dxf.linetype.upper()
            if line_type == "BYLAYER":
                known = layer in document.layers
                line_type = document.layers.get(layer).dxf.linetype if known else "CONTINUOUS"
            dashed = line_type.upper() not in SOLID_LINE_TYPES
            for piece in entity.virtual_entities() if kind.endswith("POLYLINE") else [entity]:
                if len(points := sample(piece)):
                    sheet.strokes.append(Stroke(piece.dxftype(), points, dashed, layer == "SOFT"))
    return sheet


def register(found: Sheet, truth: Sheet, centre: complex, skew: float) -> Sheet:
    """Turn and shift the result onto the truth, whether or not it was straightened."""
    target, probe = points_of(truth.strokes), points_of(found.strokes)[::40]
    if not len(probe):
        return found
    tree = KDTree(xy(target))
    fits = []
    for turn in (1, np.exp(-1j * np.radians(skew))):
        shift = centre - turn * centre
        for _ in range(25):
            gap, index = tree.query(xy(probe * turn + shift), distance_upper_bound=0.6)
            near = np.isfinite(gap)
            if near.sum() < 10:
                break
            a, b = probe[near], target[index[near]]
            turn = np.exp(1j * np.angle(np.vdot(a - a.mean(), b - b.mean())))
            shift = b.mean() - turn * a.mean()
        fits.append(((gap < NEAR).sum(), turn, shift))
    _, turn, shift = max(fits, key=lambda fit: fit[0])
    return found.moved(lambda points: points * turn + shift)


def inside_any(points: np.ndarray, outlines: list[np.ndarray]) -> np.ndarray:
    flat, inside = xy(points), np.zeros(len(points), bool)
    if len(points):
        tree = KDTree(flat)
        for outline in outlines:
            middle = outline.mean(axis=0)
            close = tree.query_ball_point(middle, np.hypot(*(outline - middle).T).max())
            inside[close] |= points_in_poly(flat[close], outline)
    return inside


def same_entity(a: Stroke, b: Stroke) -> bool:
    def covered(points: np.ndarray, by: np.ndarray) -> bool:
        missed = (distances(points, by) > NEAR).sum()
        return bool(
            missed * STEP <= max(END_SLACK, 0.03 * len(points) * STEP) and missed < len(points) / 2
        )

    return a.kind == b.kind and covered(a.points, b.points) and covered(b.points, a.points)


def match_entities(truth: list[Stroke], found: list[Stroke]) -> dict[int, int]:
    """Map indices of found strokes to the truth strokes that they reproduce, one to one."""
    matches: dict[int, int] = {}
    centres = np.array([stroke.points.mean() for stroke in found], complex)
    for t, wanted in enumerate(truth):
        offsets = np.abs(centres - wanted.points.mean())
        reach = END_SLACK + 0.03 * len(wanted.points) * STEP
        for f in sorted(np.flatnonzero(offsets < reach), key=offsets.__getitem__):
            if f not in matches and same_entity(wanted, found[f]):
                matches[int(f)] = t
                break
    return matches


def match_words(truth: list[Word], found: list[Word]) -> Tally:
    spare = list(found)
    for wanted in truth:
        for word in spare:
            reach = max(word.reach, wanted.reach)
            if word.text == wanted.text and abs(word.anchor - wanted.anchor) < reach:
                spare.remove(word)
                break
    right = len(found) - len(spare)
    return Tally(right, len(truth), right, len(found))


def tidiness(strokes: list[Stroke]) -> dict[str, Tally]:
    """Figures that need no truth."""
    open_ = [stroke for stroke in strokes if abs(stroke.points[0] - stroke.points[-1]) > NEAR]
    ends = np.array([stroke.points[[0, -1]] for stroke in open_], complex).reshape(-1, 2)
    outward = (ends - ends[:, ::-1]).ravel()
    a, b = KDTree(xy(ends.ravel())).query_pairs(NEAR, output_type="ndarray").T
    exact = np.abs(ends.ravel()[a] - ends.ravel()[b]) < 1e-5
    meeting, joined = len({*a, *b}), len({*a[exact], *b[exact]})
    line = np.repeat([s.kind == "LINE" and not s.dashed for s in open_], 2).astype(bool)
    runs_on = line[a] & line[b] & (np.abs(np.angle(-outward[a] / outward[b], deg=True)) < 1)
    lines = int(line.sum()) // 2
    whole = lines - len({*a[runs_on] // 2, *b[runs_on] // 2})
    return {"joined": Tally.share(joined, meeting), "unbroken": Tally.share(whole, lines)}


def draw(picture: Path, inks: dict[str, list[Stroke]]) -> None:
    everything = points_of([stroke for strokes in inks.values() for stroke in strokes])
    width, height = everything.real.max() + 10, everything.imag.max() + 10
    canvas = Image.new("RGB", (int(width * 6), int(height * 6)), "white")
    pen = ImageDraw.Draw(canvas)
    for colour, strokes in inks.items():
        for stroke in strokes:
            trail = [(z.real * 6, (height - z.imag) * 6) for z in stroke.points]
            pen.line(trail, colour, width=5 if colour == "red" else 1)
            if colour == "blue":
                pen.circle(trail[0], 3, colour)
                pen.circle(trail[-1], 3, colour)
    canvas.save(picture)


def compare(
    truth_path: Path, found_path: Path | None, picture: Path | None = None
) -> dict[str, Tally]:
    """Tally each figure; a missing result (None) counts as an empty sheet.

    The picture shows missed entities in red, wrong ones in blue and right ones in black.
    """
    truth = read_sheet(truth_path)
    notes = readfile(truth_path).header.custom_vars
    centre, skew = complex(notes.get("centre")), float(notes.get("skew"))
    found = register(read_sheet(found_path), truth, centre, skew)

    firm = [stroke for stroke in truth.strokes if not stroke.soft]
    soft = points_of([stroke for stroke in truth.strokes if stroke.soft])
    drawn = points_of(found.strokes)
    ignored = inside_any(drawn, truth.ignored)
    to_found = distances(points_of(firm), drawn)
    to_truth = distances(drawn[~ignored], points_of(truth.strokes))

    def by_length(limit: float) -> Tally:
        counts = (to_found <= limit).sum(), len(to_found), (to_truth <= limit).sum(), len(to_truth)
        return Tally(*(float(count) * STEP for count in counts))

    matches = match_entities(firm, found.strokes)
    pairs = [(firm[t], found.strokes[f]) for f, t in matches.items()]
    ends = np.cumsum([len(stroke.points) for stroke in found.strokes], dtype=int)[:-1]
    unsettled = np.split(ignored | (distances(drawn, soft) <= NEAR), ends)
    judged = [s for f, s in enumerate(found.strokes) if f in matches or unsettled[f].mean() < 0.7]

    if picture:
        hits = {id(stroke) for pair in pairs for stroke in pair}
        inks = {
            "silver": [stroke for stroke in truth.strokes if stroke.soft],
            "red": [stroke for stroke in firm if id(stroke) not in hits],
            "black": [stroke for _, stroke in pairs],
            "blue": [stroke for stroke in judged if id(stroke) not in hits],
        }
        draw(picture, inks)

    def by_entity(wanted: Callable[[Stroke], bool]) -> Tally:
        right = sum(wanted(t) and wanted(f) for t, f in pairs)
        return Tally(right, sum(map(wanted, firm)), right, sum(map(wanted, judged)))

    areas = [xy(outline) for outline in found.fills + found.labels]
    kept = (distances(soft, drawn) <= 2 * NEAR) | inside_any(soft, areas + truth.ignored)
    return {
        "path": by_length(NEAR),
        "precise": by_length(ONE_PIXEL),
        "entity": by_entity(lambda stroke: True),
        "round": by_entity(lambda stroke: stroke.kind in ("ARC", "CIRCLE")),
        "dashed": by_entity(lambda stroke: stroke.dashed),
        "words": match_words(truth.words, found.words),
        "detail": Tally.share(kept.sum(), len(soft)),
    } | tidiness(found.strokes)


if __name__ == "__main__":
    for name, tally in compare(*map(Path, sys.argv[1:])).items():
        print(f"{name:8} {tally}")
