"""Turning a page of Verovio's SVG into a sheet of labelled items."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from lxml import etree

from converter.music.vocabulary import ACCIDENTALS, DYNAMICS, HEADS
from tools.synth.music.fonts import SIGNS, font
from tools.synth.music.outlines import bezier
from tools.synth.music.sheet import Glyph, Item, Region, Stroke, Text, line

UNITS = 180  # of the SVG in a staff space
FULL_SCALE = 0.72  # of a glyph that is not cue-sized
CHANGE_CLEF_SCALE = 0.75
ASKED_ATTRIBUTES = [
    *(f"{tag}@{name}" for tag in ("note", "chord", "rest") for name in ("dur", "dots", "staff")),
    *("tie@startid", "tie@endid", "staff@n"),
]

_DYNAMIC_WORDS = "p m f r s z n pppp pppp pppp ppp pp mp mf pf ff fff ffff ffff ffff fp fz sf sfp"
_DYNAMIC_CHARACTERS = {
    0xE520 + n: word for n, word in enumerate(f"{_DYNAMIC_WORDS} sfp sfz sfz sfz rf rfz".split())
}
_CHANGE_CLEFS = {"\ue07a": "clef_g", "\ue07b": "clef_c", "\ue07c": "clef_f"}
_FLIPPED = {chr(ord(key) + 1): key for key in "\ue4a0\ue4a2\ue4a4\ue4a6\ue4a8\ue4aa\ue4ac\ue4c0"}
_NAMES = {
    **{key: name for name, keys in SIGNS.items() for key in keys if " " not in name},
    **_CHANGE_CLEFS,
    **{chr(code): f"dynamic_{word}" for code, word in _DYNAMIC_CHARACTERS.items()},
    **{"\ue052": "clef_g_8vb", "\ue053": "clef_g_8va", "\ue064": "clef_f_8vb"},
    **{"\ue4a2": "staccato", "\ue044": "repeat_dot", "\ue1e7": "dot"},
}
_STROKE_ROLES = {
    **dict.fromkeys(("voltaBracket", "tupletBracket", "octave", "pedal", "bracketSpan"), "bracket"),
    **dict.fromkeys(("slur", "tie", "lv", "phrase"), "slur"),
    **{"staff": "staff", "ledgerLines": "ledger", "hairpin": "hairpin", "system": "barline"},
}
_TEXT_ROLES = {"dir": "italic", "dynam": "italic", "tempo": "bold", "reh": "bold", "mNum": "number"}
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")


@dataclass
class Chord:
    """Heads on one stem, or on none."""

    heads: list[Glyph] = field(default_factory=list)
    count: int = 0  # flags or beams
    stem: Stroke | None = None  # from the far head to the tip
    flag: Glyph | None = None
    joint: str = "plain"
    tremolo: int = 0

    @property
    def rises(self) -> bool:
        return self.stem is not None and bool(self.stem.points[1].imag < self.stem.points[0].imag)


@dataclass
class BeamGroup:
    beams: list[Stroke]  # centre lines, the primary first
    chords: list[Chord]


@dataclass
class Engraving:
    size: complex
    items: list[Item] = field(default_factory=list)
    chords: list[Chord] = field(default_factory=list)
    groups: list[BeamGroup] = field(default_factory=list)


def read_svg(svg: str, font_name: str) -> Engraving:
    return _Reader(svg, font_name).page


def _points(text: str) -> Any:
    numbers = np.array(_NUMBER.findall(text), dtype=float) / UNITS
    return numbers[: len(numbers) // 2 * 2].view(np.complex128)


def _role(element: Any) -> str:
    return str(element.get("class", "")).partition(" ")[0]


def _children(element: Any, role: str) -> Iterator[Any]:
    return (child for child in element if _role(child) == role)


def _inherited(element: Any, name: str) -> str | None:
    return element.get(f"data-{name}") or element.getparent().get(f"data-{name}") or None


class _Reader:
    def __init__(self, svg: str, font_name: str) -> None:
        root = etree.fromstring(re.sub(r' xmlns="[^"]*"', "", svg, count=1).encode())
        body = root.find("svg")
        self.font = font(font_name)
        self.page = Engraving(complex(_points(body.get("viewBox"))[1]))
        self.staves: dict[str, tuple[float, float]] = {}  # middle line and space, in this bar
        self.staff = ""
        ties = body.xpath("//g[@data-startid][@data-endid]")
        self.tie_starts = {tie.get("data-startid")[1:] for tie in ties}
        self.tie_ends = {tie.get("data-endid")[1:] for tie in ties}
        self._group(body, None)

    def _group(self, group: Any, chord: Chord | None) -> None:
        role = _role(group)
        if group.get("visibility") == "hidden" or "placeholder" in group.get("class", ""):
            return
        if role == "barLine":
            return self._barline(group)
        if role == "arpeg":
            return self._arpeggio(group)
        if role == "measure":
            self._find_staves(group)
        elif role == "staff":
            self.staff = group.get("data-n")
        elif role in ("chord", "note", "bTrem") and chord is None:
            chord = Chord()
            self.page.chords.append(chord)
        first_item, first_chord = len(self.page.items), len(self.page.chords)
        for child in group:
            if child.tag == "g":
                self._group(child, chord)
            elif child.tag == "use":
                self._glyph(child, chord)
            elif child.tag == "text":
                self._text(child, role)
            else:
                self._shape(child, role, chord)
        if role == "beam":
            self._beam_group(group, self.page.items[first_item:], self.page.chords[first_chord:])
        return None

    def _find_staves(self, measure: Any) -> None:
        self.staves = {}
        for staff in _children(measure, "staff"):
            if rows := [_points(path.get("d"))[0].imag for path in staff.findall("path")]:
                space = rows[1] - rows[0] if len(rows) > 1 else 1.0
                self.staves[staff.get("data-n")] = (float(np.mean(rows)), space)

    def _step(self, y: float, staff: str | None) -> dict[str, str]:
        nearest = min(self.staves.values(), key=lambda s: abs(s[0] - y), default=(y, 1.0))
        middle, space = self.staves.get(staff or "", nearest)
        step = round(2 * (middle - y) / space)
        return {"step": str(max(-18, min(18, step))), "on_line": "no" if step % 2 else "yes"}

    def _glyph(self, use: Any, chord: Chord | None) -> None:
        reference = use.get("{http://www.w3.org/1999/xlink}href")
        character = chr(int(reference[1:5], 16))
        shape = self.font.outline(character) or font("Bravura").outline(character)
        if shape is None:
            return
        origin, scales = _points(use.get("transform"))[:2]
        scale = scales.real * UNITS / FULL_SCALE
        name = _NAMES.get(_FLIPPED.get(character, character), character)
        if name.startswith("dynamic_") and name not in DYNAMICS:
            name = character
        glyph = Glyph(name, origin + shape.centre * scale, scale, shape.size.real * scale)
        glyph.flipped = character in _FLIPPED
        self.page.items.append(glyph)
        owner = use.getparent()
        if name in HEADS + ACCIDENTALS or name.startswith("clef"):
            glyph.at = complex(glyph.at.real, origin.imag)
            glyph.scale *= CHANGE_CLEF_SCALE if character in _CHANGE_CLEFS else 1
            self._pitched(glyph, owner, chord)
        elif name.startswith("rest"):
            space = self.staves.get(self.staff, (0, 1.0))[1]
            glyph.attributes["dots"] = owner.get("data-dots", "0")
            glyph.attributes["size"] = "small" if scale < 0.9 * space else "full"
        elif name.startswith("flag") and chord and chord.stem:
            tip = origin.imag + scale * (shape.low if chord.rises else shape.high).imag
            chord.stem.points[1] = glyph.at = complex(chord.stem.points[1].real, tip)
            chord.flag, chord.joint = glyph, "flag"
        elif name.startswith("tremolo") and chord:
            chord.tremolo = int(name[-1])

    def _pitched(self, glyph: Glyph, owner: Any, chord: Chord | None) -> None:
        note = owner.getparent()
        if chord is None or _role(note) != "note":
            glyph.attributes = self._step(glyph.at.imag, None)
            if glyph.name in ACCIDENTALS:
                glyph.attributes["role"] = "key" if _role(owner) == "keyAccid" else "note"
            return
        staff = _inherited(note, "staff") or self.staff
        glyph.attributes = self._step(glyph.at.imag, staff)
        middle, space = self.staves.get(staff, (glyph.at.imag, 1.0))
        glyph.context = (complex(glyph.at.real, middle),)
        if glyph.name in ACCIDENTALS:
            glyph.attributes["role"] = "note"
            if chord.heads:
                chord.heads[-1].attributes["accidental"] = glyph.name
            return
        duration = _inherited(note, "dur") or ""
        chord.count = min(5, max(0, int(duration).bit_length() - 3)) if duration.isdigit() else 0
        chord.heads.append(glyph)
        glyph.attributes |= {
            "dots": _inherited(note, "dots") or "0",
            "size": "small" if glyph.scale < 0.9 * space else "full",
            "accidental": "none",
            "tie_start": "yes" if note.get("id") in self.tie_starts else "no",
            "tie_end": "yes" if note.get("id") in self.tie_ends else "no",
        }

    def _shape(self, shape: Any, role: str, chord: Chord | None) -> None:
        items = self.page.items
        if shape.tag == "ellipse":
            centre = complex(float(shape.get("cx")), float(shape.get("cy"))) / UNITS
            items.append(Glyph("dot", centre, float(shape.get("rx")) / (0.2 * UNITS)))
        elif shape.tag == "rect":
            self._rectangle(shape, role)
        elif shape.tag == "polygon" and role in ("beam", "beamSpan", "fTrem"):
            a, b, c, d = _points(shape.get("points"))[:4]
            items.append(line("beam", (a + d) / 2, (b + c) / 2, scale=2 * abs(d - a)))
        elif shape.tag in ("path", "polyline", "polygon"):
            path = shape.get("d") or shape.get("points")
            points = _points(path)
            stroke = Stroke(_STROKE_ROLES.get(role, "rule"), points)
            stroke.dashed = shape.get("stroke-dasharray") is not None
            if "C" in path and len(points) >= 4:
                a, b, c, d = points[:4]
                stroke.points = bezier(a, b, c, d, np.linspace(0, 1, 20))
                stroke.role = "brace" if role == "grpSym" else stroke.role
            elif role == "stem" and chord and chord.stem is None:
                stroke.role, chord.stem = "stem", stroke
            elif role == "stem":
                stroke.role = "slash"
            if len(points) > 1:
                items.append(stroke)
            if stroke.role == "slash" and chord:
                chord.tremolo = -1

    def _rectangle(self, shape: Any, role: str) -> None:
        x, y, width, height = (float(shape.get(k)) / UNITS for k in ("x", "y", "width", "height"))
        low, high = complex(x, y), complex(x + width, y + height)
        if shape.get("fill-opacity") or shape.get("fill") == "none" or min(width, height) > 1.5:
            corners = (low, low + width, high, high - width, low)
            self.page.items += map(line, ["rule"] * 4, corners, corners[1:])
            return
        half = 0.5j * height if width > height else 0.5 * width
        self.page.items.append(line("block", low + half, high - half, scale=min(width, height)))
        if role == "multiRest" and width > height:
            self.page.items.append(Region("rest_multi", (low + high) / 2, (low, high)))

    def _beam_group(self, group: Any, items: list[Item], chords: list[Chord]) -> None:
        beams = [item for item in items if isinstance(item, Stroke) and item.role == "beam"]
        chords = [chord for chord in chords if chord.stem and chord.joint == "plain"]
        beams = beams[: len(group.findall("polygon"))]
        if beams and len(chords) > 1:
            for chord in chords:
                chord.joint = "continue"
            chords[0].joint, chords[-1].joint = "begin", "end"
            self.page.groups.append(BeamGroup(beams, chords))

    def _barline(self, group: Any) -> None:
        strokes = []
        for path in group.findall("path"):
            is_thick = float(path.get("stroke-width", 0)) > 0.35 * UNITS
            strokes.append(
                Stroke("thick barline" if is_thick else "barline", _points(path.get("d")))
            )
        first = len(self.page.items)
        for use in group.findall("use"):
            self._glyph(use, None)
        dots = [item.at.real for item in self.page.items[first:] if isinstance(item, Glyph)]
        self.page.items += strokes
        for middle, space in self.staves.values():
            crossing = [s for s in strokes if np.prod(s.points.imag[:2] - middle) < 0]
            if not crossing:
                continue
            xs = sorted({stroke.points[0].real for stroke in crossing})
            ends, starts = any(x < xs[0] for x in dots), any(x > xs[-1] for x in dots)
            if ends or starts:
                name = (
                    "repeat_both" if ends and starts else "repeat_end" if ends else "repeat_start"
                )
            elif any(stroke.role == "thick barline" for stroke in crossing):
                name = "final"
            else:
                name = "double" if len(xs) > 1 else "single"
            low = complex(xs[0] - 0.1, middle - 2 * space)
            high = complex(xs[-1] + 0.1, middle + 2 * space)
            self.page.items.append(Region(f"barline_{name}", (low + high) / 2, (low, high)))

    def _arpeggio(self, group: Any) -> None:
        if uses := group.findall("use"):
            places = [_points(use.get("transform"))[0] for use in uses]
            foot = places[0] - 0.25
            top = foot - 1j * (places[-1].real - places[0].real + 0.8)
            corners = (top - 0.3, foot + 0.3)
            self.page.items += [
                line("wave", foot, top),
                Region("arpeggio", (foot + top) / 2, corners),
            ]

    def _text(self, text: Any, role: str) -> None:
        sizes = [float(size[:-2]) for size in text.xpath(".//tspan/@font-size")]
        places = text.xpath("descendant-or-self::*[@x][@y]")
        words = "".join(text.xpath(".//tspan/text()")).strip()
        if not (sizes and places and words):
            return
        at = complex(float(places[0].get("x")), float(places[0].get("y"))) / UNITS
        align = {"middle": 0.5, "end": 1.0}.get(places[0].get("text-anchor"), 0.0)
        first, _, rest = words.translate(_DYNAMIC_CHARACTERS).partition(" ")
        if role in ("dynam", "dir") and f"dynamic_{first}" in DYNAMICS:
            self.page.items.append(Glyph(f"dynamic_{first}", at - 0.5j))
            words, at, align = rest, at + 0.8 + 0.7 * len(first), 0.0
        elif role == "fing" and f"finger_{words}" in SIGNS:
            return self.page.items.append(Glyph(f"finger_{words}", at - 0.6j))
        elif role == "voltaBracket" and words[0] in "1234":
            self.page.items.append(Glyph(f"ending_{words[0]}", at + 0.55 - 0.7j))
            words, at = words[1:], at + 1.2
        words = words.translate(_DYNAMIC_CHARACTERS)
        if words:
            face = _TEXT_ROLES.get(role, "plain")
            self.page.items.append(Text(words[:60], at, min(sizes) / UNITS, align, face))
        return None
