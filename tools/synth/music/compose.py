"""Random music, dense in everything that real scores have too little of, as MEI."""

from fractions import Fraction
from random import Random
from typing import Literal

# A "part" has cues and long rests, a "hymn" plain chords, and a "rhythm" keeps near one line.
# "beats" are a quarter on each, as slashes mark them.
Kind = Literal["dense", "part", "hymn", "drums", "one line", "rhythm", "beats"]

WORDS = (
    "cresc. dim. dolce rit. ritard. a_tempo espress. legato poco_a_poco sempre sotto_voce ten. "
    "pizz. arco marcato decresc. più_mosso Fine D.C._al_Fine D.S. sostenuto leggiero rall. "
    "smorz. con_fuoco dimin. simile stacc. morendo m.d. m.s. pesante ff_sempre p_dolce f_risoluto"
)
TEMPI = "Allegro Andante Adagio Presto Moderato Allegretto Largo Vivace Menuetto TRIO Var.II"
SYLLABLES = (
    "the of and O Lord my soul praise for love be so by a I is us Herz und der die Lie be Nacht "
    "mir dich auf so fro po mour je fleur que pas pa ff b o d e, gott! Weh' qui Glo ri 1. 2. 3."
    " и я е о а у ли Гос по ди ми луй сла ва ныне бо же"  # noqa: RUF001
)
HARMONY = "C G7 Dm F#m7 Bb Eb7 Am A7/E Cmaj7 Ddim Gsus4 B9 F6 Abm 6 7 5"
DYNAMICS = "p p p pp pp ppp pppp mp mf mf f f f ff ff fff ffff fp sf sf sfz sfp fz rf rfz"
CLEFS = (
    *['shape="G" line="2"'] * 6,
    *['shape="F" line="4"'] * 5,
    *(f'shape="C" line="{line}"' for line in (1, 2, 3, 3, 3, 4, 4)),
    'shape="G" line="2" dis="8" dis.place="below"',
    'shape="G" line="2" dis="8" dis.place="below"',
    'shape="G" line="2" dis="8" dis.place="above"',
    'shape="F" line="4" dis="8" dis.place="below"',
    'shape="F" line="3"',
)
METRES = "2/4 3/4 4/4 3/4 6/8 3/8 9/8 12/8 2/2 3/2 4/2 5/4 7/8 6/4 5/8 9/16 10/8 12/16 C C| C C|"
MARKS = (
    *("trill", 'trill extender="true" endid="{end}"', 'mordent form="upper"', "fermata", "turn"),
    *('mordent form="lower"', 'turn form="lower"', 'fermata place="below"', "breath"),
    *('pedal dir="down"', 'pedal dir="up"', 'repeatMark func="segno"', 'repeatMark func="coda"'),
    *('hairpin form="cres" endid="{end}"', 'hairpin form="dim" endid="{end}"') * 3,
    'octave dis="8" dis.place="above" endid="{end}"',
    'octave dis="8" dis.place="below" endid="{end}"',
    'octave dis="15" dis.place="above" endid="{end}"',
)
ARTICULATIONS = (*["stacc"] * 6, "stacciss", "spicc", "acc", "acc", "ten", "marc", "upbow", "dnbow")
# Ways to fill a crotchet: durations, with a point for each dot.
FIGURES = (
    *("4", "4", "4", "8 8", "8 8", "8 8", "8. 16", "16 8.", "16 16 16 16", "16 16 16 16"),
    *("8 16 16", "16 16 8", "16 8 16", "8.. 32", "8 16. 32", "16. 32 16. 32", "8. 32 32"),
    *("32 32 32 32 8", "16 32 32 16 16", "8 32 32 32 32", "8. 64 64 64 64", "32 32 16 32. 64 16"),
    "8. 32 64 128 128",
)
ORDERLY_SHARE = 0.6  # pieces with the usual rhythms, and voices that keep out of each other's way
USUAL_FIGURES = FIGURES[:13] * 3 + FIGURES[13:20]
LONG_FIGURES = {
    1.5: ("4.", "4.", "8 8 8", "4 8", "8. 16 8", "16 16 16 16 16 16", "8 16 16 8"),
    2: ("2", "2", "2", "4. 8", "4.. 16", "8 4 8", "8 8 8 8"),
    3: ("2.",),
    4: ("1", "1", "2.. 8"),
    6: ("1.",),
    8: ("breve",),
}
TUPLETS: tuple[tuple[int, int, str], ...] = ((3, 2, "8"),) * 5 + (
    (6, 4, "16"),
    (5, 4, "16"),
    (7, 4, "16"),
    (9, 8, "32"),
)
TUPLETS += ((10, 8, "32"), (12, 8, "32"), (6, 4, "16"), (2, 2, "8"), (4, 4, "16"), (8, 8, "32"))
TUPLETS += ((7, 4, "16"), (11, 8, "32"), (13, 8, "32"), (2, 2, "8"))


