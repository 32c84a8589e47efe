"""Which fonts pages are set in, and where each keeps each sign."""

import os
from functools import cache
from pathlib import Path

import verovio

from tools.synth.music.outlines import Font, Outline, union

VEROVIO_FONTS = ("Leipzig", "Bravura", "Leland", "Gootville", "Petaluma")
# Files are sought in these folders and in those of $UNSCAN_FONTS. Missing ones are left out.
FOLDERS = ("/usr/share/fonts", "/usr/share/lilypond")
ENGRAVED = ("emmentaler-11", "emmentaler-20", "finalemaestro", "sebastian", "gonville")
HANDWRITTEN = ("finaleash", "finalebroadway", "finalejazz", "musejazz")
TEXT_FACES = {
    "plain": "OldStandard-Regular C059-Roman NimbusRoman-Regular P052-Roman URWBookman-Light"
    " NimbusSans-Regular DejaVuSerif",
    "bold": "OldStandard-Bold C059-Bold NimbusRoman-Bold P052-Bold URWBookman-Demi"
    " DejaVuSerif-Bold OldStandard-Bold",
    "italic": "OldStandard-Italic C059-Italic NimbusRoman-Italic P052-Italic"
    " URWBookman-LightItalic",
    "bold italic": "C059-BdIta NimbusRoman-BoldItalic P052-BoldItalic URWBookman-DemiItalic",
    "sans": "NimbusSans-Regular NimbusSans-Bold FreeSans DejaVuSans LiberationSans-Bold"
    " NimbusSansNarrow-Bold URWGothic-Demi",
    "hand": "musejazztext dkg dkgIt Breip petalumascript musejazztext Z003-MediumItalic",
}

_DIGIT_NAMES = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_RESTS = ("long", "breve", "whole", "half", "quarter", "8th", "16th", "32nd", "64th", "128th")
# The SMuFL codes of a shape's whole, half and black heads, and Emmentaler's names for them.
_HEAD_FORMS = {
    "cross": ((0xE0A7, 0xE0A8, 0xE0A9), "s{}cross"),
    "circled_cross": ((0xE0B1, 0xE0B2, 0xE0B3), "s{}xcircle"),
    "slash": ((0xE102, 0xE103, 0xE101), "s{}slash"),
    "diamond": ((0xE0D8, 0xE0D9, 0xE0DB), "s{}diamond s{}mi s{}miThin s{}miMirror"),
    "triangle": ((0xE0BB, 0xE0BC, 0xE0BE), "s{}do s{}doThin"),
    "square": ((0xE1B2, 0xE1B2, 0xE1B3), "s{}la s{}laThin s{}laFunk"),
    "re": ((0xE1BC, 0xE1BC, 0xE1BD), "s{}re s{}reThin"),
    "fa": ((0xE1B6, 0xE1B6, 0xE1B7), "u{}fa u{}faThin u{}faFunk"),  # as for a rising stem
    "ti": ((0xE1BE, 0xE1BE, 0xE1BF), "s{}ti s{}tiThin"),
}
_FIGURE_FORMS = (
    *zip(range(10), (0, 1, 2, 4, 5, 7, 11, 13, 16, 17), _DIGIT_NAMES, strict=True),
    ("slashed_6", 12, "figbass.sixstroked"),
)

