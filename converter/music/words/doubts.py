"""Words that a person should look at."""

from collections.abc import Iterator, Sequence

from converter.music.doubts import Found
from converter.music.words.figure_names import spelled_figures
from converter.music.words.metronome import NOTE_SIGNS
from converter.music.words.staves import PrintedStaff
from converter.text import Letter
from exporters.model.score import (
    Direction,
    FiguredBass,
    Harmony,
    Lyric,
    RunnerUp,
    ScoreDoubt,
)
from exporters.model.score_corrections import SetWords

SURE_LETTER = 0.7
MAX_RUNNERS_UP = 2
UNCLEAR_SYLLABLE = "a syllable is unclear"
UNCLEAR_CHORD = "a chord symbol is unclear"
UNCLEAR_DIAGRAM = "a chord diagram is unclear"
UNCLEAR_FIGURES = "a bass figure is unclear"
UNCLEAR_BEAT = "the note of a metronome mark is unclear"


def unclear_syllable(
    stave: PrintedStaff, bar: int, lyric: Lyric, letters: Sequence[Letter]
) -> Iterator[Found]:
    weakest = min(letters, key=_certainty)
    if (certainty := _certainty(weakest)) < SURE_LETTER:
        hyphen = "-" * (lyric.syllabic in ("begin", "middle"))
        others = (
            "".join(other if each is weakest else each.character for each in letters) + hyphen
            for other, _ in weakest.runners_up
            if other.lower() != weakest.character.lower()
        )
        texts = [lyric.text + hyphen, *(text for text in others if text.strip("- "))]
        yield Found(bar, 1 - certainty, _doubt(UNCLEAR_SYLLABLE, stave, lyric, texts))


def _certainty(letter: Letter) -> float:
    """Neither case nor punctuation changes what is sung."""
    same = (p for other, p in letter.runners_up if other.lower() == letter.character.lower())
    return letter.confidence + sum(same) if letter.character.isalnum() else 1.0


def unclear_chord(
    stave: PrintedStaff, bar: int, harmony: Harmony, texts: Sequence[str], chance: float
) -> Found:
    """`texts` are its readings, the likeliest first."""
    return Found(bar, 1 - chance, _doubt(UNCLEAR_CHORD, stave, harmony, texts))


def unclear_diagram(stave: PrintedStaff, bar: int, harmony: Harmony) -> Found:
    assert harmony.frame
    frets = " ".join("x" if fret is None else str(fret) for fret in harmony.frame.frets)
    return Found(bar, 0.3, _doubt(UNCLEAR_DIAGRAM, stave, harmony, [frets]))


def unclear_figures(stave: PrintedStaff, bar: int, stack: FiguredBass, chance: float) -> Found:
    texts = [spelled_figures(stack.figures)]
    return Found(bar, 1 - chance, _doubt(UNCLEAR_FIGURES, stave, stack, texts))


def _doubt(
    reason: str,
    stave: PrintedStaff,
    words: Lyric | Harmony | Direction | FiguredBass,
    texts: Sequence[str],
) -> ScoreDoubt:
    others = tuple(
        RunnerUp(text, SetWords(words.id, text)) for text in texts[1 : 1 + MAX_RUNNERS_UP]
    )
    return ScoreDoubt(
        reason, "words", stave.part, stave.number, words.id, words.box, texts[0], others
    )


def unclear_beat(stave: PrintedStaff, bar: int, tempo: Direction) -> Found:
    assert tempo.beat
    rate = round(tempo.amount / tempo.beat.quarters)
    notes = sorted(NOTE_SIGNS, key=lambda note: NOTE_SIGNS[note] != tempo.beat)
    texts = [f"{tempo.text} {note} = {rate}" for note in notes]
    return Found(bar, 0.3, _doubt(UNCLEAR_BEAT, stave, tempo, texts))
