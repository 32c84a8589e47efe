"""Compare a recognised MusicXML score with its truth.

Bars of the two scores are aligned first (a missed or extra barline costs only that bar), and
then their contents are compared as multisets. Every figure is an F1 between 0 and 1:

    pitch   spelled pitch, in the right bar
    note    pitch and duration, in the right bar
    timed   pitch, duration and onset: the note plays at the right moment
    staff   timed, and on the right staff
    marks   clefs, keys, metres, ties, slurs, dynamics, articulations, ornaments, repeats
    lyrics  syllables
    sounds  timed, at sounding pitch, so that a part's transposition counts
    chords  chord symbols, by their tones
    frets   tablature: string and fret, at the right moment
    heads   crosses and slashes for heads
    figures figured bass

An unpitched note is known by its place on the staff. Cue notes are not notes.
`bars` is the share of the truth's bars whose timed notes are all right, with none added.
"""

from __future__ import annotations

import re
import sys
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from lxml import etree

from tools.measure.judge import harmony
from tools.measure.judge.tally import Tally

NOTE_MARKS = etree.XPath(
    "notations/*[self::tied or self::slur][@type='start'] | notations/fermata"
    " | notations/arpeggiate | notations/articulations/* | notations/dynamics/*"
    " | notations/ornaments/*[not(self::wavy-line or self::accidental-mark)]"
)
DIRECTION_MARKS = etree.XPath(
    "direction-type/dynamics/* | direction-type/pedal[@type='start']"
    " | direction-type/*[self::wedge or self::octave-shift][@type!='stop' and @type!='continue']"
)
MARKED_HEADS = {"x", "circle-x", "slash"}
SIGNATURE_FIELDS = {
    "clef": ("sign", "line"),
    "key": ("fifths",),
    "time": ("beats", "beat-type"),
}


class Note(NamedTuple):
    pitch: tuple[str, float, str]
    duration: Fraction
    onset: Fraction
    staff: int


@dataclass
class Bar:
    """Everything that all parts hold between two barlines."""

    notes: set[Note] = field(default_factory=set)
    marks: Counter[str] = field(default_factory=Counter)
    lyrics: Counter[str] = field(default_factory=Counter)
    length: Fraction = Fraction(0)
    extras: Counter[tuple[Any, ...]] = field(
        default_factory=Counter
    )  # figure, onset, and what it is

    def __add__(self, later: Bar) -> Bar:
        moved = {note._replace(onset=note.onset + self.length) for note in later.notes}
        return Bar(
            self.notes | moved,
            self.marks + later.marks,
            self.lyrics + later.lyrics,
            self.length + later.length,
            self.extras
            + Counter(
                (name, at + self.length, *rest) for name, at, *rest in later.extras.elements()
            ),
        )

    def extra(self, name: str) -> Counter[tuple[Any, ...]]:
        return Counter(each for each in self.extras.elements() if each[0] == name)

    def bag(self, fields: int) -> Counter[tuple[Any, ...]]:
        return Counter(note[:fields] for note in self.notes)


def parse(path: Path) -> etree._Element:
    parser = etree.XMLParser(resolve_entities=False, huge_tree=True)
    if not zipfile.is_zipfile(path):
        return etree.parse(str(path), parser).getroot()
    with zipfile.ZipFile(path) as archive:
        container = etree.fromstring(archive.read("META-INF/container.xml"), parser)
        return etree.fromstring(archive.read(container.xpath("//@full-path")[0]), parser)


def read_bars(path: Path) -> list[Bar]:
    parts = parse(path).findall("part")
    bars = [Bar() for _ in range(max((len(p.findall("measure")) for p in parts), default=0))]
    staves_above = 0
    for part in parts:
        read_part(part, bars, staves_above)
        staves_above += max(map(int, part.xpath(".//attributes/staves/text()")), default=1)
    return bars


def read_part(part: etree._Element, bars: list[Bar], staves_above: int) -> None:
    divisions, shift = Fraction(1), 0
    in_force: dict[tuple[str, str], str] = {}
    for measure, bar in zip(part.iterfind("measure"), bars, strict=False):
        cursor = onset = Fraction(0)
        for item in measure.iterchildren(etree.Element):
            duration = (Fraction(item.findtext("duration") or 0) / divisions).limit_denominator(96)
            if actual := item.findtext("time-modification/actual-notes"):  # MuseScore rounds sevens
                exact = Fraction(round(duration * int(actual) * 16), int(actual) * 16)
                duration = exact if abs(exact - duration) < duration / 25 else duration
            if item.tag == "attributes":
                divisions = Fraction(item.findtext("divisions") or divisions)
                bar.marks.update(signature_changes(item, in_force))
                for details in item.iterfind("staff-details[staff-lines]"):
                    in_force["lines", details.get("number", "1")] = details.findtext("staff-lines")
                for way in item.iterfind("transpose"):
                    shift = int(way.findtext("chromatic")) + 12 * int(
                        way.findtext("octave-change") or 0
                    )
            elif item.tag == "harmony" and (chord := harmony.from_xml(item)):
                bar.extras[
                    "chords", cursor + Fraction(item.findtext("offset") or 0) / divisions, chord
                ] += 1
            elif item.tag == "figured-bass":
                figures = ("".join(each.xpath("*/text()")) for each in item.iterfind("figure"))
                bar.extras.update(("figures", cursor, figure) for figure in figures if figure)
            elif item.tag in ("backup", "forward"):
                cursor += duration if item.tag == "forward" else -duration
            elif item.tag == "direction":
                bar.marks.update(mark.tag for mark in DIRECTION_MARKS(item))
            elif item.tag == "barline":
                bar.marks.update(item.xpath("repeat/@direction | ending[@type='start']/@type"))
            elif item.tag == "note":
                if item.find("chord") is None:
                    onset, cursor = cursor, cursor + duration
                staff = item.findtext("staff") or "1"
                tablature = in_force.get(("clef", staff), "").startswith("TAB")
                if (
                    in_force.get(("lines", staff)) == "1"
                ):  # programs number this one line differently
                    etree.strip_elements(item, "display-step", "display-octave")
                read_note(
                    item, bar, duration, onset.limit_denominator(96), staves_above, shift, tablature
                )
            bar.length = max(bar.length, cursor)