# For each sign, its SMuFL characters and its glyph names in LilyPond's Emmentaler.
SIGNS: dict[str, tuple[str, ...]] = {
    "head_black": ("\ue0a4", "noteheads.s2"),
    "head_half": ("\ue0a3", "noteheads.s1"),
    "head_whole": ("\ue0a2", "noteheads.s0"),
    "head_breve": ("\ue0a0", "\ue0a1", "noteheads.sM1", "noteheads.sM1double"),
    "head_cross": ("\ue0a9", "noteheads.s2cross"),
    **{
        f"head_{length} {shape}": (
            chr(code),
            *(f"noteheads.{n.format(log)}" for n in names.split()),
        )
        for shape, (codes, names) in _HEAD_FORMS.items()
        for log, (length, code) in enumerate(zip(("whole", "half", "black"), codes, strict=True))
    },
    "head_cross circled_cross": ("\ue0b3", "noteheads.s2xcircle"),
    "double_repeat": ("\ue501",),
    **{f"figure_{name}": (chr(0xEA50 + code), glyph) for name, code, glyph in _FIGURE_FORMS},
    "sharp": ("\ue262", "accidentals.sharp"),
    "flat": ("\ue260", "accidentals.flat"),
    "natural": ("\ue261", "accidentals.natural"),
    "double_sharp": ("\ue263", "accidentals.doublesharp"),
    "double_flat": ("\ue264", "accidentals.flatflat"),
    "clef_g": ("\ue050", "clefs.G"),
    "clef_g_8vb": ("\ue055", "\ue056"),  # the tenor's old clefs; the usual one is put together
    "clef_f": ("\ue062", "clefs.F"),
    "clef_c": ("\ue05c", "clefs.C", "clefs.varC"),
    "clef_percussion": ("\ue069", "\ue069", "\ue069", "\ue06a", "clefs.percussion"),
    "clef_tab": ("\ue06d", "\ue06e", "clefs.tab"),
    "time_common": ("\ue08a", "timesig.C44"),
    "time_cut": ("\ue08b", "timesig.C22"),
    "staccatissimo": ("\ue4a6", "\ue4a8", "\ue4aa", "scripts.ustaccatissimo"),
    "accent": ("\ue4a0", "scripts.sforzato"),
    "tenuto": ("\ue4a4", "scripts.tenuto"),
    "marcato": ("\ue4ac", "scripts.umarcato"),
    "fermata": ("\ue4c0", "scripts.ufermata"),
    "up_bow": ("\ue612", "scripts.upbow"),
    "down_bow": ("\ue610", "scripts.downbow"),
    "trill": ("\ue566", "scripts.trill"),
    "mordent": ("\ue56d", "scripts.mordent"),
    "inverted_mordent": ("\ue56c", "\ue56e", "scripts.prall", "scripts.prallprall"),
    "turn": ("\ue567", "scripts.turn"),
    "inverted_turn": ("\ue568", "\ue569", "scripts.reverseturn"),
    "pedal_down": ("\ue650", "pedal.Ped"),
    "pedal_up": ("\ue655", "pedal.*"),
    "segno": ("\ue047", "scripts.segno"),
    "coda": ("\ue048", "scripts.coda"),
    "breath": ("\ue4ce", "scripts.rcomma"),
    "bar_repeat": ("\ue500",),
    "octave_8": ("\ue510", "\ue511", "\ue512", "\ue51c"),
    "octave_15": ("\ue514", "\ue515", "\ue51d"),
    **{
        f"rest_{name}": (chr(0xE4E1 + index), f"rests.{index - 2}".replace("-", "M"))
        for index, name in enumerate(_RESTS)
    },
    **{f"time_{digit}": (chr(0xE080 + digit), name) for digit, name in enumerate(_DIGIT_NAMES)},
    **{f"tuplet_{digit}": (chr(0xE880 + digit),) for digit in range(10)},
    **{
        f"finger_{digit}": (chr(0xED10 + digit), f"fattened.{_DIGIT_NAMES[digit]}")
        for digit in range(6)
    },
    **{f"flag_up_{n}": (chr(0xE23E + 2 * n), f"flags.u{n + 2}") for n in range(1, 6)},
    **{f"flag_down_{n}": (chr(0xE23F + 2 * n), f"flags.d{n + 2}") for n in range(1, 6)},
    **{f"tremolo_{n}": (chr(0xE21F + n),) for n in range(1, 4)},
    **{f"letter_{letter}": (chr(0xE520 + n), letter) for n, letter in enumerate("pmfrsz")},
}


@cache
def _installed() -> dict[str, Path]:
    folders = [*FOLDERS, *filter(None, os.environ.get("UNSCAN_FONTS", "").split(os.pathsep))]
    files = [file for folder in folders for file in sorted(Path(folder).rglob("*.[ot]tf"))]
    found = {file.stem.partition("_")[0]: file for file in files}
    return found | {name: Path(verovio.__file__).parent / "data" / name for name in VEROVIO_FONTS}


@cache
def font(name: str) -> Font:
    return Font(_installed()[name])


def _fonts(names: tuple[str, ...] | list[str]) -> list[Font]:
    return [font(name) for name in names if name in _installed()]


@cache
def music_fonts(handwritten: bool) -> list[Font]:
    return _fonts(("Petaluma", *HANDWRITTEN) if handwritten else VEROVIO_FONTS[:-1] + ENGRAVED)


@cache
def text_fonts(face: str) -> list[Font]:
    fonts = _fonts(TEXT_FACES[face].split())
    if not fonts:
        raise FileNotFoundError(f"no {face} text font is installed: add fonts-urw-base35")
    return fonts


@cache
def forms(name: str, source: Font) -> list[Outline]:
    """Every form of a sign that a font has."""
    is_smufl = not source.path.stem.startswith("emmentaler")
    keys = [key for key in SIGNS[name] if (key >= "\ue000") == is_smufl]
    return [outline for key in keys if (outline := source.outline(key))]


def lettering(words: str, face: Font, tracking: float = 0.0) -> Outline | None:
    """Words on a baseline through the origin, four units to the em."""
    letters, x = [], 0.0
    for character in words:
        is_sign = character >= "\ue000"
        shape = (font("Bravura") if is_sign else face).outline(character)
        if character == "\u2077" and (seven := face.outline("7")):  # few faces have it raised
            shape = seven.scaled(0.75, 0.75).moved(-1.3j)
        if shape:
            letters.append((shape.scaled(0.9, 0.9) if is_sign else shape).moved(x))
        x += tracking + (2.0 if is_sign else face.advance(character))
    return union(letters) if letters else None
