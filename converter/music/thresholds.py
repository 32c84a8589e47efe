"""How the detector's weights are taken. Whoever retrains it has this one file to fit again.

A weight is the detector's confidence that a symbol stands somewhere, from 0 to 1.
"""

from typing import NamedTuple

from converter.music.odds import log_odds

# A candidate below its class's least weight is not looked at.
LEAST_SYMBOL = 0.15
LEAST_HEAD = 0.25
LEAST_CHORD_HEAD = 0.42  # the grammar weighs whole chords, so weak members go earlier
LEAST_STEM_END = 0.2
LEAST_FRET = 0.3
LEAST_FRET_STEM = 0.3
LEAST_REST = 0.15
LEAST_DOT = 0.15
LEAST_REST_DOT = 0.2
LEAST_ACCIDENTAL = 0.15
LEAST_SECOND_FLAT = 0.4
LEAST_SIGNATURE = 0.15
LEAST_STAFF_KIND_CLEF = 0.5
LEAST_BAR_REPEAT = 0.4
LEAST_MULTI_REST = 0.3
LEAST_TUPLET_DIGIT = 0.12
LEAST_RARE_TUPLET = 0.2
LEAST_PRINTED_TUPLET = 0.4
LEAST_MARK = 0.42
LEAST_LINE_SIGN = 0.3  # the 8 of an octave line, or an ending's number
LEAST_LONE_OCTAVE = 0.7  # with no line after it
LEAST_FIFTEEN = 0.75  # it is rare, and "ten." looks like it
LEAST_SIGN_IN_WORDS = 0.25
LEAST_TAUGHT = 0.5

# Above these, a candidate is taken as a fact by which to judge others.
LIKELY = 0.5
SURE = 0.8
SURE_SHAPE = 0.7
SURE_TUPLET = 0.6
SURE_SINGLE_BARLINE = 0.85

# At these, a candidate is as likely real as not.
EVEN_ACCIDENTAL = 0.3
EVEN_DOT = 0.25
EVEN_BARLINE = 0.35

# Means over the clefs at the starts of a page's staves.
NO_CLEFS = 0.08
UPRIGHT_CLEFS = 0.6  # the other ends need no look
SURE_CLEFS = 0.85


class Presence(NamedTuple):
    """From a weight to the cost of denying the symbol, which is negative for an unlikely one."""

    even: float  # the weight at which it is as likely real as not
    most: float  # a greater weight says no more
    slope: float

    def __call__(self, weight: float) -> float:
        return self.slope * (log_odds(min(weight, self.most)) - log_odds(self.even))


EVENT_PRESENCE = Presence(even=0.42, most=0.95, slope=1.5)
CLEF_PRESENCE = Presence(even=0.45, most=0.95, slope=1.5)
METRE_PRESENCE = Presence(even=0.38, most=0.9, slope=2.0)
