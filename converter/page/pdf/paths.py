"""The geometry and the paint of PDFium's page objects."""

import math
from collections.abc import Iterable
from ctypes import c_float, c_int, c_uint, c_void_p, cast
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from converter.geometry.boxes import Box
from converter.page.artwork import Clip, PaintedPath, Span, Subpath

OPAQUE = 250  # of 255


class Affine(NamedTuple):
    """The map from (x, y) to x * across + y * up + shift."""

    across: complex
    up: complex
    shift: complex

    @classmethod
    def of(cls, matrix: Any) -> "Affine":
        return cls(
            complex(matrix.a, matrix.b), complex(matrix.c, matrix.d), complex(matrix.e, matrix.f)
        )

    @property
    def scale(self) -> float:
        return math.sqrt(abs((self.across.conjugate() * self.up).imag))

    def vector(self, z: complex) -> complex:
        return z.real * self.across + z.imag * self.up

    def point(self, z: complex) -> complex:
        return z.real * self.across + z.imag * self.up + self.shift

    def after(self, inner: "Affine") -> "Affine":
        return Affine(self.vector(inner.across), self.vector(inner.up), self.point(inner.shift))

    def box(self, left: float, bottom: float, right: float, top: float) -> Box:
        return box_around(self.point(complex(x, y)) for x in (left, right) for y in (bottom, top))


class Placed(NamedTuple):
    """A page object, with what it inherits from the forms that hold it."""

    handle: Any
    kind: int
    to_pixels: Affine  # from the space in which it lies
    clip: Clip
    layer: str

    @property
    def box(self) -> Box:
        edges = [c_float() for _ in range(4)]
        raw.FPDFPageObj_GetBounds(self.handle, *edges)
        return self.to_pixels.box(*(edge.value for edge in edges))

    @property
    def own_to_pixels(self) -> Affine:
        matrix = raw.FS_MATRIX(1, 0, 0, 1, 0, 0)
        raw.FPDFPageObj_GetMatrix(self.handle, matrix)
        return self.to_pixels.after(Affine.of(matrix))


def box_around(points: Iterable[complex]) -> Box:
    xs, ys = zip(*((z.real, z.imag) for z in points), strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def painted_path(path: Placed, order: int) -> PaintedPath:
    rule, stroked, width = c_int(), c_int(), c_float()
    raw.FPDFPath_GetDrawMode(path.handle, rule, stroked)
    raw.FPDFPageObj_GetStrokeWidth(path.handle, width)
    stroke, _ = paint_of(path.handle, stroke=True) if stroked.value else ("", 0)
    fill, alpha = paint_of(path.handle) if rule.value else ("", 0)
    to_pixels, count = path.own_to_pixels, raw.FPDFPath_CountSegments(path.handle)
    segments = (raw.FPDFPath_GetPathSegment(path.handle, index) for index in range(count))
    return PaintedPath(
        _subpaths(segments, to_pixels),
        stroke,
        fill,
        width.value * to_pixels.scale,
        tuple(length * to_pixels.scale for length in _dashes(path.handle)),
        rule.value == raw.FPDF_FILLMODE_ALTERNATE,
        alpha >= OPAQUE,
        path.clip,
        path.layer,
        order,
    )


def paint_of(handle: Any, *, stroke: bool = False) -> tuple[str, int]:
    """Its colour as it looks on white, empty if it is clear, and its opacity."""
    *channels, alpha = (c_uint(start) for start in (0, 0, 0, 255))
    getter = raw.FPDFPageObj_GetStrokeColor if stroke else raw.FPDFPageObj_GetFillColor
    getter(handle, *channels, alpha)
    levels = bytes(255 - (255 - each.value) * alpha.value // 255 for each in channels)
    return f"#{levels.hex()}" if alpha.value else "", alpha.value


def clip_of(handle: Any, to_pixels: Affine, known: dict[Any, tuple[Subpath, ...]]) -> Clip:
    """Thousands of objects may share a clipping path, which is `known` by its place in memory."""
    clip, paths = raw.FPDFPageObj_GetClipPath(handle), []
    for path in range(raw.FPDFClipPath_CountPaths(clip)):
        count = raw.FPDFClipPath_CountPathSegments(clip, path)
        key = cast(raw.FPDFClipPath_GetPathSegment(clip, path, 0), c_void_p).value, to_pixels
        if key not in known:
            segments = (raw.FPDFClipPath_GetPathSegment(clip, path, n) for n in range(count))
            known[key] = _subpaths(segments, to_pixels)
        paths.append(known[key])
    return tuple(paths)


def _subpaths(segments: Iterable[Any], to_pixels: Affine) -> tuple[Subpath, ...]:
    x, y = c_float(), c_float()
    subpaths: list[list[Span]] = [[]]
    pending = [0j]
    for segment in segments:
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        point, kind = (
            to_pixels.point(complex(x.value, y.value)),
            raw.FPDFPathSegment_GetType(segment),
        )
        if kind == raw.FPDF_SEGMENT_MOVETO:
            subpaths.append([])
            pending = [point]
            continue
        pending.append(point)
        if kind == raw.FPDF_SEGMENT_LINETO or len(pending) == 4:
            subpaths[-1].append(tuple(pending))
            pending = [point]
            if raw.FPDFPathSegment_GetClose(segment) and point != (start := subpaths[-1][0][0]):
                subpaths[-1].append((point, start))
                pending = [start]
    return tuple(tuple(spans) for spans in subpaths if spans)


def _dashes(handle: Any) -> list[float]:
    """An odd number of lengths repeats with on and off exchanged."""
    count = max(0, raw.FPDFPageObj_GetDashCount(handle))
    lengths = (c_float * count)()
    if not (count and raw.FPDFPageObj_GetDashArray(handle, lengths, count)):
        return []
    dashes = [max(0.0, length) for length in lengths] * (1 + count % 2)
    return dashes if sum(dashes[1::2]) else []
