"""Laying out a score with Verovio in a random house style, and labelling the result."""

from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from typing import Any

import verovio

from converter.music.vocabulary import STEM_END
from tools.synth.music.beams import rank_beams
from tools.synth.music.fonts import VEROVIO_FONTS
from tools.synth.music.liberties import take_liberties
from tools.synth.music.sheet import Glyph, Region, Sheet
from tools.synth.music.svg import ASKED_ATTRIBUTES, Chord, Engraving, read_svg

SAME_PLACE_SPACES = 0.35  # heads nearer than this are one head in two voices


Notation = Callable[[Engraving, Random], None]


def engrave(
    score: Path | str, random: Random, faithful: bool = False, notation: Notation | None = None
) -> Iterator[Sheet]:
    """The pages of a score file, or of MEI text, perhaps turned into another notation.

    Unless `faithful`, pages take liberties that change the music, and come in random order.
    """
    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    options = _house_style(random)
    toolkit.setOptions(options)
    if not (toolkit.loadFile(str(score)) if isinstance(score, Path) else toolkit.loadData(score)):
        raise ValueError(f"Verovio cannot read {str(score)[:80]}")
    numbers = list(range(1, toolkit.getPageCount() + 1))
    if not faithful:
        random.shuffle(numbers)
    for number in numbers:
        page = read_svg(toolkit.renderToSVG(number), options["font"])
        if notation:
            notation(page, random)
        _label_heads(page)
        if not faithful:
            take_liberties(page, random)
        _label_stems(page)
        rank_beams(page.items)
        yield Sheet(page.items, page.size)


def _house_style(random: Random) -> dict[str, Any]:
    tight = random.random() < 0.6
    margins = ("Accid", "Note", "Chord", "Rest", "Clef", "KeySig", "MeterSig", "BarLine")
    return {
        "font": random.choice(VEROVIO_FONTS[:-1]),
        "fontFallback": "Bravura",
        "svgAdditionalAttribute": ASKED_ATTRIBUTES,
        "svgFormatRaw": True,
        "smuflTextFont": "none",
        "xmlIdSeed": 1,
        "footer": "none",
        "pageWidth": random.randint(2100, 2600),
        "pageHeight": 3200,
        "spacingLinear": random.uniform(0.1, 0.2) if tight else random.uniform(0.2, 0.32),
        "spacingNonLinear": random.uniform(0.45, 0.6),
        "spacingStaff": random.randint(6, 13),
        "spacingSystem": random.randint(0, 8),
        "beamMaxSlope": random.choice((5, 10, 20, 20)),
        "beamFrenchStyle": random.random() < 0.15,
        "graceFactor": random.uniform(0.55, 0.75),
        "ledgerLineExtension": random.uniform(0.3, 0.8),
        "barLineSeparation": random.uniform(0.5, 1.1),
        "hairpinSize": random.uniform(1.4, 3.2),
        "slurCurveFactor": random.uniform(0.6, 1.6),
        "lyricSize": random.uniform(3.6, 5.2),
        "multiRestStyle": random.choice(("auto", "block", "block")),
        "multiRestThickness": random.uniform(1.0, 2.2),
        "octaveAlternativeSymbols": random.random() < 0.5,
        "tupletNumHead": random.random() < 0.4,
        **{
            f"leftMargin{name}": random.uniform(0.1, 0.6) if tight else random.uniform(0.6, 1.2)
            for name in margins
        },
    }


def _label_heads(page: Engraving) -> None:
    """Tell each head of its stems, and make one head of two that share a place."""
    rows: dict[int, list[Glyph]] = {}
    doubles = set()
    for chord in page.chords:
        for index, head in enumerate(chord.heads):
            row = rows.setdefault(round(head.at.imag * 20), [])
            twin = next((t for t in row if abs(t.at - head.at) < SAME_PLACE_SPACES), None)
            if twin is None:
                row.append(head)
                head.attributes |= {"stem": "none", "beams_up": "0", "beams_down": "0"}
            else:
                doubles.add(id(head))
                chord.heads[index] = twin
                for name, value in head.attributes.items():
                    if twin.attributes.get(name) in ("0", "no", "none") and name != "on_line":
                        twin.attributes[name] = value
            _join_to_stem(chord.heads[index], chord)
    page.items = [item for item in page.items if id(item) not in doubles]


def _join_to_stem(head: Glyph, chord: Chord) -> None:
    head.attributes["tremolo"] = str(max(0, chord.tremolo))
    if chord.stem is None:
        return
    side = "up" if chord.rises else "down"
    head.attributes["stem"] = side if head.attributes["stem"] in ("none", side) else "both"
    head.attributes[f"beams_{side}"] = str(chord.count)
    head.context += (complex(chord.stem.points[1]),)
    if chord.tremolo < 0 and head.attributes["size"] == "small":
        head.attributes["size"] = "slashed"


def _label_stems(page: Engraving) -> None:
    for chord in page.chords:
        if chord.stem is not None and chord.heads:
            foot, tip = map(complex, chord.stem.points[:2])
            chord.stem.scale = chord.heads[0].scale
            attributes = {
                "direction": "up" if chord.rises else "down",
                "beams": str(chord.count),
                "joint": "continue" if chord.count and chord.joint == "plain" else chord.joint,
            }
            page.items.append(Region(STEM_END, tip, (foot - 0.06, tip + 0.06), attributes))
