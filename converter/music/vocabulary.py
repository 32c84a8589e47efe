"""The symbols, attributes and strokes that the music detector knows.

A candidate's box is the extent of its ink (a head's leaves out the stem). Its anchor is the centre
of that box, except that:

- an accidental's y is the line or space that it alters, and a clef's y the line that it names;
- a `stem_end` is the free tip of a stem, at the outer edge of any beam, and its box is the
  whole stem;
- a barline is found once on each staff, with y on the middle line; its box is as high as that
  staff, and it takes in all strokes of a double bar but no repeat dots;
- a `chord_diagram`'s box is its grid alone.
"""

from converter.symbols.vocabulary import Attribute, Vocabulary

STAFF_SPACE = 10  # pixels from line to line in the images that the detector reads


def _named(prefix: str, names: str) -> tuple[str, ...]:
    return tuple(f"{prefix}_{name}" for name in names.split())


def _numbers(first: int, last: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(first, last + 1))


HEADS = _named("head", "black half whole breve cross")
# Beside the round one: those of drums and rhythm parts, and the shape notes of hymn books.
HEAD_SHAPES: tuple[str, ...] = (
    "round",
    "cross",
    "circled_cross",
    "slash",
    "diamond",
    "triangle",
    "square",
)
HEAD_SHAPES += ("re", "fa", "ti")
FRET = "fret"  # a whole number on a string of a tablature
STEM_END = "stem_end"
ACCIDENTALS = ("sharp", "flat", "natural", "double_sharp", "double_flat")
CLEFS = _named("clef", "g g_8vb g_8va f f_8vb c percussion tab")
# rest_multi is the thick bar; the count above it is read as time digits.
RESTS = _named("rest", "long breve whole half quarter 8th 16th 32nd 64th 128th multi")
TIME_SIGNS = _named("time", "0 1 2 3 4 5 6 7 8 9 common cut")
BARLINES = _named("barline", "single double final repeat_start repeat_end repeat_both")
DOTS = ("dot", "repeat_dot", "staccato")  # one candidate for each dot; "dot" lengthens a note
TUPLET_DIGITS = _named("tuplet", "0 1 2 3 4 5 6 7 8 9")
FINGERINGS = _named("finger", "0 1 2 3 4 5")
ENDING_DIGITS = _named("ending", "1 2 3 4")
OCTAVE_SIGNS = _named("octave", "8 15")  # also 8va, 8vb and 15ma; the place tells up from down
DYNAMICS = _named("dynamic", "p pp ppp pppp mp mf f ff fff ffff fp sf sfz sfp fz rf rfz")
ARTICULATIONS = ("staccatissimo", "accent", "tenuto", "marcato", "fermata", "up_bow", "down_bow")
ORNAMENTS = ("trill", "mordent", "inverted_mordent", "turn", "inverted_turn", "arpeggio")
SIGNS = ("pedal_down", "pedal_up", "segno", "coda", "breath", "bar_repeat")
# Two or three slashes; and two slashes with dots, which on a barline repeat two bars. One bare
# slash is a head.
REPEAT_SIGNS = ("beat_repeat", "double_repeat")
FIGURES = _named("figure", "0 1 2 3 4 5 6 7 8 9 sharp flat natural plus slashed_6")  # of a bass
PLUCKS = _named("pluck", "p i m a")  # a guitarist's right hand
CHORD_DIAGRAM = "chord_diagram"

_COUNTS = _numbers(0, 5)
_YES_NO = ("no", "yes")

ATTRIBUTES = {
    # "both" is a head shared by two voices. Every head of a chord has the chord's stem.
    "stem": Attribute(("none", "up", "down", "both"), HEADS),
    # Flags or beams on the stem that goes up, and on the one that goes down; 0 without that stem.
    "beams_up": Attribute(_COUNTS, HEADS),
    "beams_down": Attribute(_COUNTS, HEADS),
    "dots": Attribute(_numbers(0, 3), HEADS + RESTS),
    "size": Attribute(("full", "small", "slashed"), (*HEADS, *RESTS, FRET)),  # graces and cues
    # Half spaces above the middle line of its own staff, so the sign tells which staff that is.
    "step": Attribute(_numbers(-18, 18), HEADS + ACCIDENTALS + CLEFS),
    "on_line": Attribute(_YES_NO, HEADS + ACCIDENTALS),
    "accidental": Attribute(("none", *ACCIDENTALS), HEADS),  # as printed before this head
    "tie_start": Attribute(_YES_NO, HEADS),
    "tie_end": Attribute(_YES_NO, HEADS),
    "tremolo": Attribute(_numbers(0, 3), HEADS),  # strokes through the stem; not counted as beams
    "role": Attribute(("note", "key"), ACCIDENTALS),
    "direction": Attribute(("up", "down"), (STEM_END,)),
    "beams": Attribute(_COUNTS, (STEM_END,)),  # flags or beams, hooks included
    "joint": Attribute(("plain", "flag", "begin", "continue", "end"), (STEM_END,)),
    "shape": Attribute(HEAD_SHAPES, HEADS),
    "tens": Attribute(_numbers(0, 2), (FRET,)),
    "units": Attribute((*_numbers(0, 9), "x"), (FRET,)),  # x is a muted string
}

# "slur" holds ties too. "bracket" holds tuplet brackets, endings, octave and pedal lines.
MASKS = ("staff", "ledger", "stem", "beam", "barline", "slur", "hairpin", "bracket", "text")

VOCABULARY = Vocabulary(
    families={
        "heads": HEADS,
        "stem ends": (STEM_END,),
        "dots": DOTS,
        "barlines": BARLINES,
        "staff signs": ACCIDENTALS + CLEFS + RESTS + TIME_SIGNS,
        "marks": TUPLET_DIGITS
        + FINGERINGS
        + ENDING_DIGITS
        + OCTAVE_SIGNS
        + DYNAMICS
        + ARTICULATIONS
        + ORNAMENTS
        + SIGNS
        + REPEAT_SIGNS
        + FIGURES
        + PLUCKS
        + (CHORD_DIAGRAM,),
        "frets": (FRET,),
    },
    attributes=ATTRIBUTES,
    masks=MASKS,
)
