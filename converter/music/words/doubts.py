"""Words that a person should look at."""

from collections.abc import Iterator, Sequence

from converter.music import labels
from converter.music.doubts import Found
from converter.music.words.metronome import NOTE_SIGNS
from converter.music.words.staves import PrintedStaff
from converter.text import Letter
from exporters.model.jumps import form_signs
from exporters.model.score import Direction, Harmony, Lyric, RunnerUp, Score, ScoreDoubt
from exporters.model.score_corrections import Remove, SetWords

SURE_LETTER = 0.6
MAX_RUNNERS_UP = 2
UNCLEAR_SYLLABLE = "a syllable is unclear"
UNCLEAR_CHORD = "a chord symbol is unclear"
UNCLEAR_BEAT = "the note of a metronome mark is unclear"
IDLE_SEGNO = "no D.S. leads to this segno"


def unclear_syllable(
    stave: PrintedStaff, bar: int, lyric: Lyric, letters: Sequence[Letter]
) -> Iterator[Found]:
    weakest = min(letters, key=lambda each: each.confidence if each.character.isalpha() else 1.0)
    if weakest.confidence < SURE_LETTER and weakest.character.isalpha():
        hyphen = "-" * (lyric.syllabic in ("begin", "middle"))
        others = (
            "".join(other if each is weakest else each.character for each in letters) + hyphen
            for other, _ in weakest.runners_up
        )
        texts = [lyric.text + hyphen, *(text for text in others if text.strip("- "))]
        yield Found(bar, 1 - weakest.confidence, _doubt(UNCLEAR_SYLLABLE, stave, lyric, texts))


def unclear_chord(
    stave: PrintedStaff, bar: int, harmony: Harmony, texts: Sequence[str], chance: float
) -> Found:
    """`texts` are its readings, the likeliest first."""
    return Found(bar, 1 - chance, _doubt(UNCLEAR_CHORD, stave, harmony, texts))


def _doubt(
    reason: str, stave: PrintedStaff, words: Lyric | Harmony | Direction, texts: Sequence[str]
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
    texts = [
        f"{tempo.text} {note} = {rate}" for note, value in NOTE_SIGNS.items() if value != tempo.beat
    ]
    reading = f"{labels.length(tempo.beat, is_rest=False)} = {rate}"
    return Found(bar, 0.3, _doubt(UNCLEAR_BEAT, stave, tempo, [reading, *texts]))


def idle_segnos(score: Score) -> Iterator[Found]:
    """Either the sign is false or the jump was missed, and playback is wrong in the second case."""
    for bars in score.movement_bars:
        signs = form_signs(score, bars)
        if "segno" not in signs or "dalsegno" in signs:
            continue
        for part, bar, sign in _segnos(score, bars):
            gone = (RunnerUp("no segno", Remove(sign.id)),)
            doubt = ScoreDoubt(
                IDLE_SEGNO, "words", part, sign.staff, sign.id, sign.box, "segno", gone
            )
            yield Found(bar, 0.5, doubt)


def _segnos(score: Score, bars: range) -> Iterator[tuple[int, int, Direction]]:
    for number, part in enumerate(score.parts):
        for bar in bars:
            yield from (
                (number, bar, d) for d in part.measures[bar].directions if d.kind == "segno"
            )
