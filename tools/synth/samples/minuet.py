"""The first strain of Christian Petzold's Minuet in G, from Anna Magdalena Bach's notebook."""

from pathlib import Path

import numpy as np
from PIL import Image

import converter
from exporters.musicxml import musicxml_bytes
from tools.measure.staves_found import turn
from tools.synth.staves.engraving import MM_A_SPACE, Engraving
from tools.synth.staves.music import PIANO, written
from tools.synth.wear import worn

PAPER_MM = 190, 125
PICTURE_WIDTH = 640
_THEME = (
    "d5:4 [(g4:8 a4 b4 c5)] | d5:4 g4 g4 | e5:4 [(c5:8 d5 e5 f5)] | g5:4 g4 g4 | "
    "c5:4 [(d5:8 c5 b4 a4)] | b4:4 [(c5:8 b4 a4 g4)]"
)
RIGHT_HAND = f"{_THEME} | f4:4 [g4:8 a4 b4 g4] | a4:2. | {_THEME} | a4:4 [b4:8 a4 g4 f4] | g4:2."
LEFT_HAND = (
    "g3+b3+d4:2 a3:4 | b3:2. | c4:2. | b3:2. | a3:2. | g3:2. | d4:4 b3 g3 | "
    "d4:4 [d3:8 c4 b3 a3] | b3:2 a3:4 | g3:4 b3 g3 | c4:2. | b3:4 [c4:8 b3 a3 g3] | "
    "a3:2 f3:4 | g3:2 b3:4 | c4:4 d4 d3 | g3:2 g2:4"
)


def minuet(dpi: int) -> Image.Image:
    """Engraved, aged and scanned askew."""
    hands = [hand.split("|") for hand in (RIGHT_HAND, LEFT_HAND)]
    mei = written([PIANO], hands, beats=3, key="1s", title="Minuet", last_barline="rptend")
    pixels_per_mm = dpi / 25.4
    engraving = Engraving(mei, PAPER_MM, staffLineWidth=0.2, spacingStaff=8, spacingSystem=6)
    return worn(turn(engraving.ink(MM_A_SPACE * pixels_per_mm), 1.5), "aged", pixels_per_mm, seed=1)


def before_and_after(scan: Path) -> Image.Image:
    """A scan, and beside it the MusicXML that unscan makes of it, engraved anew."""
    before = Image.open(scan)
    before.thumbnail((PICTURE_WIDTH, PICTURE_WIDTH), Image.Resampling.LANCZOS)
    result = musicxml_bytes(converter.read_score(scan)).decode()
    engraving = Engraving(result, PAPER_MM, breaks="encoded", spacingStaff=8, spacingSystem=6)
    after = Image.fromarray((255 - 255 * engraving.ink(18)).astype(np.uint8))
    picture = Image.new("RGB", (2 * before.width, before.height))
    picture.paste(before)
    picture.paste(after.resize(before.size, Image.Resampling.LANCZOS), (before.width, 0))
    return picture