def signature_changes(attributes: etree._Element, in_force: dict[Any, Any]) -> list[str]:
    changes = []
    for item in attributes.iterchildren(*SIGNATURE_FIELDS):
        slot = item.tag, item.get("number", "1") if item.tag == "clef" else ""
        value = " ".join(item.findtext(name, "") for name in SIGNATURE_FIELDS[item.tag])
        if in_force.get(slot, "0") != value and item.get("print-object") != "no":
            changes.append(f"{item.tag} {value}")
        in_force[slot] = value
    return changes


def read_note(
    item: etree._Element,
    bar: Bar,
    duration: Fraction,
    onset: Fraction,
    staves_above: int,
    shift: int,
    tablature: bool,
) -> None:
    bar.marks.update(mark.tag for mark in NOTE_MARKS(item))
    syllables = (re.sub(r"\W|\d", "", text).lower() for text in item.xpath("lyric/text/text()"))
    bar.lyrics.update(filter(None, syllables))
    head, pitch = (
        item.findtext("notehead", "normal"),
        next(item.iterchildren("pitch", "unpitched"), None),
    )
    if (
        pitch is None
        or item.get("print-object") == "no"
        or head == "none"
        or item.find("cue") is not None
    ):
        return
    step, octave = (
        pitch.findtext(name) or pitch.findtext(f"display-{name}") for name in ("step", "octave")
    )
    alter = float(pitch.findtext("alter") or 0)
    height = harmony.SEMITONES.get(step, 0) + alter + 12 * int(octave or 0)
    spelling = (
        ("", 0.0, str(height)) if tablature else (step, alter, octave)
    )  # a fret has no spelling
    note = Note(spelling, duration, onset, staves_above + int(item.findtext("staff") or 1))
    if note not in bar.notes:
        bar.extras["sounds", onset, duration, height + shift] += 1
    bar.notes.add(note)
    if tablature:
        bar.extras["frets", onset, item.findtext(".//string"), item.findtext(".//fret")] += 1
    elif head in MARKED_HEADS:
        bar.extras["heads", onset, head] += 1


def align(truth: list[Bar], found: list[Bar]) -> list[tuple[Bar, Bar]]:
    """Pair bars one to one, one to two or two to one so that most notes agree."""

    def spans(bars: list[Bar]) -> dict[tuple[int, int], tuple[Bar, frozenset[Any]]]:
        joined = {(end, 1): bars[end - 1] for end in range(1, len(bars) + 1)}
        joined |= {(end, 2): bars[end - 2] + bars[end - 1] for end in range(2, len(bars) + 1)}
        return {key: (bar, tokens(bar)) for key, bar in joined.items()}

    def tokens(bar: Bar) -> frozenset[Any]:
        bag = bar.bag(1) + bar.bag(3)
        return frozenset(hash((key, i)) for key, count in bag.items() for i in range(count))

    left, right = spans(truth), spans(found)
    best = {(0, 0): (0.0, 0, 0)}
    for i in range(len(truth) + 1):
        for j in range(len(found) + 1):
            options = []
            for a, b, bias in ((1, 1, 0.1), (1, 2, -1), (2, 1, -1), (1, 0, 0), (0, 1, 0)):
                if a <= i and b <= j:
                    shared = len(left[i, a][1] & right[j, b][1]) if a and b else 0
                    options.append((best[i - a, j - b][0] + shared + bias, a, b))
            if options:
                best[i, j] = max(options)
    pairs, i, j = [], len(truth), len(found)
    while i or j:
        _, a, b = best[i, j]
        if a and b:
            pairs.append((left[i, a][0], right[j, b][0]))
        else:
            pairs.append((truth[i - 1], Bar()) if a else (Bar(), found[j - 1]))
        i, j = i - a, j - b
    return pairs


def compare(truth_path: Path, found_path: Path | None) -> dict[str, Tally]:
    """Tally each figure; a missing result (None) counts as an empty score."""
    truth = read_bars(truth_path)
    pairs = align(truth, read_bars(found_path) if found_path else [])
    figures = {
        name: sum((Tally.of(t.bag(n), f.bag(n)) for t, f in pairs), Tally())
        for n, name in enumerate(("pitch", "note", "timed", "staff"), start=1)
    }
    sounding = sum(bool(bar.notes) for bar in truth)
    perfect = sum(bool(t.notes) and t.bag(3) == f.bag(3) for t, f in pairs)
    return figures | {
        "bars": Tally.share(perfect, sounding),
        "marks": sum((Tally.of(t.marks, f.marks) for t, f in pairs), Tally()),
        "lyrics": sum((Tally.of(t.lyrics, f.lyrics) for t, f in pairs), Tally()),
        **{
            name: sum((Tally.of(t.extra(name), f.extra(name)) for t, f in pairs), Tally())
            for name in ("sounds", "chords", "frets", "heads", "figures")
        },
    }


if __name__ == "__main__":
    for name, tally in compare(Path(sys.argv[1]), Path(sys.argv[2])).items():
        print(f"{name:7} {tally}")
