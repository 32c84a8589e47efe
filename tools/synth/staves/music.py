"""Scores as MEI text: written out in a shorthand, or made up at random.

A bar is a string of notes such as `d5:4 [g4:8 a4] (b4 c5) g3+b3:2.`: pitch and octave, then a
length that holds until the next one. Square brackets beam and round ones slur, within the bar.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Literal

Clef = Literal["G", "F", "C", "drums", "one line", "tab"]

_CLEFS = {
    "G": 'lines="5" clef.shape="G" clef.line="2"',
    "F": 'lines="5" clef.shape="F" clef.line="4"',
    "C": 'lines="5" clef.shape="C" clef.line="3"',
    "drums": 'lines="5" clef.shape="perc" keysig="0"',
    "one line": 'lines="1" clef.shape="perc" keysig="0"',
    "tab": 'lines="6" notationtype="tab.guitar" clef.shape="TAB" clef.line="5"',
}
_MIDDLE_STEPS = {"F": 22, "C": 28}  # from C0; other staves centre on B4
_RHYTHMS = ("2", "4 4", "4 [8 8]", "[8 8 8 8]", "4. 8", "[16 16 16 16] 4", "(4 4)", "[(8 8 8 8)]")


@dataclass(frozen=True)
class Section:
    """Neighbouring staves, and what holds them together."""

    clefs: tuple[Clef, ...]
    symbol: Literal["none", "brace", "bracket"] = "none"
    barred_through: bool = True


PIANO = Section(("G", "F"), "brace")
STRINGS = Section(("G", "G", "C", "F"), "bracket")
ENSEMBLES = {
    "melody": (Section(("G",)),),
    "piano": (PIANO,),
    "song": (Section(("G",)), PIANO),
    "quartet": (STRINGS,),
    "choir": (Section(("G", "G", "G", "F"), "bracket", barred_through=False),),
    "orchestra": (
        Section(("G", "G", "G", "F"), "bracket"),
        Section(("G", "F"), "bracket"),
        STRINGS,
    ),
}


def written(
    sections: Sequence[Section],
    staves: Sequence[Sequence[str]],
    beats: int = 4,
    key: str = "0",
    title: str = "",
    last_barline: str = "end",
) -> str:
    """`staves` holds the bars of each staff. `key` is MEI's: "1s", "3f"."""
    numbers = iter(range(1, len(staves) + 1))
    groups = "".join(
        f'<staffGrp symbol="{section.symbol}" bar.thru="{str(section.barred_through).lower()}">'
        + "".join(f'<staffDef n="{next(numbers)}" {_CLEFS[clef]}/>' for clef in section.clefs)
        + "</staffGrp>"
        for section in sections
    )
    measures = "".join(
        _measure(number, bars, last_barline if number == len(staves[0]) else "single")
        for number, bars in enumerate(zip(*staves, strict=True), 1)
    )
    return (
        '<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.0"><meiHead><fileDesc>'
        f"<titleStmt><title>{title}</title></titleStmt><pubStmt/></fileDesc></meiHead>"
        f'<music><body><mdiv><score><scoreDef meter.count="{beats}" meter.unit="4" keysig="{key}">'
        f"<staffGrp>{groups}</staffGrp></scoreDef><section>{measures}</section>"
        "</score></mdiv></body></music></mei>"
    )


def made_up(sections: Sequence[Section], bars: int, seed: int = 0) -> str:
    """Aimless music in common time."""
    random = Random(seed)
    clefs = [clef for section in sections for clef in section.clefs]
    staves = [[_random_bar(clef, random) for _ in range(bars)] for clef in clefs]
    return written(sections, staves, key=random.choice(("0", "2s", "1f", "4f")))


def _random_bar(clef: Clef, random: Random) -> str:
    if clef == "tab":
        return " ".join(f"{random.randint(1, 6)}/{random.randint(0, 9)}:4" for _ in range(4))
    if clef == "one line":
        return "e4:4 e4 [e4:8 e4] e4:4"
    if random.random() < 0.08:
        return ""
    step = _MIDDLE_STEPS.get(clef, 34) + random.randint(-4, 4)

    def note(length: re.Match[str]) -> str:
        nonlocal step
        step += random.randint(-2, 2)
        steps = [step, step + 2][: 1 + (random.random() < 0.2)]
        return "+".join(f"{'cdefgab'[s % 7]}{s // 7}" for s in steps) + f":{length[0]}"

    return re.sub(r"\d+", note, " ".join(random.choices(_RHYTHMS, k=2)))


def _measure(number: int, bars: Sequence[str], barline: str) -> str:
    layers, slurs = [], []
    for staff, bar in enumerate(bars, 1):
        words = {f"b{number}s{staff}n{index}": word for index, word in enumerate(bar.split())}
        layers.append(f'<staff n="{staff}"><layer>{_layer(words)}</layer></staff>')
        ends = ([name for name, word in words.items() if edge in word] for edge in "()")
        slurs += [f'<slur startid="#{a}" endid="#{b}"/>' for a, b in zip(*ends, strict=True)]
    return f'<measure n="{number}" right="{barline}">{"".join(layers + slurs)}</measure>'


def _layer(words: dict[str, str]) -> str:
    elements, length = [], "4"
    for name, word in words.items():
        pitches, _, stated = word.strip("[]()").partition(":")
        length = stated or length
        value = f'xml:id="{name}" dur="{length.rstrip(".")}" dots="{length.count(".")}"'
        elements += ["<beam>" * ("[" in word), _chord(pitches, value), "</beam>" * ("]" in word)]
    return "".join(elements) or "<mRest/>"


def _chord(pitches: str, value: str) -> str:
    if "/" in pitches:
        string, fret = pitches.split("/")
        return f'<tabGrp {value}><note tab.course="{string}" tab.fret="{fret}"/></tabGrp>'
    notes = [f'pname="{pitch[0]}" oct="{pitch[1]}"' for pitch in pitches.split("+")]
    if len(notes) == 1:
        return f"<note {notes[0]} {value}/>"
    return f"<chord {value}>{''.join(f'<note {note}/>' for note in notes)}</chord>"
