"""Sort a PDF page's objects into paths, words, and pictures that only recognition can read."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from ctypes import c_int, c_ubyte, c_ulong, c_ushort, sizeof
from dataclasses import replace
from typing import Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from scipy import ndimage

from converter.geometry.boxes import Box, area_of, centre_of, common, grown, holds, longer_side
from converter.page.artwork import Artwork, Clip, Picture, Subpath
from converter.page.load_gray import to_gray
from converter.page.pdf.entries import DEEPEST_FORM, PageEntries, text_of
from converter.page.pdf.paths import Affine, Placed, box_around, clip_of, paint_of, painted_path
from converter.page.pdf.render import Size, render_window
from converter.page.pdf.words import read_words

PATH, TEXT, IMAGE = raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_TEXT, raw.FPDF_PAGEOBJ_IMAGE
UNSEEN_TEXT = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
# Images that cover this share of a page, with no more objects than this on top, are a stamped scan.
SCAN_COVER, MOST_STAMP_OBJECTS = 0.6, 20
PICTURE_CELL_POINTS = 12  # pictures closer than about this are read together
SMALLEST_PATTERN_POINTS = 4
PATTERN_PROBE_PIXELS = 96
NAME_BYTES = 1024


def is_drawn(page: pdfium.PdfPage, *, over_backdrop: bool) -> bool:
    """Whether paths or text show. A scan's OCR text is invisible, or lies under its image."""
    to_points = _to_pixels(page, 1, page.get_height())
    sheet, area, on_top, anywhere = Box(0, 0, *page.get_size()), 0.0, 0, False
    for each in _walk(page, to_points, (), clipped=False):
        if each.kind == IMAGE:
            area += (covered := area_of(common(each.box, sheet)))
            on_top *= covered < SCAN_COVER * area_of(sheet)
        elif _shows(each):
            on_top, anywhere = on_top + 1, True
    is_scanned = area > SCAN_COVER * area_of(sheet) and not over_backdrop
    return on_top > MOST_STAMP_OBJECTS if is_scanned else anywhere


def read_artwork(
    document: pdfium.PdfDocument, index: int, size: Size, per_point: float, entries: PageEntries
) -> Artwork:
    """The page's comments and mark-up become part of it, as they do in print."""
    with closing(document[index]) as page:
        to_pixels = _to_pixels(page, per_point, size[1])
        if raw.FPDFPage_GetAnnotCount(page):
            raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
    patterned: set[int] = set()
    if entries.has_patterns:
        with closing(document[index]) as page:
            patterned = _patterned(page, to_pixels, size, SMALLEST_PATTERN_POINTS * per_point)
    with closing(document[index]) as page:
        objects = list(_walk(page, to_pixels, entries.form_layers))
        shown = {order: each for order, each in enumerate(objects) if _shows(each)}
        texts = {order: each for order, each in shown.items() if each.kind == TEXT}
        words, unnamed = read_words(page, texts, to_pixels)
        paths = [painted_path(each, order) for order, each in shown.items() if each.kind == PATH]
        rest = {order for order, each in shown.items() if each.kind not in (PATH, TEXT)}
        pictured = [objects[order] for order in sorted(rest | unnamed | patterned)]
        pictures = tuple(_pictures(page, objects, pictured, size, PICTURE_CELL_POINTS * per_point))
    paths = [replace(path, fill="") if path.order in patterned else path for path in paths]
    return Artwork(
        tuple(path for path in paths if path.subpaths and (path.stroke or path.fill)),
        tuple(w for w in words if holds(_window(texts[w.order].clip, size), centre_of(w.box))),
        pictures,
        entries.hidden_layers,
    )


def _to_pixels(page: pdfium.PdfPage, per_point: float, rows: float) -> Affine:
    """The lower left corner is kept exactly, so that a drawing has the PDF's own coordinates."""
    left, bottom, right, top = page.get_bbox()
    quarters = page.get_rotation() // 90
    corner = complex(*((left, bottom), (right, bottom), (right, top), (left, top))[quarters])
    across = per_point * 1j**quarters
    turned = Affine(across, -1j * across, 0)
    return turned._replace(shift=complex(-0.5, rows - 0.5) - turned.point(corner))


def _walk(
    page: pdfium.PdfPage, to_pixels: Affine, form_layers: Sequence[str], *, clipped: bool = True
) -> Iterator[Placed]:
    """All that is not a form, in the order of painting."""
    known: dict[Any, tuple[Subpath, ...]] = {}
    layers = iter(form_layers)

    def within(handles: Iterator[Any], holder: Placed, depth: int) -> Iterator[Placed]:
        for handle in handles:
            clip = holder.clip + clip_of(handle, holder.to_pixels, known) if clipped else ()
            kind, layer = raw.FPDFPageObj_GetType(handle), _layer_of(handle) or holder.layer
            each = Placed(handle, kind, holder.to_pixels, clip, layer)
            if kind != raw.FPDF_PAGEOBJ_FORM:
                yield each
            elif depth < DEEPEST_FORM:
                layer = (not depth and next(layers, "")) or layer
                count = raw.FPDFFormObj_CountObjects(handle)
                inner = [raw.FPDFFormObj_GetObject(handle, index) for index in range(count)]
                form = each._replace(to_pixels=each.own_to_pixels, layer=layer)
                yield from within(iter(inner), form, depth + 1)

    handles = (raw.FPDFPage_GetObject(page, n) for n in range(raw.FPDFPage_CountObjects(page)))
    return within(handles, Placed(None, 0, to_pixels, (), ""), 0)


