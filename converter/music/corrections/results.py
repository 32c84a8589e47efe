"""Corrections that change no note: words, names, and doubts that a person has looked at."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from converter.music import ids
from converter.music.corrections.checks import missing
from converter.music.words.chord_names import parse_chord
from converter.music.words.directions import typed_direction
from converter.music.words.figure_names import parse_figure
from converter.music.words.lyrics import SYLLABIC
from converter.music.words.part_names import named_part
from exporters.errors import UsageError
from exporters.model import score_corrections as say
from exporters.model.score import Chord, Direction, FiguredBass, Harmony, Lyric, Measure, Score
from exporters.model.score_corrections import ScoreCorrection

Item = TypeVar("Item")

GOING_ON = ("begin", "middle")


def finished(score: Score, correction: ScoreCorrection) -> Score:
    match correction:
        case say.SetWords(subject, text):
            return _without_doubts(_with_words(score, subject, text.strip()), subject)
        case say.Remove(subject):
            return _without_doubts(_with_words(score, subject, ""), subject)
        case say.AddWords():
            return _with_added(score, correction)
        case say.SetHeading(title, composer):
            title = score.title if title is None else title
            composer = score.composer if composer is None else composer
            return replace(score, title=title, composer=composer)
        case say.SetInstrument():
            return _with_instrument(score, correction)
        case say.AcceptReading(doubt):
            return _without_doubts(score, doubt)
        case say.SetTie(note, tied):
            notes = (n for *_, measure in _measures(score) for c in measure.chords for n in c.notes)
            if tied and not any(each.tie_start for each in notes if each.id == note):
                raise UsageError("No note of the same pitch follows, so there is nothing to tie.")
    return score


def _measures(score: Score) -> Iterator[tuple[int, int, Measure]]:
    for number, part in enumerate(score.parts):
        yield from ((number, bar, measure) for bar, measure in enumerate(part.measures))


def _swapped(items: tuple[Item, ...], old: Item, *new: Item) -> tuple[Item, ...]:
    index = next(index for index, item in enumerate(items) if item is old)
    return (*items[:index], *new, *items[index + 1 :])


def _with_measure(score: Score, number: int, bar: int, measure: Measure) -> Score:
    part = score.parts[number]
    measures = (*part.measures[:bar], measure, *part.measures[bar + 1 :])
    return replace(score, parts=_swapped(score.parts, part, replace(part, measures=measures)))


def _with_words(score: Score, subject: int, text: str) -> Score:
    """Without any text, they go."""
    for part, bar, measure in _measures(score) if subject else ():
        for harmony in (each for each in measure.harmonies if each.id == subject):
            chords = [_harmony(text, harmony)] if text else []
            harmonies = _swapped(measure.harmonies, harmony, *chords)
            return _with_measure(score, part, bar, replace(measure, harmonies=harmonies))
        for stack in (each for each in measure.figures if each.id == subject):
            figures = _swapped(measure.figures, stack, *([_figures(text, stack)] if text else []))
            return _with_measure(score, part, bar, replace(measure, figures=figures))
        for direction in (each for each in measure.directions if each.id == subject):
            typed = [typed_direction(text, direction, score, bar)] if text else []
            directions = _swapped(measure.directions, direction, *typed)
            return _with_measure(score, part, bar, replace(measure, directions=directions))
        for chord in measure.chords:
            for lyric in (each for each in chord.lyrics if each.id == subject):
                return _with_lyric(score, part, bar, chord, lyric, text)
    raise missing(subject)


def _harmony(text: str, place: Harmony) -> Harmony:
    if (harmony := parse_chord(text)) is None:
        raise UsageError(f"{text!r} is no chord symbol. Write it like Bbm7/F, or N.C. for none.")
    # The diagram was read from its own ink, so a misread name says nothing against it.
    return replace(harmony, onset=place.onset, box=place.box, id=place.id, frame=place.frame)


def _figures(text: str, place: FiguredBass) -> FiguredBass:
    figures = tuple(map(parse_figure, text.split()))
    if not all(figures):
        raise UsageError(
            f"{text!r} are no bass figures. Write them from the top down, like 6 #4 2."
        )
    return replace(place, figures=tuple(filter(None, figures)))


def _with_added(score: Score, added: say.AddWords) -> Score:
    found = ((*at, c) for at in _measures(score) for c in at[2].chords if c.id == added.chord)
    if not (place := next(found, None)):
        raise missing(added.chord)
    if not (text := added.text.strip()):
        raise UsageError("There are no words to add. Give some text.")
    part, bar, measure, chord = place
    if added.kind == "lyric":
        lyric = Lyric("", added.verse, id=ids.derived_id(chord.id, "verse", added.verse))
        return _with_lyric(score, part, bar, chord, lyric, text)
    if added.kind == "harmony":
        blank = Harmony(("C", 0), onset=chord.onset, id=ids.derived_id(chord.id, "harmony"))
        others = (each for each in measure.harmonies if each.onset != chord.onset)
        harmonies = sorted((*others, _harmony(text, blank)), key=lambda each: each.onset)
        return _with_measure(score, part, bar, replace(measure, harmonies=tuple(harmonies)))
    if added.kind == "figures":
        stack = FiguredBass((), chord.onset, chord.staff, id=ids.derived_id(chord.id, "figures"))
        kept = (f for f in measure.figures if (f.onset, f.staff) != (chord.onset, chord.staff))
        figures = sorted((*kept, _figures(text, stack)), key=lambda each: each.onset)
        return _with_measure(score, part, bar, replace(measure, figures=tuple(figures)))
    identifier = ids.derived_id(chord.id, "direction", len(measure.directions), text)
    words = Direction("words", chord.onset, chord.staff, id=identifier)
    directions = (*measure.directions, typed_direction(text, words, score, bar))
    directions = tuple(sorted(directions, key=lambda each: each.onset))
    return _with_measure(score, part, bar, replace(measure, directions=directions))


def _with_lyric(score: Score, part: int, bar: int, chord: Chord, lyric: Lyric, text: str) -> Score:
    """It takes its verse's place under the chord, and the next syllable learns of its hyphen."""
    sung = [
        (index, each, next((own for own in each.lyrics if own.verse == lyric.verse), None))
        for index, measure in enumerate(score.parts[part].measures)
        for each in sorted(measure.chords, key=lambda each: each.onset)
        if each is chord or (each.lyrics and each.staff == chord.staff)
    ]
    place = next(index for index, (_, each, _) in enumerate(sung) if each is chord)
    before = next((own for *_, own in reversed(sung[:place]) if own), None)
    goes_on = before is not None and before.syllabic in GOING_ON
    lyrics = [each for each in chord.lyrics if each.verse != lyric.verse]
    if syllable := text.rstrip("- "):
        continues, goes_on = goes_on, text.endswith("-")
        syllabic, extended = SYLLABIC[continues, goes_on], lyric.extended and not goes_on
        lyrics.append(replace(lyric, text=syllable, syllabic=syllabic, extended=extended))
    score = _with_lyrics(score, part, bar, chord, tuple(sorted(lyrics, key=lambda x: x.verse)))
    for later_bar, later, own in sung[place + 1 :]:
        if own:
            linked = replace(own, syllabic=SYLLABIC[goes_on, own.syllabic in GOING_ON])
            return _with_lyrics(score, part, later_bar, later, _swapped(later.lyrics, own, linked))
    return score


