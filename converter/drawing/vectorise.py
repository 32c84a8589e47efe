"""From ink to entities, in the scan's pixels."""

from dataclasses import dataclass

import numpy as np

from converter.drawing.curves.smooth import find_smooth_curves
from converter.drawing.dashes.joining import join_dashes
from converter.drawing.doubts import list_doubts
from converter.drawing.entities import list_entities
from converter.drawing.fills.blobs import lift_blobs
from converter.drawing.fills.outlines import outline_fills
from converter.drawing.fills.solids import lift_solids
from converter.drawing.fitting.merging import merge_pieces
from converter.drawing.fitting.noise import measure_noise
from converter.drawing.fitting.pens import inked_widths
from converter.drawing.fitting.pruning import prune_pieces
from converter.drawing.fitting.rings import close_rings
from converter.drawing.fitting.sketch import make_sketch
from converter.drawing.ink.tracing import Traceable
from converter.drawing.joints.breaks import mend_breaks
from converter.drawing.joints.fillets import round_chamfers
from converter.drawing.joints.junctions import find_joints, weld
from converter.drawing.joints.laps import close_laps
from converter.drawing.joints.snapping import measure_skew, snap
from converter.drawing.options import DrawingOptions
from converter.page.components import unite_runs
from converter.page.levels import is_bilevel
from converter.page.thickness import depth_map
from converter.runtime.bitmaps import Bitmap
from converter.runtime.memory import release_freed_memory
from converter.strokes.chains import NO_CHAINS, Chains, trace_chains
from converter.strokes.thinning import thin
from converter.strokes.trails import link_trails
from exporters.model.drawing import Doubt, Entity

# Ends closer than this on paper were meant to meet: no pen leaves a smaller gap.
WELD_MM = 0.26


@dataclass(frozen=True)
class Geometry:
    entities: list[Entity]
    skew: float  # radians, clockwise as the page is seen
    chains: Chains  # empty unless the stages were asked for
    doubts: list[Doubt]


def vectorise(
    cleaned: Traceable,
    pixels_per_mm: float,
    options: DrawingOptions,
    all_ink: Bitmap,
    dashed: Bitmap,
) -> Geometry:
    """`all_ink` also holds the lettering that was lifted from `cleaned`.

    `dashed` is the ink network's band along broken lines.
    """
    release_freed_memory()
    chains = trace_chains(thin(cleaned.ink, options.thinning))
    kept = chains if options.stages else NO_CHAINS
    release_freed_memory()
    depth = depth_map(cleaned.ink)
    solids = lift_solids(depth, cleaned.pen, pixels_per_mm)
    chains = chains.within(depth)
    trails = link_trails(chains, cleaned.shades, depth)
    del chains  # a large sheet needs the room
    release_freed_memory()
    tolerance = options.tolerance_mm and options.tolerance_mm * pixels_per_mm
    noise = measure_noise(trails, cleaned.pen, is_bilevel(cleaned.gray), tolerance)

    # Each stage changes the Sketch in place, and needs the ones before it for the reason given.
    sketch = make_sketch(trails, depth, noise)
    merge_pieces(sketch)  # first, since all that follow judge a piece by its whole length
    prune_pieces(sketch)  # only whole pieces show which scraps they already draw
    close_rings(sketch)  # pruning has given each arc the scraps on its circle
    blobs = lift_blobs(sketch)  # what no stroke explains; its scraps must not pass for dashes
    patterns = join_dashes(sketch, all_ink, dashed, cleaned.shades)  # before breaks close gaps
    bridged = mend_breaks(sketch, cleaned.shades)
    skew = measure_skew(sketch)  # from the longest lines, which are now as long as they get
    round_chamfers(sketch)  # makes the arcs that snapping then sets tangent
    snap(sketch, skew)  # the last stage that moves a curve
    joints = find_joints(sketch)  # so ends are found only now
    weld(sketch, joints, min(WELD_MM * pixels_per_mm, cleaned.pen + 2))
    close_laps(sketch, joints)  # of the ends that are still single
    curves = find_smooth_curves(sketch, joints)  # follows welded ends, and retires their pieces

    fills = outline_fills(unite_runs(np.concatenate([solids, blobs])), cleaned.ink, noise)
    widths = inked_widths(sketch, cleaned.shades)
    entities, entity_of = list_entities(sketch, joints, patterns, curves, fills, widths)
    doubts = list_doubts(sketch, joints, bridged, entities, entity_of)
    return Geometry(entities, skew, kept, doubts)
