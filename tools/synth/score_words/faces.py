"""The type and the hands of scores, and the signs that only music fonts have."""

import os
from collections import defaultdict
from functools import cache
from pathlib import Path

from converter.text.twins import CYRILLIC_TWINS
from tools.synth.lettering import faces
from tools.synth.lettering.faces import Face, Glyph
from tools.synth.music import fonts
from tools.synth.music.outlines import Outline
from tools.synth.score_words.alphabet import CHARACTERS

FAMILIES = {
    "serif": "FreeSerif FreeSerif FreeSerifBold LiberationSerif-Regular LiberationSerif-Bold "
    "NimbusRoman-Regular C059-Roman C059-Bold P052-Roman URWBookman-Light OldStandard-Regular "
    "OldStandard-Regular OldStandard-Bold DejaVuSerifCondensed pt-serif eb-garamond",
    "italic": "FreeSerifItalic NimbusRoman-BoldItalic C059-Italic C059-BdIta OldStandard-Italic",
    "sans": "FreeSans FreeSansBold LiberationSans-Regular LiberationSansNarrow-Regular DejaVuSans "
    "DejaVuSans-Bold URWGothic-Book pt-sans",
    "jazz": "musejazztext petalumascript",
    "written": "ComicNeue-Bold dkg Rufscript010 Breip architects-daughter caveat gaegu handlee "
    "covered-by-your-grace gloria-hallelujah gochi-hand indie-flower kalam mansalva neucha "
    "nanum-pen-script patrick-hand reenie-beanie schoolbell shadows-into-light long-cang "
    "swanky-and-moo-moo the-girl-next-door",
    "freehand": "freehand",
}
SUBSETS = ("cyrillic", "latin")  # a web font has a file for each
LIGATURES = {"fi": "ﬁ", "fl": "ﬂ", "ff": "ﬀ"}
ACCIDENTALS = {"♭": "flat", "♯": "sharp", "♮": "natural"}


@cache
def open_face(name: str) -> Face:
    if name == "freehand":
        drafted = faces.freehand(Path(faces.__file__).with_name("freehand.txt"))
        return drafted | {
            key: forms + drafted.get(key, []) * key.isalnum() for key, forms in strokes().items()
        }
    files = [_files().get(stem) for stem in (name, *(f"{name}-{s}-400-normal" for s in SUBSETS))]
    if not any(files):
        raise FileNotFoundError(f"The font {name} is missing. See docs/contributing/models.md.")
    face: Face = {}
    for file in filter(None, files):
        face |= faces.outline_font(file, (*CHARACTERS, *CYRILLIC_TWINS, *LIGATURES.values()))
    return face


@cache
def strokes() -> Face:
    return faces.freehand(Path(__file__).with_name("strokes.txt"))


@cache
def engraved_signs() -> Face:
    """Accidentals, and the bold digits of figured bass, each one unit high."""
    signs: Face = defaultdict(list)
    for font in fonts.music_fonts(handwritten=False) + fonts.music_fonts(handwritten=True):
        for character, name in ACCIDENTALS.items():
            signs[character] += map(_glyph, fonts.forms(name, font))
    for font in fonts.music_fonts(handwritten=False):
        for digit in "0123456789":
            signs[digit] += map(_glyph, fonts.forms(f"time_{digit}", font))
    return dict(signs)


def _glyph(outline: Outline) -> Glyph:
    sized = outline.of_height(1)
    return Glyph(sized.points.conj() - sized.low.real + 0.5j, sized.parts[0], sized.size.real, True)


@cache
def _files() -> dict[str, Path]:
    folders = [str(faces.FONTS), *os.environ.get("UNSCAN_FONTS", "").split(os.pathsep)]
    found = (
        file for folder in filter(None, folders) for file in sorted(Path(folder).rglob("*.*f"))
    )
    return {file.stem: file for file in found if file.suffix in (".otf", ".ttf", ".woff")}
