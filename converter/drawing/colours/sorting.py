"""Give each entity the colour and the layer of its ink."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
from scipy import ndimage

from converter.drawing.colours.inks import Ink, find_inks, tones_of, wash_colour
from converter.drawing.colours.naming import name_of
from converter.drawing.colours.sampling import Sampler, places_on
from converter.drawing.options import OUTLINE_LAYER
from converter.drawing.vector.pieces import part_of
from converter.page.scan import Page
from converter.runtime.arrays import Floats, Indices, Points
from exporters.model.drawing import Drawing, Entity
from exporters.model.ids import numbered
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Arc, Fill, Line, Polyline, Shape
from exporters.stacking import is_tint

STEP_MM = 0.5
STRETCH_SAMPLES = 10  # which are summed for one tone
FAINTEST_ABSORPTION = 0.04
# A stroke changes its ink only for this many samples or more, and at a corner if one is this near.
SHORTEST_RUN_SAMPLES, CORNER_SAMPLES = 15, 5


def coloured(drawing: Drawing, page: Page) -> Drawing:
    if page.colour is None:
        return drawing
    frame = ScanFrame.of(drawing)
    shapes = [
        None if e.layer in drawing.hidden_layers else frame.shape(e.shape) for e in drawing.entities
    ]
    entities = _sorted(drawing.entities, shapes, page, keep_layers=drawing.circuit is not None)
    return numbered(replace(drawing, entities=tuple(entities)))


def with_colours(entities: Sequence[Entity], page: Page) -> list[Entity]:
    """For entities that are still in the page's pixels."""
    return _sorted(entities, [entity.shape for entity in entities], page, keep_layers=False)


def _sorted(
    entities: Sequence[Entity], in_pixels: Sequence[Shape | None], page: Page, *, keep_layers: bool
) -> list[Entity]:
    if page.colour is None:
        return list(entities)
    sampler, step = Sampler(page, page.colour), STEP_MM * page.pixels_per_mm
    entities = [
        _washed(entity, places_on(shape, step), sampler) if shape and is_tint(entity) else entity
        for entity, shape in zip(entities, in_pixels, strict=True)
    ]
    asked = {n: shape for n, shape in enumerate(in_pixels) if shape and not entities[n].colour}
    if not asked:
        return entities
    places = [places_on(shape, step) for shape in asked.values()]
    counts = np.array([*map(len, places)])
    is_area = [
        isinstance(shape, Fill) or entities[n].layer == OUTLINE_LAYER for n, shape in asked.items()
    ]
    absorption = sampler.absorption(np.concatenate(places), np.repeat(is_area, counts))
    inks = _inks(absorption, counts, sampler.negative)
    if not any(ink.colour for ink in inks):
        return list(entities)

    costs = dict(zip(asked, np.split(_costs(absorption, inks), counts.cumsum()[:-1]), strict=True))
    shared: dict[object, Floats] = {}  # what belongs together has one ink
    for index, own in costs.items():
        if owner := entities[index].annotation or entities[index].symbol:
            shared[owner] = shared.get(owner, 0) + own.sum(axis=0)
    # A sheet in one blue pen has nothing to switch off, and keeps the layers of a black one.
    layers = [""] * len(inks) if keep_layers or len(inks) == 1 else _layers(inks)
    result = []
    for index, entity in enumerate(entities):
        if index not in costs:
            result.append(entity)
            continue
        owner = entity.annotation or entity.symbol
        parts = (
            [(entity.shape, int(shared[owner].argmin()))] if owner else _parts(entity, costs[index])
        )
        for count, (shape, ink) in enumerate(parts):
            layer, own_id = layers[ink] or entity.layer, 0 if count else entity.id
            result.append(
                replace(entity, shape=shape, colour=inks[ink].colour, layer=layer, id=own_id)
            )
    return result


