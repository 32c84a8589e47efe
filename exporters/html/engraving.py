"""Engrave a score with Verovio, one SVG for each system of the scan.

In an engraving, each bar has `data-bar`, its place in the system, and each note `data-note`.
So an engraving stays right when bars are added to, or taken from, the systems before it.
"""

import re
import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from importlib.resources import files
from itertools import groupby
from typing import Any

import verovio
from lxml import etree

from exporters.html.alignment import SVG, SVG_UNITS_A_SPACE, Guides, align
from exporters.html.context import with_context
from exporters.html.own_keys import key_signature, restore_own_keys
from exporters.html.signs import signs_in_force
from exporters.model.excerpt import excerpt
from exporters.model.score import Clef, Measure, Score
from exporters.musicxml import musicxml_bytes
from exporters.pictures import SystemPicture

PAGE_UNITS_A_SPACE = 18
MARGIN_SPACES = 3
WIDTH_WITHOUT_SCAN_SPACES = 105
HEADING_HEADROOM_SPACES = 3
SYSTEMS_AT_ONCE = 60  # Verovio's time grows with the square of what it lays out
NEIGHBOURS = 2  # systems, beyond which no slur or line is followed

# As tight as is legible, on a page that no system fills: alignment then only has to spread it.
TIGHT = {"pageWidth": 100_000, "noJustification": True, "spacingLinear": 0.2}
JUSTIFIED = {
    "pageWidth": (WIDTH_WITHOUT_SCAN_SPACES + MARGIN_SPACES) * PAGE_UNITS_A_SPACE,
    "pageMarginLeft": MARGIN_SPACES * PAGE_UNITS_A_SPACE,
    "minLastJustification": 0.5,
}

MEI_CLEFS = {"percussion": "perc"}
FONT_FACE = re.compile(r"@font-face\s*\{[^}]*\}")

_thread = threading.local()


@dataclass(frozen=True, slots=True)
class Engraving:
    svg: str
    aspect: float  # width over height


class Engraver:
    """Remembers its last score, and engraves only the systems in which the next one differs."""

    def __init__(self) -> None:
        self._last: dict[int, tuple[object, Engraving]] = {}
        self._fonts: dict[str, None] = {}

    @property
    def fonts(self) -> str:
        """The style sheet of the font that the engravings' directions share."""
        return "".join(self._fonts)

    def engrave(self, score: Score, pictures: Sequence[SystemPicture] = ()) -> list[Engraving]:
        """With a picture of each system, bars and notes stand where they do in it."""
        systems, contents = score.systems, list(_contents(score, pictures))
        stale = [i for i, each in enumerate(contents) if self._last.get(i, [None])[0] != each]
        for run in _runs(stale):
            for index, svg in zip(run, _rendered(score, run, bool(pictures)), strict=True):
                self._fonts |= dict.fromkeys(FONT_FACE.findall(svg))
                root = _slimmed(svg, systems[index].start)
                if pictures:
                    align(root, _guides(score, pictures[index]))
                *_, width, height = map(float, root.get("viewBox").split())
                self._last[index] = contents[index], Engraving(_serialised(root), width / height)
        return [self._last[index][1] for index in range(len(systems))]


def note_key(part: int, chord: int, note: int) -> str:
    """A note's place in its bar. A rest counts as its chord's first note."""
    return f"{part}-{chord}-{note}"


def engrave_heading(clef: Clef, key: int) -> str:
    """A clef and a key signature, with HEADING_HEADROOM_SPACES above and below the staff."""
    shift = f'dis="8" dis.place="{"above" if clef.octave > 0 else "below"}"' if clef.octave else ""
    toolkit = _set_up(breaks="none")
    toolkit.loadData(
        '<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.0"><music><body><mdiv>'
        '<score><scoreDef><staffGrp><staffDef n="1" lines="5">'
        f'<clef shape="{MEI_CLEFS.get(clef.sign, clef.sign)}" line="{clef.line}" {shift}/>'
        f'<keySig sig="{key_signature(key)}"/>'
        '</staffDef></staffGrp></scoreDef><section><measure right="invis"><staff n="1"><layer>'
        '<space dur="1"/></layer></staff></measure></section></score></mdiv></body></music></mei>'
    )
    root = _slimmed(toolkit.renderToSVG(1))
    top_line = root.find(f".//{SVG}g[@class='staff']/{SVG}path").get("d")
    left, top = map(float, re.findall(r"-?[0-9.]+", top_line)[:2])
    width = (4.2 + 1.1 * abs(key)) * SVG_UNITS_A_SPACE
    headroom = HEADING_HEADROOM_SPACES * SVG_UNITS_A_SPACE
    height = 4 * SVG_UNITS_A_SPACE + 2 * headroom
    root.find(f"{SVG}svg").set("viewBox", f"{left} {top - headroom} {width} {height}")
    root.find(f".//{SVG}g[@class='page-margin']").attrib.pop("transform")
    root.attrib.clear()
    root.attrib.update({"width": f"{width / 10}", "height": f"{height / 10}", "stroke": "black"})
    return _serialised(root)


def _contents(score: Score, pictures: Sequence[SystemPicture]) -> Iterator[object]:
    """All that each system's engraving depends on."""
    signs = list(signs_in_force(score))
    shared = score.groups, [part.staves for part in score.parts], _leaves_staves_out(score)
    for index, bars in enumerate(score.systems):
        shown = slice(bars.start, bars.stop + 1)  # the next bar may call for cautionary signs
        yield (
            shared,
            signs[shown],
            [replace(bar, number=0) for bar in score.bars[shown]],
            [part.measures[bars.start : bars.stop] for part in score.parts],
            pictures and pictures[index].edges,
        )


