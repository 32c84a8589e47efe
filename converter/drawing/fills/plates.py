"""Large solid shapes that stand alone, such as a gasket laid on the glass.

Even lighting takes so wide a patch for a shadow, or for the ground of a negative, so they are
lifted off the page first.
"""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from converter.drawing.fills.solids import WIDEST_PEN_MM
from converter.drawing.layer_names import FILL_LAYER
from converter.drawing.silhouettes import trace_silhouettes
from converter.page.components import find_components
from converter.page.scan import Page
from converter.page.thickness import depth_map, wide_parts
from converter.runtime.arrays import Gray, Mask
from exporters.model.drawing import Entity
from exporters.model.placement import placed
from exporters.model.shapes import Circle, Fill, Polyline

NARROWEST_PLATE_MM = 4.0  # on average
DARKEST_SHARE = 0.6  # of the paper's light, which a plate keeps at most
# Along this share of a plate's edge, neither it nor the paper is as narrow as a pen's stroke.
PLAIN_EDGE_SHARE = 0.85
# A stain or a shadow fades out; a plate's edge is this narrow.
EDGE_MM = 0.5
BLANK_SHARE = 0.88  # of the paper's light
UNEVEN_SHARE = 0.15  # of the contrast, by which most of a plate's pixels differ at most
EVEN_QUANTILE = 0.9  # the share that counts as most


def lift_plates(page: Page, tolerance_mm: float | None) -> tuple[list[Entity], float, Page]:
    """The plates as fills, the skew of the largest, and the page without them."""
    step = max(1, round(page.pixels_per_mm))
    coarse = page.gray[::step, ::step]
    paper = float(np.median(np.concatenate([coarse[0], coarse[-1], coarse[:, 0], coarse[:, -1]])))
    plates, skews, rest = [], [], page.gray
    for window in _wide_dark_patches(coarse < DARKEST_SHARE * paper, step):
        patch = rest[window]
        if (reach := _plate_in(patch, paper, page.pixels_per_mm)) is None:
            continue
        alone = replace(page, gray=np.where(reach, patch, np.uint8(paper)))
        edges, skew = trace_silhouettes(alone, tolerance_mm)
        corner = complex(window[1].start, window[0].start)
        outlines = (placed(edge.shape, 1, corner) for edge in reversed(edges))
        fill = Fill(tuple(each for each in outlines if isinstance(each, Circle | Polyline)))
        plates.append(Entity(fill, FILL_LAYER))
        skews.append((patch.size, skew))
        rest = rest.copy() if rest is page.gray else rest
        rest[window][reach] = paper
    return plates, max(skews, default=(0, 0.0))[1], replace(page, gray=rest)


def is_blank(page: Page) -> bool:
    """Whether nothing is left but the paper's grain."""
    return bool(page.gray.min() > BLANK_SHARE * np.median(page.gray[::8, ::8]))


def _wide_dark_patches(dark: Mask, step: int) -> list[tuple[slice, slice]]:
    """Their windows on the page. What touches its edge is a scanner's lid or a table."""
    patches, _ = ndimage.label(dark)
    wide = ndimage.minimum_filter(dark, round(NARROWEST_PLATE_MM))
    boxes, windows = ndimage.find_objects(patches), []
    for label in np.unique(patches[wide]):
        rows, columns = boxes[label - 1]
        if rows.start and columns.start and rows.stop < len(dark) and columns.stop < dark.shape[1]:
            top, left = (max(each.start - 3, 0) * step for each in (rows, columns))
            windows.append(np.s_[top : (rows.stop + 3) * step, left : (columns.stop + 3) * step])
    return windows


def _plate_in(patch: Gray, paper: float, pixels_per_mm: float) -> Mask | None:
    """The pixels of the patch's largest dark shape, its islands and its blur, if it is a plate."""
    ink = float(np.median(patch[patch < DARKEST_SHARE * paper]))
    shapes, _ = ndimage.label(patch < (ink + paper) / 2)
    shape = shapes == np.bincount(shapes.ravel())[1:].argmax() + 1
    if shape[[0, -1]].any() or shape[:, [0, -1]].any():
        return None
    islands = find_components(ndimage.binary_fill_holes(shape) & (shapes > 0) & ~shape)
    solid = wide_parts(depth_map(shapes > 0), WIDEST_PEN_MM * pixels_per_mm, spread=1.2)
    islands.paint(shape, islands.overlaps(solid) > PLAIN_EDGE_SHARE * islands.areas, True)
    inner, outer = _rim(shape, 1), _rim(~shape, 1)
    if 2 * shape.sum() / inner.sum() < NARROWEST_PLATE_MM * pixels_per_mm:
        return None
    for side, edge in (shape, inner), (~shape, outer):
        wide = wide_parts(depth_map(side), WIDEST_PEN_MM * pixels_per_mm, spread=1.2)
        if wide[edge].mean() < PLAIN_EDGE_SHARE:
            return None
    blur = max(2, round(EDGE_MM * pixels_per_mm))
    reach = shape | _rim(~shape, blur)
    for pixels, tone in (patch[shape & ~_rim(shape, blur)], ink), (patch[_rim(~reach, 1)], paper):
        if np.quantile(np.abs(pixels - tone), EVEN_QUANTILE) > UNEVEN_SHARE * (paper - ink):
            return None
    return np.asarray(reach)


def _rim(shape: Mask, width: int) -> Mask:
    return np.asarray(shape > ndimage.minimum_filter(shape, 2 * width + 1))
