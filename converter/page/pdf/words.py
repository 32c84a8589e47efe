"""The words of a PDF page, each where it is printed."""

import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import closing
from ctypes import c_double, c_float, c_void_p, cast, create_string_buffer
from dataclasses import dataclass
from statistics import median
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from converter.geometry.boxes import Box, union
from converter.page.artwork import Word
from converter.page.pdf.paths import Affine, Placed, paint_of

USUAL_CAP_HEIGHT_EMS = 0.7
FLAT_TOPPED = frozenset("BDEFHIKLMNPRTUVWXYZ1457")
WORD_GAP_EMS, KERNING_EMS, BASELINE_SHIFT_EMS = 0.15, 0.35, 0.1
SAME_WAY_SHARE = 0.1  # by which the letters of a word may differ in size and direction
MOST_ADVANCE_ERROR_EMS = 0.3  # against the width that the ink suggests
NARROWEST_GLYPH_EMS = 0.1
SQUARE_SINE = 0.01  # of twice the angle of a glyph that is level or upright
LINE_END_HYPHENS = {0x02: "-", 0xFFFE: "-", 0xAD: "-"}  # as PDFium reports them
UNNAMED = ("Cc", "Cn", "Co", "Cs")  # Unicode's categories


@dataclass(frozen=True, slots=True)
class _Glyph:
    text: str
    box: Box
    start: complex
    end: complex
    way: complex  # along the baseline, an em long
    em: float
    font: str
    order: int  # of its text object


def read_words(
    page: pdfium.PdfPage, texts: Mapping[int, Placed], to_pixels: Affine
) -> tuple[list[Word], set[int]]:
    """From these text objects, by their order. Also gives those that name no characters."""
    orders = {_address(text.handle): order for order, text in texts.items()}
    with closing(page.get_textpage()) as characters:
        glyphs = list(_glyphs(characters, orders, to_pixels))
    unnamed = {glyph.order for glyph in glyphs if not glyph.text}
    glyphs = [glyph for glyph in glyphs if glyph.order not in unnamed]
    cap_heights, words = _cap_heights(glyphs), []
    for run in _runs(glyphs):
        first, owner = run[0], texts[run[0].order]
        outlined = raw.FPDFTextObj_GetTextRenderMode(owner.handle) == raw.FPDF_TEXTRENDERMODE_STROKE
        words.append(
            Word(
                _spelled(run),
                union(glyph.box for glyph in run),
                first.start,
                run[-1].end,
                first.em * cap_heights.get(first.font, USUAL_CAP_HEIGHT_EMS),
                first.font,
                paint_of(owner.handle, stroke=outlined)[0],
                owner.layer,
                first.order,
            )
        )
    return words, unnamed


def _glyphs(
    characters: Any, orders: Mapping[int | None, int], to_pixels: Affine
) -> Iterator[_Glyph]:
    x, y, left, right, bottom, top = (c_double() for _ in range(6))
    matrix, advance, name = raw.FS_MATRIX(), c_float(), create_string_buffer(128)
    for index in range(raw.FPDFText_CountChars(characters)):
        owner = raw.FPDFText_GetTextObject(characters, index)
        if _address(owner) not in orders or raw.FPDFText_IsGenerated(characters, index):
            continue
        code, size = (
            raw.FPDFText_GetUnicode(characters, index),
            raw.FPDFText_GetFontSize(characters, index),
        )
        text = LINE_END_HYPHENS.get(code) or chr(min(code, 0x10FFFF))
        unnamed = unicodedata.category(text) in UNNAMED and not text.isspace()
        raw.FPDFText_GetCharOrigin(characters, index, x, y)
        raw.FPDFText_GetCharBox(characters, index, left, right, bottom, top)
        raw.FPDFText_GetMatrix(characters, index, matrix)
        font, own = raw.FPDFTextObj_GetFont(owner), to_pixels.after(Affine.of(matrix))
        raw.FPDFFont_GetBaseFontName(font, name, len(name))
        raw.FPDFFont_GetGlyphWidth(font, ord(text), 1, advance)
        start, way = to_pixels.point(complex(x.value, y.value)), own.across * size
        box = to_pixels.box(left.value, bottom.value, right.value, top.value)
        if not (way and own.scale):
            continue
        # A font need not lead back from a character to its width, but the ink is always known.
        middle = complex(box.left + box.right, box.top + box.bottom) / 2
        inked = 2 * ((middle - start) / way).real
        width = (
            advance.value
            if abs(advance.value - inked) < MOST_ADVANCE_ERROR_EMS or text.isspace()
            else inked
        )
        yield _Glyph(
            ""
            if unnamed
            or (raw.FPDFText_HasUnicodeMapError(characters, index) == 1 and not text.isspace())
            else text,
            box,
            start,
            start + way * max(width, NARROWEST_GLYPH_EMS),
            way,
            abs(size) * own.scale**2 / abs(own.across),
            name.value.decode("latin-1").rpartition("+")[2],
            orders[_address(owner)],
        )


def _cap_heights(glyphs: list[_Glyph]) -> dict[str, float]:
    """Of each font, in ems, from the capitals that stand square to the page."""
    heights: dict[str, list[float]] = {}
    for glyph in glyphs:
        if (
            glyph.text in FLAT_TOPPED
            and abs((glyph.way**2).imag) < SQUARE_SINE * abs(glyph.way) ** 2
        ):
            left, top, right, bottom = glyph.box
            height = bottom - top if (glyph.way**2).real > 0 else right - left
            heights.setdefault(glyph.font, []).append(height / glyph.em)
    return {font: median(each) for font, each in heights.items() if median(each) > 0}


def _runs(glyphs: list[_Glyph]) -> Iterator[list[_Glyph]]:
    run: list[_Glyph] = []
    for glyph in glyphs:
        if run and (glyph.text.isspace() or not _follows(run[-1], glyph)):
            yield run
            run = []
        if not glyph.text.isspace():
            run.append(glyph)
    if run:
        yield run


def _follows(last: _Glyph, glyph: _Glyph) -> bool:
    if glyph.start == last.start:  # the letters of a ligature
        return glyph.order == last.order
    gap = (glyph.start - last.end) / last.way
    in_line = abs(gap.imag) < BASELINE_SHIFT_EMS and abs(glyph.way / last.way - 1) < SAME_WAY_SHARE
    return in_line and -KERNING_EMS < gap.real < WORD_GAP_EMS


def _spelled(run: list[_Glyph]) -> str:
    return unicodedata.normalize("NFC", "".join(glyph.text for glyph in run))


def _address(handle: Any) -> int | None:
    return cast(handle, c_void_p).value
