"""Small scores, written the way the song book writes them."""

from dataclasses import replace

from tools.synth.songs.book import Song
from tools.synth.songs.truth import truth


def score_of(*voices, key="c", metre="4/4", verses=(), chords="", title=""):
    return truth(Song(title, "", key, metre, voices, verses, chords))


def with_bar(score, index, **changes):
    bars = list(score.bars)
    bars[index] = replace(bars[index], **changes)
    return replace(score, bars=tuple(bars))


def with_measure(score, index, **changes):
    measures = list(score.parts[0].measures)
    measures[index] = replace(measures[index], **changes)
    return with_part(score, measures=tuple(measures))


def with_part(score, **changes):
    return replace(score, parts=(replace(score.parts[0], **changes),))


def with_chord(score, bar, index, note=None, **changes):
    """`note` holds changes to each of its notes."""
    chords = list(score.parts[0].measures[bar].chords)
    chord = replace(chords[index], **changes)
    chords[index] = replace(chord, notes=tuple(replace(n, **note or {}) for n in chord.notes))
    return with_measure(score, bar, chords=tuple(chords))
