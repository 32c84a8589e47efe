"""The front half's middle results, for callers who ask to keep them."""

from dataclasses import replace

from converter.drawing.ink.tracing import Traceable
from converter.drawing.options import DrawingOptions
from converter.page.clean import Cleaned
from converter.strokes.chains import Chains, Pixels, differential_code, freeman_code
from converter.strokes.polygons import control_polygon
from converter.strokes.tracking import LineModel, track_segments
from exporters.model.drawing import Chain, Drawing, Segment

SEGMENT_SLACK = 0.5


def with_intermediates(
    drawing: Drawing, chains: Chains, drawn: Traceable, options: DrawingOptions
) -> Drawing:
    if not options.stages:
        return drawing
    return replace(drawing, chains=list_chains(chains), segments=list_segments(drawn.unpacked()))


def list_chains(chains: Chains) -> tuple[Chain, ...]:
    return tuple(_chain(chains[index]) for index in range(len(chains)))


def _chain(path: Pixels) -> Chain:
    codes = freeman_code(path)
    return Chain((int(path[0, 0]), int(path[0, 1])), codes, differential_code(codes))


def list_segments(cleaned: Cleaned) -> tuple[Segment, ...]:
    pen = cleaned.pen
    model = LineModel(
        max_thickness=4 * pen, min_length=8 * pen, max_gap=3 * pen, max_covered=10 * pen
    )
    segments = []
    for segment in track_segments(cleaned.ink, model):
        corners = segment.points[control_polygon(segment.points, SEGMENT_SLACK)].round(2).tolist()
        points = tuple((corner.real, corner.imag) for corner in corners)
        segments.append(Segment(points, round(float(segment.thickness), 2)))
    return tuple(segments)
