"""Turning an engraved page into another notation: shaped heads, a figured bass and so on."""

from random import Random

import numpy as np

from converter.music.notation.shapes import FOUR_SHAPES, SEVEN_SHAPES
from converter.music.vocabulary import FIGURES
from tools.synth.music.sheet import Glyph, Item, Stroke, line
from tools.synth.music.svg import Chord, Engraving

DRUM_SHAPES = (*["cross"] * 8, "circled_cross", "diamond", "triangle")
# How far towards its tip a stem starts, from the middle of a head that it meets at a corner.
STEM_INSETS = {"cross": 0.4, "slash": 0.9}
_FIGURES = [*FIGURES, *(f"figure_{n}" for n in (*"6666554477332", "sharp", "flat"))]


def shape_notes(page: Engraving, random: Random) -> None:
    shapes, tonic = random.choice((SEVEN_SHAPES, FOUR_SHAPES)), random.randrange(7)
    for chord in page.chords:
        for head in chord.heads:
            _reshape(chord, head, shapes[(int(head.attributes["step"]) + tonic) % 7])


def drum_heads(page: Engraving, random: Random) -> None:
    """Cymbals are high on the staff. Singers and guitarists cross heads anywhere."""
    anywhere = random.choice((0.03, 0.1, 0.4))
    for chord in page.chords:
        for head in chord.heads:
            if random.random() < (0.75 if int(head.attributes["step"]) > 3 else anywhere):
                _reshape(chord, head, random.choice(DRUM_SHAPES))


def beat_slashes(page: Engraving, random: Random) -> None:
    slashes(page, random, has_stems=False)


def slashes(page: Engraving, random: Random, has_stems: bool = True) -> None:
    width = random.uniform(1.15, 2.1)
    for chord in page.chords:
        if len(chord.heads) != 1 or abs(int((head := chord.heads[0]).attributes["step"])) > 2:
            continue
        if head.attributes["size"] != "full" or head.name == "head_breve":
            continue
        if not has_stems:
            _drop_stem(chord, page)
        if chord.stem:
            head.at += (head.width - width) / 2 * (1 if chord.rises else -1)
        head.width = width * (1 if head.name == "head_black" else 1.3)
        _reshape(chord, head, "slash")


def stemless(page: Engraving, random: Random) -> None:
    for chord in page.chords:
        if all(head.name == "head_black" for head in chord.heads):
            _drop_stem(chord, page)


def stems_on_the_right(page: Engraving, random: Random) -> None:
    """As in eighteenth-century prints, whose falling stems hang from the right or the middle."""
    share = random.choice((1, 1, 0.5))
    for chord in page.chords:
        if chord.stem and not chord.rises:
            for head in chord.heads:
                if abs(int(head.attributes["step"])) < 6:
                    head.at -= share * (head.width - 0.1)


def figured_bass(page: Engraving, random: Random) -> None:
    """Stacks that hang from one level under each staff."""
    drop, pitch = random.uniform(4.2, 7), random.uniform(1.35, 1.9)
    taken = [item.at for item in page.items if isinstance(item, Glyph)]
    taken += [complex(chord.stem.points[1]) for chord in page.chords if chord.stem]
    lines = np.unique([each.points[0].imag for each in _strokes(page, "staff")])
    for head in (chord.heads[0] for chord in page.chords if chord.heads):
        top = complex(head.at.real, head.context[0].imag + drop)
        stack: list[Item] = []
        places = [top + 1j * pitch * rank for rank in range(random.choice((1, 1, 1, 2, 2, 3)))]
        near = [at for at in taken if abs(at - top) < 7] + list(top.real + 1j * lines)
        if random.random() < 0.3 or any(abs(at - place) < 1.7 for at in near for place in places):
            continue
        for place in places:
            name = random.choice(_FIGURES)
            stack.append(Glyph(name, place))
            if name[-1].isdigit() and random.random() < 0.2:
                sign = random.choice(("sharp", "sharp", "flat", "natural", "plus"))
                side = 1 if sign == "plus" else random.choice((-1, -1, 1))
                stack.append(Glyph(f"figure_{sign}", place + 0.95 * side))
        page.items += stack
        taken += places


def tall_barlines(page: Engraving, random: Random) -> None:
    """On a staff of one line they may be as tall as on five."""
    for stroke in _strokes(page, "barline", "thick barline"):
        if abs(np.ptp(stroke.points.imag) - 2) < 0.1:
            stroke.points.imag += stroke.points.imag - stroke.points.imag.mean()


def without_clefs(page: Engraving, random: Random) -> None:
    """March cards and fake books print the clef and key on the first line only."""
    glyphs = [item for item in page.items if isinstance(item, Glyph)]
    lines, dropped = _strokes(page, "staff"), set()
    for clef in (each for each in glyphs if each.name.startswith("clef") and each.at.real < 12):
        own = [each for each in glyphs if abs(each.at.imag - clef.at.imag) < 5.5]
        opening = [each for each in own if _is_signature(each)]
        start = min((e.at.real for e in own if not _is_signature(e)), default=0) - 1.8
        if start < clef.at.real:
            continue
        dropped |= {id(each) for each in opening if each.at.real < start + 1}
        rows = []
        for each in lines:
            if abs(each.points[0] - clef.at) < 5 and each.points[1].real > start:
                rows.append(each.points[0].imag)
                each.points[0] = complex(start, rows[-1])
        if rows and random.random() < 0.7:
            page.items.append(line("barline", start + 1j * min(rows), start + 1j * max(rows)))
    page.items = [item for item in page.items if id(item) not in dropped]


def _is_signature(glyph: Glyph) -> bool:
    return glyph.name.startswith(("clef", "time")) or glyph.attributes.get("role") == "key"


def _strokes(page: Engraving, *roles: str) -> list[Stroke]:
    return [item for item in page.items if isinstance(item, Stroke) and item.role in roles]


def _reshape(chord: Chord, head: Glyph, shape: str) -> None:
    if head.name == "head_breve":
        return
    head.attributes["shape"] = shape
    if head.name in ("head_black", "head_cross"):
        head.name = "head_cross" if shape.endswith("cross") else "head_black"
    if chord.stem is not None and abs(chord.stem.points[0].imag - head.at.imag) < 0.4:
        inset = STEM_INSETS.get(shape, 0) * head.scale
        if inset:
            chord.stem.points[0] = complex(
                chord.stem.points[0].real, head.at.imag + (-inset if chord.rises else inset)
            )


def _drop_stem(chord: Chord, page: Engraving) -> None:
    if chord.stem and chord.joint == "plain" and not chord.count and not chord.tremolo:
        page.items = [item for item in page.items if item is not chord.stem]
        chord.stem = None
