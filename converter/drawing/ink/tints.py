"""Areas of grey or of halftone, each of which becomes one pale fill."""

import numpy as np
from scipy import ndimage

from converter.drawing.ink.network import DRAWN, Kind, Verdicts
from converter.page.components import find_components
from converter.page.threshold import darker_than
from converter.runtime.arrays import Gray, Mask, Points
from converter.runtime.bitmaps import Bitmap
from converter.strokes.contours import trace_contours
from exporters.model.drawing import Entity
from exporters.model.shapes import Fill, Line, Polyline

TINT_LAYER, TINT_COLOUR = "TINTS", "#d9d9d9"
# A smaller patch is a smudge, and a smaller hole is a letter or a flaw.
FEWEST_CELLS = 40
PALEST_TINT = 33  # of 255
EDGE_CELLS, LEAST_HALF_WIDTH_CELLS = 2, 4
# Among more strokes than this, the grey is their blur.
MOST_DRAWN_SHARE = 0.4
# An area with more of its outline on the page's edge is the table that the sheet lay on.
MOST_CUT_SHARE = 0.6
STROKE_SHARE = 0.45  # of the usual ink's darkness
OUTLINE_SLACK_PENS = 1.2


def find_tints(verdicts: Verdicts) -> Mask:
    """In the cells of the network's ground.

    The middle of a wide tint looks like a shadow, so its edge decides where the network does not.
    """
    ground, kinds = verdicts.ground, verdicts.kinds[2::4, 2::4]
    tints = np.zeros(ground.shape, np.bool_)
    areas, _ = ndimage.label(ground >= PALEST_TINT)
    for number, box in enumerate(ndimage.find_objects(areas), 1):
        if (box[0].stop - box[0].start) * (box[1].stop - box[1].start) < FEWEST_CELLS:
            continue
        window = tuple(
            slice(max(s.start - 2 * EDGE_CELLS, 0), s.stop + 2 * EDGE_CELLS) for s in box
        )
        area = areas[window] == number
        if _is_tint(area, ground[window], kinds[window]):
            tints[window] |= area & (ground[window] > np.median(ground[window][area]) * 0.4)
    for value in (False, True):
        patches = find_components(tints, value)
        patches.paint(tints, patches.areas < FEWEST_CELLS, not value)
    return tints


def _is_tint(area: Mask, ground: Gray, kinds: Gray) -> bool:
    if (kinds[area] & np.uint8(DRAWN) > 0).mean() > MOST_DRAWN_SHARE:
        return False
    depth = ndimage.distance_transform_cdt(area) - ndimage.distance_transform_cdt(~area)
    inside, outside = ground[depth == EDGE_CELLS], ground[depth == -EDGE_CELLS]
    at_page_edge = area[[0, -1]].sum() + area[:, [0, -1]].sum()
    if not len(inside) or not len(outside) or at_page_edge > MOST_CUT_SHARE * len(outside):
        return False
    step = np.median(inside) - np.median(outside)
    is_vouched_for = (kinds[area] & np.uint8(Kind.TINT) > 0).mean() > 0.5
    if not is_vouched_for and depth.max() < LEAST_HALF_WIDTH_CELLS:  # the halo of a solid
        return False
    return bool(step >= PALEST_TINT * (0.5 if is_vouched_for else 1))


def grain_of(tint: Bitmap, gray: Gray) -> Bitmap:
    """The pixels of a tint that are too pale for the strokes drawn over it."""
    return tint > darker_than(gray, STROKE_SHARE)


def outline_tints(tint: Bitmap, pen: float) -> list[Entity]:
    entities = []
    for patch, top, left in find_components(tint).patches():
        rings = (_polygon(ring + complex(left, top), pen) for ring in trace_contours(patch))
        if outlines := tuple(ring for ring in rings if len(ring.pieces) > 2):
            entities.append(Entity(Fill(outlines), TINT_LAYER, colour=TINT_COLOUR))
    return entities


def _polygon(ring: Points, pen: float) -> Polyline:
    from skimage.measure import approximate_polygon  # slow to import

    ring = np.roll(ring, -int(np.abs(ring - ring.mean()).argmax()))  # start at a corner
    closed = np.append(ring, ring[0]).view(np.float64).reshape(-1, 2)
    corners = [(x, y) for x, y in approximate_polygon(closed, OUTLINE_SLACK_PENS * pen).tolist()]
    return Polyline(tuple(map(Line, corners, corners[1:])))
