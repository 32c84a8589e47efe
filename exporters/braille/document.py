"""The whole file: the title, and for each part its heading, its music and its words."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from exporters.braille import signs
from exporters.braille.bars import bar_clusters
from exporters.braille.lines import BrailleBar, bar_over_bar, centred, paragraph, single_line
from exporters.braille.voices import Hand, find_phrasing, metronome_mark
from exporters.errors import warn_of_losses
from exporters.model.score import Direction, Part, Score

LINES_A_PAGE = 25
SHARED = ("tempo", "jump", "rehearsal", "segno", "coda")  # printed once, but meant for all parts


def braille_bytes(score: Score) -> bytes:
    losses: list[str] = []
    lines = [line for text in (score.title, score.composer) for line in _title(text, losses)]
    titles = {0: ""} | {movement.first_bar: movement.title for movement in score.movements}
    for first, stop in pairwise(sorted({*titles, len(score.bars)})):
        lines += _title(titles[first], losses)
        for part in score.parts:
            lines += ["", *_title(part.name, losses)]
            lines += _music(score, part, range(first, stop), losses)
            lines += _verses(part, range(first, stop), losses)
    if any(measure.harmonies for part in score.parts for measure in part.measures):
        losses.append("chord symbols")
    if any(measure.figures for part in score.parts for measure in part.measures):
        losses.append("figured bass")
    chords = [c for part in score.parts for measure in part.measures for c in measure.chords]
    losses += ["the small size of cue notes"] * any(chord.is_cue for chord in chords)
    for note in (note for chord in chords for note in chord.notes):
        losses += ["strings and frets"] * (note.fret is not None)
        losses += ["the shapes of note heads"] * (note.head is not None)
        losses += ["the names of drums"] * (note.drum is not None)
    warn_of_losses("Braille", losses)
    lines = lines[1:] if lines[:1] == [""] else lines
    pages = (lines[start : start + LINES_A_PAGE] for start in range(0, len(lines), LINES_A_PAGE))
    return "\f".join("".join(f"{line}\r\n" for line in page) for page in pages).encode("ascii")


def _title(text: str, losses: list[str]) -> list[str]:
    return centred(signs.words(text, losses))


def _music(score: Score, part: Part, bars: range, losses: list[str]) -> Iterator[str]:
    phrasing = find_phrasing([chord for index in bars for chord in part.measures[index].chords])
    hands = [Hand(_descends(part, staff), phrasing, losses) for staff in range(part.staves)]
    opening = _directions(score, part, bars.start)
    tempo = next((each for each in opening if each.kind == "tempo" and not each.onset), None)
    earlier = (measure.key for measure in part.measures[bars.start :: -1])
    written: list[BrailleBar] = []
    key = 0
    for index in bars:
        bar, measure = score.bars[index], part.measures[index]
        new_key = next((k for k in earlier if k is not None), 0) if not written else measure.key
        metre = bar.metre if bar.metre and (bar.metre.printed or not written) else None
        changes = signs.signatures(new_key, key, metre)
        key = key if new_key is None else new_key
        directions = [each for each in _directions(score, part, index) if each is not tempo]
        staves = []
        for staff, hand in enumerate(hands, start=1):
            hand.key, hand.previous = key, None if changes else hand.previous
            own = [each for each in directions if _staff_of(each, part) == staff]
            staves.append(bar_clusters(bar, measure, staff, own, hand))
        if not written:
            yield from centred(_heading(tempo, changes, losses))
        written.append(BrailleBar(bar.number, changes if written else "", staves))
    yield from single_line(written) if part.staves == 1 else bar_over_bar(written)


def _descends(part: Part, staff: int) -> bool:
    if part.staves > 1:
        return staff == 0
    clefs = (change.clef for measure in part.measures for change in measure.clefs)
    return next((clef.sign == "G" or (clef.sign == "C" and clef.line < 4) for clef in clefs), True)


def _directions(score: Score, part: Part, index: int) -> list[Direction]:
    own = part.measures[index].directions
    shared = {
        (each.kind, each.text): each
        for other in (*score.parts, part)
        for each in other.measures[index].directions
        if each.kind in SHARED
    }
    return [*shared.values(), *(each for each in own if each.kind not in SHARED)]


def _staff_of(direction: Direction, part: Part) -> int:
    if direction.kind == "pedal":
        return part.staves
    return 1 if direction.kind in SHARED else min(direction.staff, part.staves)


def _heading(tempo: Direction | None, signatures: str, losses: list[str]) -> str:
    if tempo is None:
        return signatures
    words = signs.words(tempo.text.rstrip(".") + ".", losses) if tempo.text else ""
    return " ".join(filter(None, (words, metronome_mark(tempo), signatures)))


def _verses(part: Part, bars: range, losses: list[str]) -> Iterator[str]:
    verses: dict[int, str] = defaultdict(str)
    for index in bars:
        for chord in sorted(part.measures[index].chords, key=lambda chord: chord.onset):
            for lyric in chord.lyrics:
                verses[lyric.verse] += lyric.text + " " * (lyric.syllabic in ("single", "end"))
    for number, text in sorted(verses.items()):
        losses.append("which note each syllable has (the words follow the music)")
        yield ""
        yield from paragraph(signs.words(f"{number}. " * (len(verses) > 1) + text, losses))
