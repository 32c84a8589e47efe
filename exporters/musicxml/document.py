"""The score's header and list of parts, and the .mxl container."""

import io
import zipfile
from importlib.metadata import version

from lxml import etree

from exporters.model.drums import DRUM_CHANNEL, DRUM_NAMES
from exporters.model.score import Part, Score
from exporters.musicxml.chords import drum_id
from exporters.musicxml.elements import Element, add
from exporters.musicxml.jumps import with_explicit_jumps
from exporters.musicxml.measures import divisions_of, measures_of, part_id
from exporters.musicxml.paper import add_defaults

DOCTYPE = (
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd">'
)
END = b"</score-partwise>\n"
MIMETYPE = "application/vnd.recordare.musicxml"
INNER_NAME = "score.musicxml"
PIANO_PROGRAM = 1
BACKING_VOLUME = 35  # per cent


def musicxml_bytes(score: Score) -> bytes:
    """Each measure is serialised alone: the tree of a whole book is ten times its text."""
    score = with_explicit_jumps(score)
    root = etree.Element("score-partwise", version="4.0")
    _add_header(root, score)
    add_defaults(root, score)
    _add_part_list(root, score)
    divisions = divisions_of(score)
    text = io.BytesIO()
    text.write(_serialise(root, DOCTYPE).removesuffix(END))
    for index in range(len(score.parts)):
        text.write(f'  <part id="{part_id(index)}">\n'.encode())
        for measure in measures_of(score, index, divisions):
            etree.indent(measure, level=2)
            text.write(b"    %b\n" % etree.tostring(measure, encoding="UTF-8"))
        text.write(b"  </part>\n")
    text.write(END)
    return text.getvalue()


def mxl_bytes(score: Score) -> bytes:
    container = etree.Element("container")
    add(add(container, "rootfiles"), "rootfile", full_path=INNER_NAME, media_type=f"{MIMETYPE}+xml")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        # The standard wants this entry first and uncompressed. ZipInfo's date is a constant.
        archive.writestr(zipfile.ZipInfo("mimetype"), MIMETYPE)
        for name, data in (
            ("META-INF/container.xml", _serialise(container)),
            (INNER_NAME, musicxml_bytes(score)),
        ):
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _serialise(root: Element, doctype: str | None = None) -> bytes:
    return bytes(
        etree.tostring(
            root, xml_declaration=True, encoding="UTF-8", pretty_print=True, doctype=doctype
        )
    )


def _add_header(root: Element, score: Score) -> None:
    if score.title:
        add(add(root, "work"), "work-title", score.title)
    identification = add(root, "identification")
    if score.composer:
        add(identification, "creator", score.composer, type="composer")
    encoding = add(identification, "encoding")
    add(encoding, "software", f"unscan {version('unscan')}")
    # Without these, editors work the same facts out again and lose the scan's own.
    for element in ("accidental", "beam", "stem"):
        add(encoding, "supports", element=element, type="yes")
    for attribute in ("new-system", "new-page"):
        add(encoding, "supports", element="print", attribute=attribute, type="yes", value="yes")


def _add_part_list(root: Element, score: Score) -> None:
    part_list = add(root, "part-list")
    for index, part in enumerate(score.parts):
        for number, group in enumerate(score.groups, start=1):
            if group.first == index:
                opening = add(part_list, "part-group", type="start", number=number)
                add(opening, "group-symbol", group.symbol)
        _add_score_part(part_list, part, part_id(index))
        for number, group in enumerate(score.groups, start=1):
            if group.last == index:
                add(part_list, "part-group", type="stop", number=number)


def _add_score_part(part_list: Element, part: Part, identifier: str) -> None:
    entry = add(part_list, "score-part", id=identifier)
    add(entry, "part-name", part.name)
    chords = (chord for measure in part.measures for chord in measure.chords)
    struck = {note.drum for chord in chords for note in chord.notes}
    drums: dict[str, int | None] = {
        drum_id(identifier, drum): drum for drum in sorted(filter(None, struck))
    }
    instruments = drums if drums and None not in struck else {f"{identifier}-I1": None} | drums
    for instrument, drum in instruments.items():
        name = DRUM_NAMES[drum] if drum else part.name
        add(add(entry, "score-instrument", id=instrument), "instrument-name", name)
    for instrument, drum in instruments.items():
        sound = add(entry, "midi-instrument", id=instrument)
        if drum:
            add(sound, "midi-channel", DRUM_CHANNEL)
        add(sound, "midi-program", PIANO_PROGRAM if drum else part.program or PIANO_PROGRAM)
        if drum:
            add(sound, "midi-unpitched", drum + 1)  # MusicXML counts keys from 1
        if part.is_backing:
            add(sound, "volume", BACKING_VOLUME)