def _with_lyrics(
    score: Score, part: int, bar: int, chord: Chord, lyrics: tuple[Lyric, ...]
) -> Score:
    measure = score.parts[part].measures[bar]
    chords = _swapped(measure.chords, chord, replace(chord, lyrics=lyrics))
    return _with_measure(score, part, bar, replace(measure, chords=chords))


def _with_instrument(score: Score, given: say.SetInstrument) -> Score:
    old = score.parts[given.part]
    part = named_part(old, given.name)
    part = replace(
        part,
        program=given.program or part.program,
        transposition=given.transposition or part.transposition,
    )
    settled = (d for bar in score.doubts for d in bar.details if d.about == "instrument")
    for doubt in [doubt for doubt in settled if doubt.part == given.part]:
        score = _without_doubts(score, doubt.id)
    return replace(score, parts=_swapped(score.parts, old, part))


def _without_doubts(score: Score, settled: int) -> Score:
    """`settled` is the id of a doubt, of a doubtful bar, or of the words in doubt."""
    doubts = []
    for bar in (bar for bar in score.doubts if bar.id != settled):
        details = tuple(each for each in bar.details if settled not in (each.id, each.subject))
        if details:
            reasons = tuple(dict.fromkeys(each.reason for each in details))
            doubts.append(replace(bar, reasons=reasons, details=details))
    return replace(score, doubts=tuple(doubts))
