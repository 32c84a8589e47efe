"""From a scan to flat pages: level staves of one size, upright barlines, white paper."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PIL import Image

from converter.geometry.resizing import resized
from converter.geometry.warp import Warp
from converter.music.layout.field import fit_slopes
from converter.music.layout.level import MESH_PITCH, Levelled, level_pages
from converter.music.layout.lines import UPRIGHTS, trace_lines
from converter.music.layout.lone_lines import find_lone_lines, lone_line_space
from converter.music.layout.model import FlatPage, Staff
from converter.music.layout.scale import estimate_scale
from converter.music.layout.staves import MIN_TABLATURE_SPACE, find_staves
from converter.music.layout.tones import with_black_ink, with_white_paper
from converter.music.layout.tracks import StaffTrack
from converter.music.vocabulary import STAFF_SPACE
from converter.page.levels import dark_on_light
from converter.page.scan import Page
from converter.runtime.arrays import Floats, Gray
from converter.runtime.parallel import each_at_once

FINE = 2  # flat pages are sampled from an image this many times finer than themselves
HALF_PIXEL = 0.5 + 0.5j
MAX_SPACES_A_PAGE = 400 * 400  # an orchestra's largest page has a third of this
SMALL_ZOOM, MAX_SMALL_PIXELS = 2, 2_000_000
SAME_SIZE = 0.07  # engravers' small staves are at least a tenth smaller than the rest
MIN_FULL_SIZE_SHARE = 0.15  # of the length of all staves; a rarer size is not the page's own
MIN_TREND_PAIRS = 3  # of staves alike in size
TABLATURE_SPACE = 14  # pixels from string to string, on a page with no other staves
MIN_FIVE_LINE_SHARE = 0.3
MIN_STAFF_PITCH_SPACES = 3.0  # from one lone line to the next
LEAN_STEP = 3 * STAFF_SPACE // 2
LEAN_NODES = (4, 3)
LEAN_STIFFNESS = 4.0
# Room for titles, part names and verses. Beyond it lie only blank paper and the table.
ABOVE, BEFORE, BELOW, AFTER = (spaces * STAFF_SPACE for spaces in (50, 25, 30, 5))


def flatten(page: Page, has_banjo: bool = False) -> list[FlatPage]:
    """The pages of music in a scan: none, one, or the two of an open book.

    Staves come out level, but may be upside down: `right_way_up` tells. Nor can lines alone tell
    that a page `has_banjo`: that its widest five-line staves are tablature, and set no scale.
    """
    for ruling in _rulings(dark_on_light(page.gray)):
        if flats := _flatten(page, ruling, has_banjo):
            return flats
    return []


class _Ruling(NamedTuple):
    """How a scan, perhaps enlarged, may be ruled."""

    gray: Gray
    space: float
    is_sideways: bool
    is_sparse: bool = False  # its staves have one line each


def _rulings(gray: Gray) -> Iterator[_Ruling]:
    """The likeliest first. Lines only four pixels apart can be told apart once enlarged."""
    for zoom in (1, SMALL_ZOOM) if gray.size < MAX_SMALL_PIXELS else (1,):
        seen = resized(gray, zoom) if zoom > 1 else gray
        level, sideways = each_at_once(estimate_scale, [seen, seen.T])
        if scales := [scale for scale in (level, sideways) if scale]:
            scale = max(scales, key=lambda scale: scale.support)
            if scale.is_airy and (sparse := _sparse_ruling(seen, scale is sideways)):
                yield from [sparse] * (MIN_STAFF_PITCH_SPACES * sparse.space < scale.space)
            yield _Ruling(seen, scale.space, scale is sideways)
    yield from filter(None, (_sparse_ruling(gray, is_sideways) for is_sideways in (False, True)))


def _sparse_ruling(gray: Gray, is_sideways: bool) -> _Ruling | None:
    space = lone_line_space(np.ascontiguousarray(gray.T) if is_sideways else gray)
    return _Ruling(gray, space, is_sideways, is_sparse=True) if space else None


def _flatten(page: Page, ruling: _Ruling, has_banjo: bool) -> list[FlatPage]:
    height, width = page.gray.shape
    gray, space, is_sideways, is_sparse = ruling
    if gray.size > MAX_SPACES_A_PAGE * space**2:
        return []
    fine = with_white_paper(
        resized(gray, FINE * STAFF_SPACE / space, roughly=True), FINE * STAFF_SPACE
    )
    rows, columns = fine.shape
    if is_sideways:
        fine = np.ascontiguousarray(np.rot90(fine))
    flats = []
    for levelled in level_pages(np.array(Image.fromarray(fine).reduce(FINE)), is_sparse):
        if flat := _flatten_levelled(fine, levelled, is_sparse, has_banjo):
            mesh = flat.warp.mesh + HALF_PIXEL
            mesh = columns + 1j * mesh if is_sideways else mesh
            mesh = mesh.real * width / columns + 1j * mesh.imag * height / rows - HALF_PIXEL
            warp, size = Warp(mesh, MESH_PITCH), (width, height)
            flats.append(FlatPage(flat.gray, flat.staves, warp, size, page.source, page.number))
    return flats


def _flatten_levelled(
    fine: Gray, levelled: Levelled, is_sparse: bool, has_banjo: bool
) -> FlatPage | None:
    """A flat page whose warp leads to `fine`."""
    to_fine = Warp(levelled.warp.mesh * FINE + (FINE - 1) * HALF_PIXEL, MESH_PITCH)
    level = to_fine.resample(fine, levelled.shape)
    tracks = find_staves(level)
    if tracks or is_sparse:
        tracks = sorted([*tracks, *find_lone_lines(level, tracks)], key=lambda track: track.level)
    if not tracks:
        return None
    sizes = _full_sizes(tracks, has_banjo)
    staves = _stack(tracks, sizes)
    zoom = STAFF_SPACE / float(np.median(sizes))
    height = staves[-1].middle + (len(level) - tracks[-1].level) * STAFF_SPACE / sizes[-1]
    shape = int(height) + 1, int(level.shape[1] * zoom)
    us, vs = (np.arange(0.0, side + MESH_PITCH, MESH_PITCH) for side in shape[::-1])

    ys = _rows_of_level_page(tracks, staves, sizes, vs)
    uprights = trace_lines(np.ascontiguousarray(level.T), UPRIGHTS, LEAN_STEP)
    leans = fit_slopes(uprights, LEAN_NODES, LEAN_STIFFNESS)
    xs = leans.flow(np.median(ys, axis=1), us / zoom).T
    columns = np.arange(level.shape[1])
    mesh = np.array([x + 1j * np.interp(x, columns, y) for x, y in zip(xs, ys, strict=True)])
    warp = Warp(to_fine.to_scan(mesh), MESH_PITCH)

    for index, (staff, track) in enumerate(zip(staves, tracks, strict=True)):
        row = xs[round(staff.middle / MESH_PITCH)]
        left, right = np.interp([track.left, track.right], row, us).clip(0, shape[1] - 1)
        staves[index] = replace(staff, left=float(left), right=float(right))
    warp, staves, shape = _trimmed(warp, staves, shape)
    return FlatPage(with_black_ink(warp.resample(fine, shape), staves), tuple(staves), warp)


def _full_sizes(tracks: list[StaffTrack], has_banjo: bool) -> Floats:
    """The space that a full-sized staff would have in each staff's place.

    It changes steadily down a page that leans away from the camera.
    """
    models, enlarged = _models(tracks, has_banjo)
    levels, sizes, lengths = np.array([(t.level, t.size, t.right - t.left) for t in models]).T
    sizes = sizes / enlarged
    alike = np.abs(np.log(sizes[:, None] / sizes)) < 2 * SAME_SIZE
    pairs = np.triu(alike, 1)
    slopes = (sizes[:, None] - sizes)[pairs] / (levels[:, None] - levels)[pairs]
    trend = float(np.median(slopes)) if len(slopes) >= MIN_TREND_PAIRS else 0.0
    at_top = sizes - trend * levels
    alike = np.abs(at_top[:, None] - at_top) < SAME_SIZE * sizes
    common = alike @ lengths >= MIN_FULL_SIZE_SHARE * lengths.sum()
    largest = np.where(common, at_top, -np.inf).argmax()
    places = np.array([track.level for track in tracks])
    return np.asarray(np.median(at_top[alike[largest]]) + trend * places, np.float64)


def _models(tracks: list[StaffTrack], has_banjo: bool) -> tuple[list[StaffTrack], float]:
    """The staves that set a page's scale, and their space in spaces of a full-sized staff."""
    ruled = [track for track in tracks if track.lines > 1]
    fives = [track for track in ruled if track.lines == 5]
    strung = [track.size for track in ruled if track.lines != 5]
    if has_banjo and fives:
        widest = max(track.size for track in fives)
        fives = [track for track in fives if track.size * MIN_TABLATURE_SPACE < widest]
    elif len(fives) < MIN_FIVE_LINE_SHARE * len(ruled):  # such tablature has only lost a line
        fives = [t for t in fives if abs(t.size / np.median(strung) - 1) > SAME_SIZE]
    if fives or not ruled:
        return fives or tracks, 1.0
    return ruled, TABLATURE_SPACE / STAFF_SPACE


