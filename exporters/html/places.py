"""The places of a drawing that a person should check, in the scan's pixels."""

import math
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from exporters.model.drawing import Drawing, Rect
from exporters.model.outline import reach
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Arc, Line, Point, Polyline
from exporters.pictures import DrawingPictures

DOUBT_REACH_MM = 3.0  # on paper, around a doubt that names no entity
SPOT_REACHES = 2  # strokes that run further than this from a doubt are not all in doubt
PLACE_SIDE_MM = 60.0  # on paper: what one close-up shows
PLACES_ALONG_SHEET = 8  # but a small sheet has at least this many along its longer side
EVEN_ODDS_MM = 15.0  # faults that are this long in all are as likely an error as dirt
LEAST_RISK = 0.2  # a smaller fault is marked on the sheet, but gets no visit of its own
REASONS = {"stray": "ink that no entity explains", "bare": "an entity with no ink under it"}
PARTICULARS = re.compile(r"“[^”]*”(?:, “[^”]*”)*|\"[^\"]*\"|[0-9][0-9.,]*")


@dataclass(frozen=True, slots=True)
class Place:
    id: int  # the doubt's; below 0 where the place comes from comparing with the scan
    kind: Literal["reading", "stray", "bare"]
    reason: str
    box: Rect
    risk: float
    entities: tuple[int, ...] = ()
    runners_up: tuple[str, ...] = ()

    @property
    def like(self) -> str:
        """The reason, in the same words for all like places."""
        return PARTICULARS.sub("…", self.reason)


def places_to_check(drawing: Drawing, pictures: DrawingPictures | None) -> list[Place]:
    """The likeliest error first."""
    frame = ScanFrame.of(drawing)
    places = list(_doubts(drawing, frame))
    if pictures:
        places += _gathered("stray", pictures.stray_boxes, frame)
        places += _gathered("bare", list(map(_box_of, pictures.bare_runs)), frame)
    return sorted(places, key=lambda place: -place.risk)


def _doubts(drawing: Drawing, frame: ScanFrame) -> Iterator[Place]:
    named = {each for doubt in drawing.doubts for each in doubt.entities}
    entities = {entity.id: entity for entity in drawing.entities if entity.id in named}
    margin, side = DOUBT_REACH_MM * frame.pixels_per_mm, place_side(frame)
    for doubt in drawing.doubts:
        x, y = frame.point(doubt.at)
        own = tuple(each for each in doubt.entities if each in entities)
        about = [entities[each] for each in own]
        points = [frame.point(at) for each in about for at in reach(each.shape, drawing.scale)]
        # Words, holes and symbols are in doubt as a whole. A line would lead the eye away.
        are_lines = all(isinstance(e.shape, Line | Arc | Polyline) and not e.symbol for e in about)
        limit = SPOT_REACHES * margin if are_lines and not doubt.runners_up else side
        if not points or max(math.dist(point, (x, y)) for point in points) > limit:
            points = [(x - margin, y - margin), (x + margin, y + margin)]
        box = _box_of([*points, (x, y)])
        yield Place(doubt.id, "reading", doubt.reason, box, doubt.risk, own, doubt.runners_up)


def _gathered(
    kind: Literal["stray", "bare"], faults: Sequence[Rect], frame: ScanFrame
) -> Iterator[Place]:
    """The largest fault that is left takes all others that a close-up of it would show."""
    side = place_side(frame)
    cells: dict[tuple[int, int], list[list[Rect]]] = {}
    groups: list[list[Rect]] = []
    for fault in faults:
        x, y = _centre(fault)
        column, row = int(x // side), int(y // side)
        around = [(column + i, row + j) for i in (-1, 0, 1) for j in (-1, 0, 1)]
        near = (group for cell in around for group in cells.get(cell, ()))
        group = next((g for g in near if math.dist(_centre(g[0]), (x, y)) < side), [])
        if not group:
            groups.append(group)
            cells.setdefault((column, row), []).append(group)
        group.append(fault)
    for group in groups:
        length = math.hypot(*(math.hypot(*fault[2:]) for fault in group)) * PLACE_SIDE_MM / side
        if (risk := length / (length + EVEN_ODDS_MM)) >= LEAST_RISK:
            box = _box_of(at for x, y, w, h in group for at in ((x, y), (x + w - 1, y + h - 1)))
            lasting_id = -1 - zlib.crc32(f"{kind}{group[0]}".encode())
            yield Place(lasting_id, kind, REASONS[kind], box, round(risk, 3))


def place_side(frame: ScanFrame) -> float:
    return min(PLACE_SIDE_MM * frame.pixels_per_mm, max(frame.pixels) / PLACES_ALONG_SHEET)


def _centre(box: Rect) -> Point:
    return box[0] + box[2] / 2, box[1] + box[3] / 2


def _box_of(points: Iterable[Point]) -> Rect:
    xs, ys = zip(*((round(x), round(y)) for x, y in points), strict=True)
    return min(xs), min(ys), max(xs) - min(xs) + 1, max(ys) - min(ys) + 1