def _layer_of(handle: Any) -> str:
    """The name of the innermost optional content group. PDFium would misread all but ASCII."""
    for index in reversed(range(raw.FPDFPageObj_CountMarks(handle))):
        mark, length = raw.FPDFPageObj_GetMark(handle, index), c_ulong()
        tag, name = (c_ushort * 3)(), (c_ubyte * NAME_BYTES)()
        raw.FPDFPageObjMark_GetName(mark, tag, sizeof(tag), length)
        if bytes(tag).decode("utf-16-le") == "OC\0":
            found = raw.FPDFPageObjMark_GetParamBlobValue(mark, b"Name", name, NAME_BYTES, length)
            return text_of(bytes(name)[: length.value]) if found else ""
    return ""


def _shows(each: Placed) -> bool:
    if each.kind != TEXT:
        return True
    mode = raw.FPDFTextObj_GetTextRenderMode(each.handle)
    stroked = mode == raw.FPDF_TEXTRENDERMODE_STROKE
    return mode not in UNSEEN_TEXT and bool(paint_of(each.handle, stroke=stroked)[0])


def _window(clip: Clip, size: Size) -> Box:
    """Around all that a clip lets show."""
    window = Box(0, 0, *size)
    for path in filter(None, clip):
        window = common(window, box_around(z for sub in path for span in sub for z in span))
    return window


def _patterned(page: pdfium.PdfPage, to_pixels: Affine, size: Size, smallest: float) -> set[int]:
    """PDFium gives a pattern as a plain colour. A path has one if that colour changes its look."""
    objects, patterned = list(_walk(page, to_pixels, (), clipped=False)), set()
    for each in objects:
        raw.FPDFPageObj_SetIsActive(each.handle, False)
    for order, each in enumerate(objects):
        box = common(each.box, Box(0, 0, *size))
        if each.kind != PATH or longer_side(box) < smallest or not area_of(box):
            continue
        if not painted_path(each, order).fill:
            continue
        zoom = min(1, PATTERN_PROBE_PIXELS / longer_side(box))
        probe = round(size[0] * zoom), round(size[1] * zoom)
        left, top, right, bottom = (round(edge) for edge in grown(Box(*np.multiply(box, zoom)), 1))
        raw.FPDFPageObj_SetIsActive(each.handle, True)
        before = np.array(render_window(page, probe, (left, top, right, bottom)), int)
        raw.FPDFPageObj_SetFillColor(each.handle, *bytes.fromhex(paint_of(each.handle)[0][1:]), 255)
        if np.abs(before - render_window(page, probe, (left, top, right, bottom))).max() > 16:
            patterned.add(order)
        raw.FPDFPageObj_SetIsActive(each.handle, False)
    return patterned


def _pictures(
    page: pdfium.PdfPage, objects: list[Placed], pictured: list[Placed], size: Size, cell: float
) -> Iterator[Picture]:
    """Drawn with all else switched off, which spoils `page`."""
    if not pictured:
        return
    for each in objects:
        raw.FPDFPageObj_SetIsActive(each.handle, False)
    cells = np.zeros([math.ceil(side / cell) for side in size[::-1]], bool)
    for each in pictured:
        raw.FPDFPageObj_SetIsActive(each.handle, True)
        if each.kind == PATH:
            raw.FPDFPath_GetDrawMode(each.handle, rule := c_int(), c_int())
            raw.FPDFPath_SetDrawMode(each.handle, rule.value, False)  # its stroke is a path's
        if area_of(box := common(each.box, _window(each.clip, size))):
            left, top, right, bottom = (max(0, int(edge / cell)) for edge in grown(box, cell))
            cells[top : bottom + 1, left : right + 1] = True
    for _ in range(len(pictured)):  # until no two boxes overlap
        boxes = ndimage.find_objects(ndimage.label(cells)[0])
        if all(cells[box].all() for box in boxes):
            break
        for box in boxes:
            cells[box] = True
    for rows, columns in boxes:
        left, top = round(columns.start * cell), round(rows.start * cell)
        right, bottom = (
            min(round(columns.stop * cell), size[0]),
            min(round(rows.stop * cell), size[1]),
        )
        if right > left and bottom > top:
            gray = np.array(to_gray(render_window(page, size, (left, top, right, bottom))))
            yield Picture(complex(left, top), gray)
