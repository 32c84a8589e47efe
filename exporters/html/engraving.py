"""Engrave a score with Verovio, one SVG for each system of the scan."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from importlib.resources import files
from typing import Any

import verovio
from lxml import etree

from exporters.html.own_keys import key_signature, restore_own_keys
from exporters.model.excerpt import excerpt
from exporters.model.score import Clef, Measure, Score
from exporters.musicxml import musicxml_bytes

SVG = "{http://www.w3.org/2000/svg}"
PAGE_UNITS_A_SPACE = 18
SVG_UNITS_A_SPACE = 180
MARGIN_SPACES = 3
HEADING_HEADROOM_SPACES = 3
SYSTEMS_AT_ONCE = 60  # Verovio's time grows with the square of what it lays out
NEIGHBOURS = 2

OWN_ID = re.compile(r"(note|bar)-[-0-9]+")
FONT_FACE = re.compile(r"@font-face\s*\{[^}]*\}")


def note_id(part: int, bar: int, chord: int, note: int) -> str:
    """A rest counts as its chord's first note."""
    return f"note-{part}-{bar}-{chord}-{note}"


def engrave_systems(score: Score, width_spaces: float) -> tuple[list[str], str]:
    """The systems, and the style sheet of the font that their directions share."""
    toolkit = _toolkit(
        breaks="encoded",
        condense="auto" if _leaves_staves_out(score) else "none",
        pageWidth=round((width_spaces + MARGIN_SPACES) * PAGE_UNITS_A_SPACE),
        pageMarginLeft=MARGIN_SPACES * PAGE_UNITS_A_SPACE,
        pageMarginRight=PAGE_UNITS_A_SPACE // 2,
        minLastJustification=0.5,
        spacingStaff=8,
    )
    engravings, fonts = [], dict[str, None]()
    for svg in _rendered(score, toolkit):
        engravings.append(_serialised(_slimmed(svg)))
        fonts |= dict.fromkeys(FONT_FACE.findall(svg))
    return engravings, "".join(fonts)


def engrave_heading(clef: Clef, key: int) -> str:
    """A clef and a key signature, with HEADING_HEADROOM_SPACES above and below the staff."""
    shift = f'dis="8" dis.place="{"above" if clef.octave > 0 else "below"}"' if clef.octave else ""
    toolkit = _toolkit(breaks="none")
    toolkit.loadData(
        '<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.0"><music><body><mdiv>'
        '<score><scoreDef><staffGrp><staffDef n="1" lines="5">'
        f'<clef shape="{clef.sign}" line="{clef.line}" {shift}/>'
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


def _leaves_staves_out(score: Score) -> bool:
    """Only then may resting staves be hidden: one of them may be a staff that was misread."""
    return any(None in measure.boxes for part in score.parts for measure in part.measures)


def _toolkit(**options: object) -> Any:
    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit(False)
    toolkit.setResourcePath(str(files(verovio) / "data"))  # the default is one thread's only
    common = {"adjustPageHeight": True, "header": "none", "footer": "none", "xmlIdSeed": 1}
    margins = {"pageMarginTop": PAGE_UNITS_A_SPACE // 2, "pageMarginBottom": PAGE_UNITS_A_SPACE}
    svg = {"svgViewBox": True, "svgFormatRaw": True, "svgRemoveXlink": True}
    toolkit.setOptions(common | margins | svg | options)
    return toolkit


def _rendered(score: Score, toolkit: Any) -> Iterator[str]:
    """Each run is laid out with the systems beside it, to which its ties and slurs may reach."""
    systems = score.systems
    for first in range(0, len(systems), SYSTEMS_AT_ONCE):
        before = min(first, NEIGHBOURS)
        laid_out = systems[first - before : first + SYSTEMS_AT_ONCE + NEIGHBOURS]
        bars = range(laid_out[0].start, laid_out[-1].stop)
        run = excerpt(score, bars)
        toolkit.loadData(_musicxml_with_ids(run, bars.start))
        restore_own_keys(toolkit, run, bars.start)
        for page in range(toolkit.getPageCount())[before : before + SYSTEMS_AT_ONCE]:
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
                by_voice[voice].append(note_id(part, bar, chord, note))
            for written in measure.iterfind("note"):
                if waiting := by_voice[int(written.findtext("voice"))]:
                    written.set("id", waiting.pop(0))
    return str(etree.tostring(root, encoding="unicode"))


def _written_order(measure: Measure) -> Iterator[tuple[int, int, int]]:
    for index, chord in sorted(enumerate(measure.chords), key=lambda pair: pair[1].onset):
        for note in range(len(chord.notes) or 1):
            yield chord.voice, index, note


def _slimmed(svg: str) -> Any:
    """Without Verovio's styles and its own ids, which are half of the compressed size."""
    root = etree.fromstring(svg.encode(), etree.XMLParser(huge_tree=True))
    etree.strip_elements(root, f"{SVG}style", f"{SVG}desc", f"{SVG}title", with_tail=False)
    for unseen in root.xpath("//*[contains(@class, 'placeholder')]"):  # which those styles hid
        del unseen[:]
    root.attrib.pop("id", None)
    for element in root.find(f"{SVG}svg").iter(etree.Element):
        if not OWN_ID.fullmatch(element.get("id", "")):
            element.attrib.pop("id", None)
    return root


def _serialised(root: Any) -> str:
    return str(etree.tostring(root, encoding="unicode"))