def _runs(indices: Sequence[int]) -> Iterator[range]:
    for _, pairs in groupby(enumerate(indices), lambda pair: pair[1] - pair[0]):
        run = [index for _, index in pairs]
        for first in run[::SYSTEMS_AT_ONCE]:
            yield range(first, min(first + SYSTEMS_AT_ONCE, run[-1] + 1))


def _guides(score: Score, picture: SystemPicture) -> Guides:
    notes = {
        (offset, note_key(number, index, rank)): picture.boxes[box][0]
        for number, part in enumerate(score.parts)
        for offset, bar in enumerate(picture.bars)
        for index, chord in enumerate(part.measures[bar].chords)
        for rank, box in enumerate([note.box for note in chord.notes] or [chord.box])
        if box and box in picture.boxes and not chord.fills_bar
    }
    return Guides(picture.size[0], picture.space, picture.edges, notes)


def _leaves_staves_out(score: Score) -> bool:
    """Only then may resting staves be hidden: one of them may be a staff that was misread."""
    return any(None in measure.boxes for part in score.parts for measure in part.measures)


def _set_up(**options: object) -> Any:
    """This thread's toolkit. Making one takes longer than engraving a system."""
    if not hasattr(_thread, "toolkit"):
        verovio.enableLog(verovio.LOG_OFF)
        _thread.toolkit = verovio.toolkit(False)
        _thread.toolkit.setResourcePath(str(files(verovio) / "data"))  # the default is per thread
    common = {"adjustPageHeight": True, "header": "none", "footer": "none", "xmlIdSeed": 1}
    margins = {
        "pageMarginTop": PAGE_UNITS_A_SPACE // 2,
        "pageMarginBottom": PAGE_UNITS_A_SPACE,
        "pageMarginRight": PAGE_UNITS_A_SPACE // 2,
    }
    svg = {"svgViewBox": True, "svgFormatRaw": True, "svgRemoveXlink": True}
    spacing = {"spacingStaff": 8, "spacingLinear": 0.25, "noJustification": False}
    _thread.toolkit.setOptions(common | margins | svg | spacing | options)
    return _thread.toolkit


def _rendered(score: Score, run: range, tight: bool) -> Iterator[str]:
    """A run is laid out with the bars beside it to which its ties and slurs reach."""
    condense = "auto" if _leaves_staves_out(score) else "none"
    systems = score.systems
    near = systems[max(run.start - NEIGHBOURS, 0) : run.stop + NEIGHBOURS]
    own = range(systems[run.start].start, systems[run[-1]].stop)
    bars = with_context(score, own, range(near[0].start, near[-1].stop))
    before = sum(each.stop > bars.start for each in near if each.start < own.start)
    breaks = "encoded" if len(systems) > 1 else "none"  # with no break to keep, it would wrap
    toolkit = _set_up(breaks=breaks, condense=condense, **TIGHT if tight else JUSTIFIED)
    cut = excerpt(score, bars)
    toolkit.loadData(_musicxml_with_ids(cut, bars.start))
    restore_own_keys(toolkit, cut, bars.start)
    for page in range(before, before + len(run)):
        yield toolkit.renderToSVG(page + 1)


def _musicxml_with_ids(score: Score, first_bar: int) -> str:
    """Verovio hands these ids on to its SVG. Each system is made a page, to be drawn alone."""
    bars = tuple(replace(bar, starts=bar.starts and "page") for bar in score.bars)
    parts = tuple(replace(part, name="") for part in score.parts)
    root = etree.fromstring(musicxml_bytes(replace(score, bars=bars, parts=parts)))
    for part, element in enumerate(root.iterfind("part")):
        for bar, measure in enumerate(element.iterfind("measure"), first_bar):
            if part == 0:
                measure.set("id", f"bar-{bar}")
            by_voice = defaultdict(list)
            for voice, chord, note in _written_order(score.parts[part].measures[bar - first_bar]):
                by_voice[voice].append(f"note-{bar}-{note_key(part, chord, note)}")
            for written in measure.iterfind("note"):
                if waiting := by_voice[int(written.findtext("voice"))]:
                    written.set("id", waiting.pop(0))
    return str(etree.tostring(root, encoding="unicode"))


def _written_order(measure: Measure) -> Iterator[tuple[int, int, int]]:
    for index, chord in sorted(enumerate(measure.chords), key=lambda pair: pair[1].onset):
        for note in range(len(chord.notes) or 1):
            yield chord.voice, index, note


def _slimmed(svg: str, first_bar: int = 0) -> Any:
    """Without Verovio's styles and its own ids, which are half of the compressed size."""
    root = etree.fromstring(svg.encode(), etree.XMLParser(huge_tree=True))
    etree.strip_elements(root, f"{SVG}style", f"{SVG}desc", f"{SVG}title", with_tail=False)
    for unseen in root.xpath("//*[contains(@class, 'placeholder') or contains(@class, 'mNum')]"):
        del unseen[:]
    root.attrib.pop("id", None)
    for element in root.find(f"{SVG}svg").iter(etree.Element):
        match element.attrib.pop("id", "").split("-", 2):
            case ["bar", bar]:
                element.set("data-bar", str(int(bar) - first_bar))
            case ["note", _, key]:
                element.set("data-note", key)
    return root


def _serialised(root: Any) -> str:
    return str(etree.tostring(root, encoding="unicode"))