def _washed(tint: Entity, places: Points, sampler: Sampler) -> Entity:
    colour = wash_colour(sampler.absorption(places, np.ones(len(places), np.bool_)))
    washed = replace(tint, colour=colour)
    return washed if is_tint(washed) and not sampler.negative else tint


def _inks(absorption: Floats, counts: Indices, negative: bool) -> list[Ink]:
    along = np.arange(len(absorption)) - np.repeat(counts.cumsum() - counts, counts)
    starts = np.flatnonzero(along % STRETCH_SAMPLES == 0)
    weights = np.diff(starts, append=len(absorption)).astype(float)
    means = np.add.reduceat(absorption, starts) / weights[:, None]
    inked = means.max(axis=1) > FAINTEST_ABSORPTION
    return find_inks(means[inked], weights[inked], negative) if inked.any() else []


def _costs(absorption: Floats, inks: list[Ink]) -> Floats:
    """Of each ink at each sample. Where ink is faint, as between dashes, all cost little."""
    tones = tones_of(absorption)[:, None]
    misses = np.column_stack([np.abs(tones - ink.tones).min(axis=1) for ink in inks])
    return np.asarray(misses * absorption.max(axis=1, keepdims=True))


def _layers(inks: list[Ink]) -> list[str]:
    seen: Counter[str] = Counter()
    layers = []
    for ink in inks:
        name = ink.colour and name_of(ink.colour)
        seen[name] += 1
        layers.append(name if seen[name] == 1 else f"{name}-{seen[name]}")
    return layers


def _parts(entity: Entity, costs: Floats) -> list[tuple[Shape, int]]:
    """Mark-up that runs on from a printed line was traced as one stroke with it."""
    shape, whole = entity.shape, int(costs.sum(axis=0).argmin())
    can_be_cut = not entity.net and entity.layer != OUTLINE_LAYER
    if not (isinstance(shape, Line | Arc | Polyline) and can_be_cut):
        return [(shape, whole)]
    smooth = ndimage.uniform_filter1d(costs, SHORTEST_RUN_SAMPLES, axis=0).argmin(axis=1)
    runs, start = [], 0
    for ink, samples in groupby(smooth.tolist()):
        stop = start + len(list(samples))
        others = np.delete(costs[start:stop].sum(axis=0), ink)
        is_plain = (2 * costs[start:stop, ink].sum() < others).all()
        if stop - start >= SHORTEST_RUN_SAMPLES and is_plain:
            runs.append((start, stop, ink))
        start = stop
    changes = [(one, other) for one, other in pairwise(runs) if one[2] != other[2]]
    if not changes:
        return [(shape, whole)]
    cuts = [(one[1] + other[0]) / 2 / len(costs) for one, other in changes]
    inks = [changes[0][0][2], *(other[2] for _, other in changes)]
    return list(zip(_cut(shape, cuts, CORNER_SAMPLES / len(costs)), inks, strict=True))


def _cut(shape: Line | Arc | Polyline, shares: list[float], snap: float) -> Iterator[Shape]:
    pieces = shape.pieces if isinstance(shape, Polyline) else (shape,)
    corners = np.cumsum([0, *map(_length, pieces)])
    corners /= corners[-1]
    nearest = (corners[np.abs(corners - share).argmin()] for share in shares)
    cuts = [
        at if abs(at - share) < snap else share for at, share in zip(nearest, shares, strict=True)
    ]
    for first, last in pairwise([0.0, *cuts, 1.0]):
        parts = [
            part_of(piece, max(0, (first - a) / (b - a)), min(1, (last - a) / (b - a)))
            for piece, (a, b) in zip(pieces, pairwise(corners.tolist()), strict=True)
            if a < last and first < b and a < b
        ]
        yield Polyline(tuple(parts)) if len(parts) > 1 else parts[0]


def _length(piece: Line | Arc) -> float:
    return (
        piece.radius * abs(piece.sweep)
        if isinstance(piece, Arc)
        else math.dist(piece.start, piece.end)
    )