def _stack(tracks: list[StaffTrack], sizes: Floats) -> list[Staff]:
    """Where the staves will lie down the flat page. Their top lines fall on whole pixels."""
    staves = []
    flat_y = level_y = 0.0
    for track, size in zip(tracks, sizes, strict=True):
        ratio = track.size / size if track.lines > 1 else 1.0
        space = STAFF_SPACE * (1.0 if abs(ratio - 1) < SAME_SIZE else float(ratio))
        flat_y, level_y = flat_y + (track.level - level_y) * STAFF_SPACE / size, track.level
        top = float(round(flat_y - (track.lines - 1) / 2 * space))
        staves.append(Staff(top, space, 0, 0, track.lines))
    return staves


def _rows_of_level_page(
    tracks: list[StaffTrack], staves: list[Staff], sizes: Floats, vs: Floats
) -> Floats:
    """For each row `vs` of the flat page, its y in every column of the level page."""
    far = float(vs[-1])
    knots, rows = [], []
    for track, staff in zip(tracks, staves, strict=True):
        half = (staff.lines - 0.5) / 2
        knots += [staff.middle - half * staff.space, staff.middle + half * staff.space]
        rows += list(track.at(np.array([-half, half])))
    knots = [knots[0] - far, *knots, knots[-1] + far]
    above, below = (far * size / STAFF_SPACE for size in (sizes[0], sizes[-1]))
    table = np.array([rows[0] - above, *rows, rows[-1] + below])
    place = np.interp(vs, knots, np.arange(len(knots)))
    index = np.minimum(place.astype(np.int64), len(knots) - 2)
    share = (place - index)[:, None]
    return np.asarray(table[index] * (1 - share) + table[index + 1] * share)


def _trimmed(
    warp: Warp, staves: list[Staff], shape: tuple[int, int]
) -> tuple[Warp, list[Staff], tuple[int, int]]:
    row = max(int(staves[0].top - ABOVE) // MESH_PITCH, 0)
    column = max(int(min(staff.left for staff in staves) - BEFORE) // MESH_PITCH, 0)
    top, left = row * MESH_PITCH, column * MESH_PITCH
    bottom = min(int(staves[-1].bottom + BELOW), shape[0])
    right = min(int(max(staff.right for staff in staves) + AFTER), shape[1])
    moved = [replace(s, top=s.top - top, left=s.left - left, right=s.right - left) for s in staves]
    return Warp(warp.mesh[row:, column:], MESH_PITCH), moved, (bottom - top, right - left)