def compose(random: Random, kind: Kind = "dense") -> str:
    return _Composer(random, kind).score()


def _length(duration: str) -> Fraction:
    base = duration.rstrip(".")
    plain = Fraction(8) if base == "breve" else Fraction(4, int(base))
    return plain * (2 - Fraction(1, 2 ** duration.count(".")))


class _Composer:
    def __init__(self, random: Random, kind: Kind) -> None:
        self.random, self.kind = random, kind
        self.staves = random.choice((1, 2, 2, 2, 2, 3, 4))
        self.has_lyrics = random.random() < 0.2
        self.chordal = random.choice((0.05, 0.3, 0.5, 0.85))
        self.polyphonic = random.choice((0.05, 0.3, 0.6, 0.9))
        self.altered = random.choice((0.08, 0.2, 0.35))
        self.marked = random.choice((0.2, 0.6, 1.2))
        self.slow = random.choice((0.2, 0.4, 0.85))
        self.beamed = random.choice((0.4, 0.85, 0.95))
        self.graced = random.choice((0.05, 0.15, 0.3))
        self.is_orderly = random.random() < ORDERLY_SHARE or kind != "dense"
        if self.is_orderly:
            self.chordal = random.choice((0.1, 0.4, 0.7, 0.95))
            self.altered = random.choice((0.08, 0.15, 0.25))
            self.marked = random.choice((0.2, 0.5))
            self.beamed = random.choice((0.6, 0.95, 1))
        if kind in ("part", "one line", "rhythm", "beats"):
            self.chordal = self.polyphonic = 0
        if kind in ("drums", "one line", "rhythm", "beats"):
            self.altered = 0
        if kind in ("hymn", "rhythm", "beats"):
            self.slow, self.graced, self.marked = 0.55, 0.02, 0.2
        self.is_cue = False
        self.crotchets = Fraction(4)
        self.serial = 0
        self.controls: list[str] = []
        self.upper_voice: dict[Fraction, int] = {}

    def _chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def _word(self, words: str) -> str:
        return self.random.choice(words.split()).replace("_", " ")

    def score(self) -> str:
        clefs = [self.random.choice(CLEFS) for _ in range(self.staves)]
        is_percussion, lines = self.kind in ("drums", "one line"), self._lines()
        clefs = ['shape="perc"' if is_percussion or self._chance(0.03) else c for c in clefs]
        staves = "".join(
            f'<staffDef n="{n}" lines="{lines}"><clef {clef}/></staffDef>'
            for n, clef in enumerate(clefs, 1)
        )
        symbol, is_barred = self._word("brace brace bracket"), self._word("true true false")
        group = f'<staffGrp symbol="{symbol}" bar.thru="{is_barred}">{staves}</staffGrp>'
        head = f"<scoreDef {self._key()} {self._metre()}>{group}</scoreDef>"
        bars = "".join(self._bar(n) for n in range(1, 40 // self.staves))
        return (
            '<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.0"><music><body>'
            f"<mdiv><score>{head}<section>{bars}</section></score></mdiv></body></music></mei>"
        )

    def _lines(self) -> int:
        return 1 if self.kind == "one line" else 5

    def _key(self) -> str:
        if self.kind in ("drums", "one line"):
            return ""
        count = self.random.choice((0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 7))
        return f'keysig="{count}{self.random.choice("sf") if count else ""}"'

    def _metre(self) -> str:
        metre = self._word(METRES)
        sign = {"C": ' meter.sym="common"', "C|": ' meter.sym="cut"'}.get(metre, "")
        count, unit = map(int, ("4/4" if sign else metre).split("/"))
        self.crotchets = Fraction(4 * count, unit)
        return f'meter.count="{count}" meter.unit="{unit}"{sign}'

    def _bar(self, number: int) -> str:
        changes = [self._key() if self._chance(0.08) else ""]
        changes.append(self._metre() if self._chance(0.2) else "")
        change = f"<scoreDef {' '.join(changes)}/>" if any(changes) else ""
        self.controls = []
        if self._chance(0.1):
            metronome = '<rend fontfam="smufl">\ueca5</rend> = ' + str(self.random.randint(40, 160))
            words = f"{self._word(TEMPI)} {metronome if self._chance(0.5) else ''}"
            self.controls.append(f'<tempo staff="1" tstamp="1">{words}</tempo>')
        if self._chance(0.15 if self.kind in ("part", "one line") else 0.03):
            count = self.random.choice((2, 3, 4, 6, self.random.randint(5, 60)))
            rest = f'<layer n="1"><multiRest num="{count}"/></layer>'
            staves = "".join(f'<staff n="{n + 1}">{rest}</staff>' for n in range(self.staves))
        else:
            staves = "".join(self._staff(n + 1) for n in range(self.staves))
        sides = f' right="{self._word("dbl dbl end rptend rptend")}"' if self._chance(0.2) else ""
        sides += ' left="rptstart"' if self._chance(0.1) else ""
        bar = f'<measure n="{number}"{sides}>{staves}{"".join(self.controls)}</measure>'
        if self._chance(0.07):
            bar = f'<ending n="{self._word("1. 1. 2. 2. 1 2 3. 4.")}">{bar}</ending>'
        return change + bar

    def _staff(self, staff: int) -> str:
        if self._chance(0.07):
            sign = self._word("mRest mRest mRest mRpt")
            return f'<staff n="{staff}"><layer n="1"><{sign}/></layer></staff>'
        voices = 1 + self._chance(self.polyphonic) * (1 + self._chance(0.08))
        self.is_cue = self.kind == "part" and self._chance(0.45)
        self.upper_voice = {}
        layers = [
            f'<layer n="{n + 1}">{self._voice(staff, n, voices)}</layer>' for n in range(voices)
        ]
        if self.is_cue and self._chance(0.7):
            layers.insert(self._chance(0.5), '<layer n="2"><mRest/></layer>')
        return f'<staff n="{staff}">{"".join(layers)}</staff>'

    def _figure(self, room: Fraction) -> tuple[list[str], tuple[int, int] | None]:
        if self.kind == "beats" and room >= 1 and self._chance(0.85):
            return ["4"], None
        fitting = [f for length, some in LONG_FIGURES.items() if length <= room for f in some]
        if fitting and self._chance(self.slow):
            return self.random.choice(fitting + fitting[-3:]).split(), None
        if room < 1:
            return ["8" if room >= Fraction(1, 2) else "16"], None
        if self._chance(0.06 if self.is_orderly else 0.1):
            count, base, duration = self.random.choice(TUPLETS)
            is_uneven = count == 3 and self._chance(0.15)
            return (["4", "8"] if is_uneven else [duration] * count), (count, base)
        return self.random.choice(USUAL_FIGURES if self.is_orderly else FIGURES).split(), None

    def _voice(self, staff: int, voice: int, voices: int) -> str:
        centre = 4 if voices == 1 else (7, 1, 4)[voice]
        self.place = round(self.random.gauss(centre, 5 if voices == 1 else 2.5))
        self.stacks_upwards = not voice and (voices > 1 or self.place < 4)
        self.tied: list[tuple[str, int]] = []
        self.events: list[str] = []
        time, figures = Fraction(0), []
        while time < self.crotchets:
            durations, tuplet = self._figure(self.crotchets - time)
            leap = self.random.choice((1, 1.5, 2, 4))
            drift = self.random.choice((-1, 0, 0, 1)) * leap
            is_beamed = len(durations) > 1 and all(_length(d) < 1 for d in durations)
            is_beamed &= self._chance(self.beamed)
            crosses = is_beamed and self.staves == 2 and voices == 1 and self._chance(0.08)
            events = []
            for index, duration in enumerate(durations):
                self.place += round(self.random.gauss(drift + 0.2 * (centre - self.place), leap))
                self.place = max(-9, min(18, self.place))
                if voice and self.is_orderly:
                    near = [p for t, p in self.upper_voice.items() if abs(t - time) < 1]
                    self.place = min(self.place, min(near, default=self.place + 2) - 2)
                if voice and time in self.upper_voice and self._chance(0.25):
                    self.place = self.upper_voice[time] - self.random.choice((0, 0, 0, 1))
                self.place = self._on_its_line(voice, voices)
                if self._chance(0.06 if is_beamed else 0.2):
                    events.append(self._rest(duration, voice))
                else:
                    other = 3 - staff if crosses and 2 * index >= len(durations) else None
                    events.append(self._chord(duration, staff, voice, other))
                    if not voice:
                        self.upper_voice[time] = self.place
                time += _length(duration) * (Fraction(tuplet[1], tuplet[0]) if tuplet else 1)
            figures.append(self._prefix(voices) + self._group("".join(events), is_beamed, tuplet))
        self._mark(staff)
        return "".join(figures)

    def _on_its_line(self, voice: int, voices: int) -> int:
        if self.kind == "drums":
            upper = (9, 9, 9, 8, 10, 5, 5, 7, 6, 3)
            return self.random.choice((1, 1, 1, 5, -1, 0) if voice else upper)
        if self.kind == "beats":
            return 4
        if self.kind == "one line":
            return self.random.choice((0, 0, 0, 0, 0, 0, 1, -1))
        return 4 if self.kind == "rhythm" and self._chance(0.85) else self.place

    def _group(self, events: str, is_beamed: bool, tuplet: tuple[int, int] | None) -> str:
        events = f"<beam>{events}</beam>" if is_beamed else events
        if tuplet is None:
            return events
        shown = f'bracket.visible="{self._word("true false false")}"'
        shown += ' num.visible="false"' if self._chance(0.15) else ""
        return f'<tuplet num="{tuplet[0]}" numbase="{tuplet[1]}" {shown}>{events}</tuplet>'

    def _prefix(self, voices: int) -> str:
        """What may come before a figure: a change of clef, or grace notes."""
        if voices == 1 and self.kind in ("dense", "part") and self._chance(0.05):
            return f"<clef {self.random.choice(CLEFS[:18])}/>"
        if not self._chance(self.graced):
            return ""
        count = self.random.choice((1, 1, 1, 1, 2, 2, 3, 4))
        duration = self._word("8 8 8 8 16 16 4 32" if count == 1 else "16 16 32 8")
        grace = self._word("acc unacc") if count == 1 and duration == "8" else "acc"
        slash = ' stem.mod="1slash"' if grace == "unacc" else ""
        shared = f'dur="{duration}" grace="{grace}"{slash} stem.dir="up"'
        notes = "".join(self._grace(shared) for _ in range(count))
        return f"<beam>{notes}</beam>" if count > 1 else notes

    def _grace(self, shared: str) -> str:
        place = self.place + (self.random.randint(-2, 4) if self._lines() > 1 else 0)
        if not self._chance(0.4 * self.chordal):
            return f'<note {shared} {self._accidental()} loc="{place}"/>'
        steps = self.random.choice(((0, 2), (0, 2), (0, 5), (0, 7), (0, 2, 4), (0, 3, 5)))
        heads = "".join(f'<note {self._accidental()} loc="{place + step}"/>' for step in steps)
        return f"<chord {shared}>{heads}</chord>"

    def _size(self) -> str:
        return ' cue="true"' if self.is_cue else ""

    def _rest(self, duration: str, voice: int) -> str:
        self.tied = []
        sign = "space" if voice and self._chance(0.4) else "rest"
        return f"<{sign} {_duration(duration)}{self._size()}/>"

    def _accidental(self) -> str:
        return f'accid="{self._word("s f n " * 8 + "x ff")}"' if self._chance(self.altered) else ""

    def _chord(self, duration: str, staff: int, voice: int, other: int | None) -> str:
        places = [self.place if other is None else self.place // 2 + (7 if other == 2 else -3)]
        chordal = self.chordal * (0.4 if self.is_orderly and _length(duration) < 0.5 else 1)
        while len(places) < 5 and self._chance(chordal if len(places) == 1 else 0.5):
            interval = self.random.choice((1, 2, 2, 2, 2, 3, 3, 4, 5, 7))
            is_upwards = self.stacks_upwards and self.kind != "drums"
            places.append(places[-1] + (interval if is_upwards else -interval))
            if abs(places[-1] - places[0]) > 7:
                break
        tied = self.tied if other is None else []
        places = [place for _, place in tied] or places
        names = [f"n{self.serial + index}" for index in range(len(places))]
        self.serial += len(places)
        self.events.append(names[0])
        for (start, _), end in zip(tied, names, strict=False):
            self.controls.append(f'<tie startid="#{start}" endid="#{end}"/>')
        self.tied = (
            list(zip(names, places, strict=True)) if not other and self._chance(0.09) else []
        )

        shared = _duration(duration) + self._size() + (f' staff="{other}"' if other else "")
        inner = f'<artic artic="{self.random.choice(ARTICULATIONS)}"/>' * self._chance(
            0.2 * self.marked
        )
        if self.has_lyrics and staff == 1 and not voice:
            joined = 'con="d" wordpos="i"' if self._chance(0.3) else ""
            inner += "".join(
                f'<verse n="{n}"><syl {joined}>{self._word(SYLLABLES)}</syl></verse>'
                for n in (1, 2)
            )
        is_drum = self.kind in ("drums", "one line")
        is_tremolo = _length(duration) >= (0.5 if is_drum else 1) and self._chance(
            0.06 + is_drum / 12
        )
        shared += f' stem.mod="{self.random.randint(1, 3)}slash"' if is_tremolo else ""
        notes = [
            f'xml:id="{name}" loc="{place}" {"" if tied else self._accidental()}'
            for name, place in zip(names, places, strict=True)
        ]
        if len(notes) == 1:
            cross = ' head.shape="x"' if _length(duration) < 2 and self._chance(0.01) else ""
            event = f"<note {notes[0]} {shared}{cross}>{inner}</note>"
        else:
            heads = "".join(f"<note {note}/>" for note in notes)
            event = f'<chord xml:id="c{names[0]}" {shared}>{heads}{inner}</chord>'
            if len(notes) > 2 and self._chance(0.1):
                self.controls.append(f'<arpeg plist="#c{names[0]}"/>')
        return f"<bTrem>{event}</bTrem>" if is_tremolo else event

    def _mark(self, staff: int) -> None:
        for index, name in enumerate(self.events):
            start = f'staff="{staff}" startid="#{name}"'
            end = "#" + self.random.choice(self.events[index + 1 : index + 7] or [name])
            is_span = end != f"#{name}"
            if is_span and self._chance(0.13):
                self.controls.append(f'<slur {start} endid="{end}"/>')
            if self._chance(0.07 * self.marked):
                self.controls.append(f"<dynam {start}>{self._word(DYNAMICS)}</dynam>")
            elif self._chance(0.03 * self.marked):
                self.controls.append(f"<dir {start}>{self._word(WORDS)}</dir>")
            elif self.has_lyrics and staff == 1 and self._chance(0.15):
                self.controls.append(f"<harm {start}>{self._word(HARMONY)}</harm>")
            mark = self.random.choice(MARKS)
            if self._chance(0.12 * self.marked) and (is_span or "{end}" not in mark):
                self.controls.append(f"<{mark.format(end=end)} {start}/>")


def _duration(duration: str) -> str:
    dots = duration.count(".")
    return f'dur="{duration.rstrip(".")}"' + (f' dots="{dots}"' if dots else "")
