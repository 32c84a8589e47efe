"""The accidentals of a figured bass name notes, so they change when the bass is transposed."""

from dataclasses import replace

from exporters.model.score import Figure, FiguredBass, FigureSign, Measure, Pitch

ALTERATIONS: dict[FigureSign | None, int] = {"flat": -1, "natural": 0, "sharp": 1}
THIRD = 3
THIRD_SEMITONES = (3, 4)


def moved_figures(stack: FiguredBass, measure: Measure, interval: tuple[int, int]) -> FiguredBass:
    """`measure` holds the bass before it moves by the interval's steps and semitones."""
    struck = [
        (chord.onset, -chord.notes[0].pitch.midi, chord.notes[0].pitch.degree)
        for chord in measure.chords
        if chord.staff == stack.staff and chord.notes and chord.onset <= stack.onset
    ]
    if not struck:
        return stack
    _, depth, degree = max(struck)
    return replace(stack, figures=tuple(_moved(f, degree, -depth, interval) for f in stack.figures))


def _moved(figure: Figure, degree: int, midi: int, interval: tuple[int, int]) -> Figure:
    def moved(sign: FigureSign | None) -> FigureSign | None:
        if sign not in ALTERATIONS:
            return sign
        number = figure.number or THIRD
        note = Pitch.on(degree + number - 1, ALTERATIONS[sign])
        if number == THIRD and note.midi - midi not in THIRD_SEMITONES:
            return sign  # early prints mean a minor third by any flat, and a major by any sharp
        alter = note.midi + interval[1] - Pitch.on(note.degree + interval[0]).midi
        return min(ALTERATIONS, key=lambda each: abs(ALTERATIONS[each] - alter))

    return replace(figure, prefix=moved(figure.prefix), suffix=moved(figure.suffix))
