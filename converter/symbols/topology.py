"""What nearness of strokes cannot show: where a symbol's lines stop, and whether it is wired."""

import numpy as np
from scipy import ndimage

from converter.runtime.arrays import Floats, Indices, Mask, Points
from converter.symbols.critical import INK_LEVEL, Field
from converter.symbols.templates import Poses, Template, Templates, is_within

# In sizes of the symbol.
PROBE_SHARES = (-0.4, -0.22, 0.22, 0.4)  # how far a stroke is followed past its end
CLEAR_SHARE = 0.09  # of paper round that place in the example
SHORTEST_WIRED_SHARE = 1.4

ON_STROKE_PIXELS = 2.0
ALIGNED = 0.8  # the cosine of twice the angle between two strokes


def runs_on(poses: Poses, templates: Templates, field: Field) -> Mask:
    """Whether a line goes straight on where the example's stops, as a wire does past a speck."""
    overrun = np.zeros(len(poses.template), bool)
    for index, template in enumerate(templates.each):
        rows = poses.template == index
        some, (starts, steps) = poses.take(rows), _stops(template)
        slopes = some.turn((steps / np.abs(steps))[None] ** 2)
        is_drawn = np.ones(slopes.shape, bool)
        for share in (0, 0.25, 0.5, 0.75, 1):
            placed = some.place((starts + share * steps)[None])
            is_drawn &= field.distance_at(placed) < ON_STROKE_PIXELS
            is_drawn &= (field.slopes[field.nearest_to(placed)] * slopes.conj()).real > ALIGNED
        overrun[rows] = is_drawn.any(axis=1)
    return overrun


def unwired_share(poses: Poses, templates: Templates, field: Field) -> Floats:
    """Of the strokes that wires reach in the example, those that stand alone, as letters do."""
    blots, boxes = _blots(field)
    extents = (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    wired = np.array([_is_wired(each) for each in templates.each])[poses.template]
    placed = poses.place(templates.strokes[poses.template])
    sizes = templates.sizes[poses.template]
    shortest = SHORTEST_WIRED_SHARE * np.maximum(sizes.real, sizes.imag) * np.abs(poses.factor)
    is_alone = extents[blots[field.nearest_to(placed)]] < shortest[:, None]
    return np.asarray((wired & is_alone).sum(axis=1) / wired.sum(axis=1).clip(1))


def _stops(template: Template) -> tuple[Points, Points]:
    """Places on strokes, each with a step along its stroke that ends on paper in the box."""
    size, ways = template.size, np.sqrt(template.slope_at(template.strokes))
    side = max(size.real, size.imag)
    starts = np.tile(template.strokes, len(PROBE_SHARES))
    steps = side * np.outer(PROBE_SHARES, ways).ravel()
    is_clear = template.distance_at(starts + steps) > max(CLEAR_SHARE * side, 2 * ON_STROKE_PIXELS)
    kept = is_clear & is_within(starts + steps, size)
    return starts[kept], steps[kept]


def _is_wired(template: Template) -> Mask:
    """For each of its strokes' points, whether that ink goes on to the picture's edge."""
    field = template.field
    blots, boxes = _blots(field)
    leaves = (boxes[:, :2] == 0).any(axis=1) | (boxes[:, 2:] == field.cover.shape).any(axis=1)
    return np.asarray(leaves[blots[field.nearest_to(template.strokes + template.centre)]])


def _blots(field: Field) -> tuple[Indices, Indices]:
    """The blot of each stroke pixel; and each blot's top, left, bottom and right."""
    labels = ndimage.label(field.cover > INK_LEVEL, np.ones((3, 3)))[0]
    boxes = [(r.start, c.start, r.stop, c.stop) for r, c in ndimage.find_objects(labels)]
    own = labels[field.strokes.imag.astype(int), field.strokes.real.astype(int)]
    return own, np.array([(0, 0, 0, 0), *boxes])
